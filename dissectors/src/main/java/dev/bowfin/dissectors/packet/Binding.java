package dev.bowfin.dissectors.packet;

/** Says that a carrier's number announces a protocol: EtherType 0x8041, IP protocol 36. */
public record Binding(Selector selector, int key) {
    /** The numbers, each from 0 to 65,535 but for the 20 bits of a label, by which a carrier names its payload. */
    public enum Selector {
        LINK_TYPE,
        ETHER_TYPE,
        IP_PROTOCOL,
        UDP_PORT,
        ATM_VCI,
        MPLS_LABEL
    }
}

package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.field.Labels;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Binding.Selector;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.packet.Protocol;

/** Names for the numbers by which carriers announce their payloads. */
final class Numbers {
    static final int IPV4 = 0x0800;
    static final int IPV6 = 0x86DD;

    /** Values from here up are EtherTypes, and those below are lengths (IEEE 802.3 3.2.6). */
    static final int FIRST_ETHER_TYPE = 0x0600;

    static final Labels ETHER_TYPES = Labels.NONE
            .and(0x0600, "XNS")
            .and(IPV4, "IPv4")
            .and(0x0806, "ARP")
            .and(0x0842, "WOL")
            .and(0x22EB, "ERSPAN")
            .and(0x6001, "MOP Dump/Load")
            .and(0x6002, "MOP Console")
            .and(0x6003, "DECnet")
            .and(0x6004, "LAT")
            .and(0x6005, "DEC Diagnostic")
            .and(0x6007, "DEC SCA")
            .and(0x6558, "Bridged Ethernet")
            .and(0x8035, "RARP")
            .and(0x8038, "DEC Bridge")
            .and(0x803C, "DECdns")
            .and(0x803E, "DECdts")
            .and(0x803F, "DEC LTM")
            .and(0x809B, "AppleTalk")
            .and(0x80F3, "AARP")
            .and(0x8100, "VLAN")
            .and(0x8137, "IPX")
            .and(IPV6, "IPv6")
            .and(0x8808, "MAC Control")
            .and(0x8809, "Slow Protocols")
            .and(0x8847, "MPLS")
            .and(0x8863, "PPPoE Discovery")
            .and(0x8864, "PPPoE")
            .and(0x888E, "EAPOL")
            .and(0x88A8, "802.1ad")
            .and(0x88CC, "LLDP")
            .and(0x88F7, "PTP")
            .and(0x9000, "Loopback")
            .and(0x9100, "QinQ");

    static final Labels IP_PROTOCOLS = Labels.from(0, "Hop-by-Hop", "ICMP", "IGMP", "GGP", "IPIP")
            .and(6, "TCP")
            .and(8, "EGP")
            .and(17, "UDP")
            .and(41, "IPv6")
            .and(43, "Routing")
            .and(44, "Fragment")
            .and(46, "RSVP")
            .and(47, "GRE")
            .and(50, "ESP")
            .and(51, "AH")
            .and(58, "ICMPv6")
            .and(59, "No Next Header")
            .and(60, "Destination Options")
            .and(88, "EIGRP")
            .and(89, "OSPF")
            .and(103, "PIM")
            .and(112, "VRRP")
            .and(115, "L2TP")
            .and(128, "SSCOPMCE")
            .and(132, "SCTP");

    static final Labels SAPS = Labels.NONE
            .and(0x00, "Null")
            .and(0x04, "SNA")
            .and(0x06, "IP")
            .and(0x42, "STP")
            .and(0x7E, "X.25")
            .and(0xAA, "SNAP")
            .and(0xBC, "VINES")
            .and(0xE0, "NetWare")
            .and(0xF0, "NetBIOS")
            .and(0xF4, "LAN Management")
            .and(0xF8, "RPL")
            .and(0xFC, "RPL Discovery")
            .and(0xFE, "OSI")
            .and(0xFF, "Global");

    private Numbers() {}

    static String name(Labels labels, long number, String otherwise) {
        String name = labels.name(number);
        return name == null ? otherwise : name;
    }

    static String etherTypeLabel(int type) {
        String name = ETHER_TYPES.name(type);
        return name == null ? Text.hex(type, 4) : name;
    }

    /** Appends the Info line for a payload that is left as data. */
    static void summarizeEtherType(Layer layer, int type, StringBuilder out) {
        appendName(ETHER_TYPES, type, Text.hex(out.append("EtherType "), type, 4));
        CarrierProtocol.appendPayloadLength(layer, out);
    }

    static void summarizeIpProtocol(Layer layer, int protocol, StringBuilder out) {
        appendName(IP_PROTOCOLS, protocol, out.append("IP protocol ").append(protocol));
        CarrierProtocol.appendPayloadLength(layer, out);
    }

    static void appendName(Labels labels, int number, StringBuilder out) {
        String name = labels.name(number);
        if (name != null) {
            out.append(" (").append(name).append(')');
        }
    }

    /** Adds a number, and names it after its protocol if its own labels do not. */
    static void add(Layer layer, FieldSink out, Field field, Selector selector) {
        out.add(field);
        if (out.labelled() && field.fits(layer.bytes(), 0)) {
            int key = field.readInt(layer.bytes());
            Protocol bound = layer.packet().dissection().decodeAs().protocol(selector, key);
            if (bound != null && field.labels().name(key) == null) {
                out.note(" (" + bound.label() + ")");
            }
        }
    }
}

package dev.bowfin.dissectors.trace;

/** Link types, numbered as in pcap files. Readers of other formats translate to these. */
public final class LinkType {
    public static final int NULL = 0;
    public static final int ETHERNET = 1;
    public static final int TOKEN_RING = 6;
    public static final int FDDI = 10;
    public static final int ATM_RFC1483 = 100;
    public static final int RAW = 101;
    public static final int LOOP = 108;
    public static final int LINUX_SLL = 113;
    public static final int IP_OVER_FC = 122;
    public static final int SUNATM = 123;

    /** The first of the sixteen link types that are left to private use. */
    public static final int USER0 = 147;

    public static final int USER15 = 162;

    /** A frame of this type starts with its ERF record header. */
    public static final int ERF = 197;

    public static final int FC_2 = 224;
    public static final int FC_2_WITH_DELIMITERS = 225;
    public static final int IPV4 = 228;
    public static final int IPV6 = 229;
    public static final int EXPORTED_PDU = 252;
    public static final int LINUX_SLL2 = 276;

    private LinkType() {}
}

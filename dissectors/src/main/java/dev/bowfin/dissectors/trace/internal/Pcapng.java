package dev.bowfin.dissectors.trace.internal;

/** The numbers of pcapng that both its reader and its writer use. */
final class Pcapng {
    static final int SECTION = 0x0A0D0D0A;
    static final int INTERFACE = 1;
    static final int OBSOLETE_PACKET = 2;
    static final int SIMPLE_PACKET = 3;
    static final int NAMES = 4;
    static final int STATISTICS = 5;
    static final int ENHANCED_PACKET = 6;
    static final int BYTE_ORDER = 0x1A2B3C4D;

    static final int OPT_END = 0;
    static final int OPT_COMMENT = 1;
    static final int SHB_USERAPPL = 4;
    static final int IF_NAME = 2;
    static final int IF_DESCRIPTION = 3;
    static final int IF_SPEED = 8;
    static final int IF_TSRESOL = 9;
    static final int IF_TZONE = 10;
    static final int IF_FILTER = 11;
    static final int IF_FCSLEN = 13;
    static final int IF_TSOFFSET = 14;
    static final int IF_TXSPEED = 16;
    static final int IF_RXSPEED = 17;
    static final int EPB_FLAGS = 2;
    static final int EPB_DROPCOUNT = 4;
    static final int EPB_PACKETID = 5;
    static final int EPB_QUEUE = 6;
    static final int EPB_VERDICT = 7;
    static final int ISB_STARTTIME = 2;
    static final int ISB_ENDTIME = 3;
    static final int ISB_IFRECV = 4;
    static final int ISB_IFDROP = 5;
    static final int ISB_OSDROP = 7;
    static final int ISB_USRDELIV = 8;

    /** Where the FCS length sits in {@code epb_flags}; the direction is in the lowest two bits. */
    static final int FCS_SHIFT = 5;

    /** The bits of {@code epb_flags} that give neither the direction nor the FCS length. */
    static final int OTHER_FLAGS = ~(3 | 0xF << FCS_SHIFT);

    private Pcapng() {}

    static int padded(int length) {
        return (length + 3) & ~3;
    }
}

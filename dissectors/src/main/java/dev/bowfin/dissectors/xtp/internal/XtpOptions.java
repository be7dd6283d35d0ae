package dev.bowfin.dissectors.xtp.internal;

/** The bits of the 24-bit options field (Table 2-1). */
public final class XtpOptions {
    public static final int NOCHECK = 0x400000;
    public static final int EDGE = 0x200000;
    public static final int NOERR = 0x100000;
    public static final int MULTI = 0x080000;
    public static final int RES = 0x040000;
    public static final int SORT = 0x020000;
    public static final int NOFLOW = 0x010000;
    public static final int FASTNAK = 0x008000;
    public static final int SREQ = 0x004000;
    public static final int DREQ = 0x002000;
    public static final int RCLOSE = 0x001000;
    public static final int WCLOSE = 0x000800;
    public static final int EOM = 0x000400;
    public static final int END = 0x000200;
    public static final int BTAG = 0x000100;
    /** The bits that have no meaning. */
    public static final int UNUSED = 0x8000FF;

    private XtpOptions() {}

    /** Appends the names of the bits that are set, with commas between. */
    public static StringBuilder print(StringBuilder out, int options) {
        String separator = "";
        for (int rest = options & ~UNUSED; rest != 0; rest &= ~Integer.highestOneBit(rest)) {
            int index = Integer.numberOfLeadingZeros(rest) - Integer.numberOfLeadingZeros(NOCHECK);
            out.append(separator).append(XtpFields.FLAGS.get(index).title());
            separator = ", ";
        }
        return out;
    }

    public static String names(int options) {
        return print(new StringBuilder(), options).toString();
    }
}

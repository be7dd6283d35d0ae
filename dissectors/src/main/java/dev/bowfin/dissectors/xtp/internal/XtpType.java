package dev.bowfin.dissectors.xtp.internal;

import org.jspecify.annotations.Nullable;

/** The packet types (Table 2-2), and JCNTL of the later multicast addendum. */
public enum XtpType {
    DATA(0),
    CNTL(1),
    FIRST(2),
    ECNTL(3),
    TCNTL(5),
    JOIN(6),
    JCNTL(7),
    DIAG(8);

    private static final @Nullable XtpType[] BY_FORMAT = new XtpType[32];

    static {
        for (XtpType type : values()) {
            BY_FORMAT[type.pformat] = type;
        }
    }

    private final int pformat;

    XtpType(int pformat) {
        this.pformat = pformat;
    }

    /** Null if the value is unassigned. */
    public static @Nullable XtpType of(int pformat) {
        return BY_FORMAT[pformat];
    }

    public int pformat() {
        return pformat;
    }

    /** Whether the payload starts with rseq, alloc and echo. */
    public boolean isControl() {
        return (pformat & 1) != 0;
    }

    /** Whether the payload takes sequence numbers. */
    public boolean bearsData() {
        return this == DATA || this == FIRST;
    }
}

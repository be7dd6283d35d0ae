package dev.bowfin.stacks.xtp.internal;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.BTAG;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.EOM;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.FASTNAK;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.MULTI;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOCHECK;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOERR;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOFLOW;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.RCLOSE;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.RES;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.SORT;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.SREQ;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.xtp.internal.XtpOptions;
import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.dissectors.xtp.internal.XtpView;
import dev.bowfin.stacks.engine.internal.RangeSet;
import org.jspecify.annotations.Nullable;

/** The rules on keys, numbers, options and spans. */
public final class Rules {
    /** The top bit of a key, which makes it a return key (2.2.1). */
    public static final long RTN = Long.MIN_VALUE;
    /** The options that an end chooses for its outgoing stream and sets in every packet. */
    public static final int MODES = NOCHECK | NOERR | RES | SORT | NOFLOW | FASTNAK;

    private static final long FARTHEST_JUMP = 1L << 40;
    private static final long LAST_POSITION = 1L << 62;

    private Rules() {}

    public static boolean isReturnKey(long key) {
        return key < 0;
    }

    /** Whether one sync value is older than another; they wrap (1.3). */
    public static boolean older(int sync, int other) {
        return sync - other < 0;
    }

    /**
     * Orders one context's packets by sync, which only a packet with SREQ counts up (2.2.6). A packet whose rank is
     * {@linkplain #older older} than another's was sent before it. Those of one rank may have been sent in any order.
     */
    public static int rank(int sync, int options) {
        return 2 * sync + ((options & SREQ) != 0 ? 0 : 1);
    }

    /** Whether a packet with this echo was sent after one of the peer's with this rank. */
    public static boolean follows(int echo, int rank) {
        return !older(2 * echo, rank);
    }

    /** Whether a position is near enough to a known one to be reckoned with, so that no sum overflows. */
    public static boolean within(long position, long known) {
        return position >= known - FARTHEST_JUMP && position <= known + FARTHEST_JUMP && position < LAST_POSITION;
    }

    /** Where a packet stands in its sender's stream. The seq of a FIRST is an allocation, not a position (2.2.7). */
    public static long start(XtpView packet, XtpType type, long origin) {
        return type == XtpType.FIRST ? 0 : packet.seq() - origin;
    }

    /** How far the packet shows its sender's stream to reach; also where a DREQ or WCLOSE in it applies. */
    public static long end(XtpView packet, XtpType type, long origin) {
        return start(packet, type, origin) + (type.bearsData() ? packet.dlen() : 0);
    }

    /** Why no packet of this type may have these options; null if one may. */
    public static @Nullable String illegalOptions(XtpView packet, XtpType type) {
        int options = packet.options();
        if ((options & XtpOptions.UNUSED) != 0) {
            return "sets the unused option bits " + Text.hex(options & XtpOptions.UNUSED, 6);
        } else if (type == XtpType.DIAG) {
            return (options & SREQ) != 0 ? "sets SREQ, which a DIAG never may" : null;
        } else if (!type.bearsData() && (options & (EOM | BTAG)) != 0) {
            return "sets " + XtpOptions.names(options & (EOM | BTAG)) + " but bears no data";
        } else if ((options & SORT) == 0 && packet.sort() != 0) {
            return "has sort " + packet.sort() + " without SORT";
        } else if (type == XtpType.JOIN && (options & MULTI) == 0) {
            return "lacks MULTI";
        } else if (type == XtpType.FIRST && (options & (MULTI | RCLOSE)) == MULTI) {
            return "sets MULTI without RCLOSE, though multicast is simplex";
        }
        return null;
    }

    /** Why an ECNTL's spans do not ascend from rseq (2.3.2.2); null if they do. */
    public static @Nullable String badSpans(XtpView packet) {
        long floor = packet.rseq();
        for (int i = 0; i < packet.spans(); i++) {
            if (packet.spanEnd(i) - packet.spanStart(i) < 0) {
                return "Span " + (i + 1) + " ends before it starts";
            } else if (packet.spanStart(i) - floor < 0 || packet.spanEnd(i) - packet.rseq() < 0) {
                return "Span " + (i + 1)
                        + (i == 0 ? " starts below rseq" : " starts below the end of the one before it");
            }
            floor = packet.spanEnd(i);
        }
        return null;
    }

    /** The highest position that a control packet with sound spans speaks of. */
    public static long reported(XtpView packet, XtpType type, long origin) {
        boolean spans = type == XtpType.ECNTL && packet.spans() > 0;
        return (spans ? packet.spanEnd(packet.spans() - 1) : packet.rseq()) - origin;
    }

    /** Visits the positions that an ECNTL shows to be missing (4.6.2). An empty span still ends a gap. */
    public static void forEachGap(XtpView packet, long origin, RangeSet.Visitor visitor) {
        long from = packet.rseq() - origin;
        for (int i = 0; i < packet.spans(); i++) {
            long to = packet.spanStart(i) - origin;
            if (from < to && !visitor.visit(from, to)) {
                return;
            }
            from = packet.spanEnd(i) - origin;
        }
    }
}

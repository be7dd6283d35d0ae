package dev.bowfin.stacks.xtp.internal.engine;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.END;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOERR;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.WCLOSE;

/**
 * Finds where an incoming stream ends. A control packet with WCLOSE states it. A DATA packet with WCLOSE shows it only
 * if it is no retransmission, because a sender may set the bit in those too (4.2.7).
 */
final class StreamEnd {
    private static final long UNKNOWN = Long.MAX_VALUE;

    private long at = UNKNOWN;
    private long reach;
    private Basis basis = Basis.NONE;
    private boolean repairsPossible;

    /** @param multicast whether other receivers can cause retransmissions */
    StreamEnd(boolean multicast) {
        repairsPossible = multicast;
    }

    private enum Basis {
        NONE,
        /** New data had WCLOSE. It holds unless the repair of an earlier gap has WCLOSE too. */
        PRESUMED,
        /** New data had WCLOSE before anything could have been sent again. */
        SHOWN,
        /** A packet that may be a retransmission had WCLOSE, so only a control packet can tell. */
        DOUBTED,
        STATED
    }

    /** How far the peer is known to have sent. */
    long reach() {
        return reach;
    }

    boolean isReached(long rseq) {
        return rseq >= at;
    }

    boolean isDoubted() {
        return basis == Basis.DOUBTED;
    }

    /** Whether the peer has stated an end below this position. */
    boolean isStatedBelow(long position) {
        return basis == Basis.STATED && at < position;
    }

    void gapsReported() {
        repairsPossible = true;
    }

    /**
     * Takes any packet of the peer's, which covers the positions from start to end.
     *
     * @param missedRequest whether its sync shows that a packet with SREQ has not arrived
     */
    void take(long start, long end, int options, boolean control, boolean missedRequest) {
        long known = reach;
        reach = Math.max(reach, end);
        boolean closes = (options & WCLOSE) != 0;
        if (basis == Basis.STATED) {
            return;
        } else if (closes && (control || (options & (NOERR | END)) != 0)) {
            set(Basis.STATED, reach);
        } else if (end > at) {
            set(Basis.DOUBTED, UNKNOWN);
        } else if (!closes || end == at || basis == Basis.SHOWN) {
            return;
        } else if (basis != Basis.NONE || start < known || (missedRequest && start == known)) {
            set(Basis.DOUBTED, UNKNOWN);
        } else {
            set(repairsPossible || missedRequest ? Basis.PRESUMED : Basis.SHOWN, end);
        }
    }

    private void set(Basis basis, long at) {
        this.basis = basis;
        this.at = at;
    }
}

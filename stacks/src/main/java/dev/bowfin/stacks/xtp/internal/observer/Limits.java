package dev.bowfin.stacks.xtp.internal.observer;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.BTAG;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.DREQ;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.EDGE;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.END;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.EOM;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.FASTNAK;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOCHECK;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOFLOW;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.RCLOSE;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.RES;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.SREQ;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.stacks.observe.ConversationLog;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.xtp.internal.Rate;
import dev.bowfin.stacks.xtp.internal.Rules;
import dev.bowfin.stacks.xtp.internal.XtpFindings;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Holds a stream's writer to its allocation (4.4) and its rate (4.5). */
final class Limits {
    /** Packets may bunch up on their way to the point of capture by this many seconds. */
    private static final double JITTER = 0.1;
    /** What was already on its way when the rate was lowered is let through for this long, in nanoseconds. */
    private static final long GRACE = 500_000_000;

    /** Whether its service sends a whole message on the default allocation, without waiting for the reader's. */
    boolean presumes;

    private final Scene scene;
    private final ConversationLog log;
    private final ObservedEnd writer;
    private long alloc = -1;
    private int allocFrame;
    /** Whether the writer evidently has an allocation, and so is not on its default. */
    private boolean informed;
    /** Whether the reader sends reports that no SREQ accounts for, so that the capture may miss one unnoticed. */
    private boolean volunteers;

    private boolean reported;
    private int echo;
    /** Whether an allocation may have been higher than a later one. */
    private boolean unsteady;

    private int grants;
    private boolean stalled;
    private @Nullable Overrun overrun;
    /** Where an EOM or a tag has used up a reservation; 0 if none has. */
    private long reservedUpTo;

    private Rate rate = Rate.FREE;
    private int rateFrame;
    private double excess;
    private long since;
    private boolean speeding;

    Limits(Scene scene, ConversationLog log, ObservedEnd writer) {
        this.scene = scene;
        this.log = log;
        this.writer = writer;
    }

    /**
     * A packet beyond the allocation, which a later report will show to be a fault or not.
     *
     * @param sync that of the last request before it
     * @param stalled whether the window was shut, which a reader opens again unasked
     */
    private record Overrun(
            int frame,
            int rank,
            int sync,
            long end,
            int allocFrame,
            boolean informed,
            boolean stalled,
            String message) {}

    /** Whether new data up to a position needs a report that the trace has not shown yet. */
    boolean needsReport(long start, long end) {
        return overrun == null
                && (informed || !presumes)
                && alloc >= 0
                && (end > alloc || (reservedUpTo != 0 && start == reservedUpTo))
                && !scene.has(NOFLOW);
    }

    void permit(long position, boolean received) {
        if (position > alloc) {
            alloc = position;
            allocFrame = scene.frame;
        }
        informed |= received;
    }

    /** The writer's packet shows that one of the reader's control packets has reached it. */
    void informed() {
        if (!informed) {
            informed = true;
            since = Math.min(since, scene.time);
        }
    }

    void limit(Rate limit) {
        if (limit.equals(rate)) {
            return;
        }
        if (!limit.free()) {
            log.detail(
                    writer.role == End.INITIATOR ? "Rate of the initiator" : "Rate of the responder", limit.toString());
        }
        since = scene.type == XtpType.FIRST ? scene.time : scene.time + GRACE;
        rate = limit;
        rateFrame = scene.frame;
        excess = 0;
    }

    /** Takes a packet with so many bytes that the trace has not shown before. */
    void sent(long start, long end, long fresh, boolean atTop) {
        volunteers |= scene.has(EDGE | DREQ | FASTNAK);
        // A return key can have come only with a TCNTL, which has an allocation and a rate.
        if (Rules.isReturnKey(scene.key)) {
            informed();
        }
        if (writer.guessed) {
            return;
        }
        if (atTop && scene.type == XtpType.DATA && !scene.has(NOFLOW)) {
            checkAlloc(start, end);
        }
        if (!rate.free() && scene.time >= since) {
            checkRate(fresh);
        }
    }

    /**
     * Takes a reader's report.
     *
     * @param irregular whether an earlier allocation may have been higher than this one
     */
    void granted(long rseq, long top, long limit, boolean irregular, boolean sole) {
        int echoed = scene.packet.echo();
        unsteady |= irregular || !sole || scene.has(NOCHECK);
        boolean newEcho = !reported || Rules.older(echo, echoed);
        volunteers |= !sole || (!newEcho && !scene.has(SREQ));
        scene.step().permits(Math.max(0, limit));
        if (overrun != null) {
            boolean after = Rules.follows(echoed, overrun.rank) || top >= overrun.end;
            if (after || limit >= overrun.end) {
                conclude(limit < overrun.end, echo == overrun.sync || echoed == echo + 1, scene.frame);
            }
        } else if (limit > alloc && reported) {
            grants++;
        }
        if (reservedUpTo != 0 && top >= reservedUpTo) {
            writer.duties.count(Duties.Duty.AWAIT_RESERVATION, true, 0);
            reservedUpTo = 0;
        }
        echo = newEcho ? echoed : echo;
        reported = true;
        permit(limit, false);
        boolean closed = sole && limit <= rseq && !scene.has(RCLOSE | END);
        if (closed && !stalled) {
            scene.accuse(XtpFindings.WINDOW_CLOSED, "alloc equals rseq, so the peer may send nothing more");
        }
        stalled = closed;
    }

    /** For a stream on which the current packet reports. */
    boolean steady(boolean returning) {
        return overrun == null
                && reservedUpTo == 0
                && rate.free()
                && (informed || !returning)
                && reported
                && echo == writer.requests.sync
                && alloc >= 0
                && alloc == scene.packet.alloc() - writer.stream.origin();
    }

    void plainReport(int frame, long limit) {
        if (limit > alloc) {
            grants++;
            alloc = limit;
            allocFrame = frame;
        }
        echo++;
        stalled = false;
    }

    void finish() {
        if (overrun != null) {
            conclude(false, echo == overrun.sync, 0);
        }
        writer.duties.kept(Duties.Duty.AWAIT_ALLOC, grants);
    }

    private void checkAlloc(long start, long end) {
        ObservedStream stream = writer.stream;
        if (alloc >= 0 && end > alloc && overrun == null) {
            overrun = new Overrun(
                    scene.frame,
                    scene.rank,
                    scene.has(SREQ) ? scene.sync - 1 : scene.sync,
                    end,
                    allocFrame,
                    informed,
                    stalled,
                    "DATA reaches " + stream.number(end) + ", but alloc is " + stream.number(alloc));
        }
        if (reservedUpTo != 0 && start == reservedUpTo && stream.answersShow()) {
            writer.duties.count(Duties.Duty.AWAIT_RESERVATION, false, scene.frame);
        }
        reservedUpTo = scene.has(RES) && scene.has(EOM | BTAG) ? end : 0;
    }

    private void checkRate(long fresh) {
        excess = Math.max(0, excess - rate.rate() * ((scene.time - since) / 1e9));
        since = scene.time;
        // Credit lets a burst out at the end of one period and another at the start of the next.
        boolean over = rate.halted() || excess > 2.0 * rate.burst() + scene.packet.dlen() + JITTER * rate.rate();
        if (over && !speeding) {
            String message = rate.halted()
                    ? "Data is sent though the rate is 0"
                    : "The stream is " + Text.count((long) excess, "byte") + " ahead of " + rate;
            scene.accuse(XtpFindings.RATE_EXCEEDED, message, rateFrame);
        }
        speeding = over || (speeding && excess > 0);
        excess += (double) fresh;
    }

    /**
     * @param stillBeyond whether a report from after the packet still does not allow it
     * @param accounted whether the trace has the answer to every request that could have allowed it
     */
    private void conclude(boolean stillBeyond, boolean accounted, int proof) {
        Overrun packet = Objects.requireNonNull(overrun);
        overrun = null;
        boolean sure = stillBeyond && !unsteady;
        if (sure && packet.informed) {
            scene.recorder.report(
                    packet.frame,
                    scene.weigh(XtpFindings.BEYOND_ALLOC),
                    writer.role,
                    packet.message,
                    packet.allocFrame,
                    proof);
        } else if (presumes && !packet.informed) {
            return;
        } else if (sure
                || (accounted
                        && writer.stream.startSeen()
                        && (proof == 0
                                ? !writer.multicast
                                : (!volunteers && !packet.stalled) || (writer.multicast && stillBeyond)))) {
            log.claim(packet.frame, XtpFindings.BEYOND_ALLOC, writer.role, packet.message, packet.allocFrame, proof)
                    .warnUnlessMissed(writer.role.other(), packet.allocFrame)
                    .settle();
        } else if (writer.stream.answersShow() || stillBeyond) {
            writer.duties.count(Duties.Duty.AWAIT_ALLOC, false, packet.frame);
        }
    }
}

package dev.bowfin.stacks.xtp.internal.observer;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.DREQ;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.EDGE;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.END;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.FASTNAK;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOFLOW;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.RCLOSE;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.SREQ;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.stacks.observe.ConversationLog;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.xtp.internal.Rate;
import dev.bowfin.stacks.xtp.internal.Rules;
import dev.bowfin.stacks.xtp.internal.XtpFindings;
import org.jspecify.annotations.Nullable;

/** Holds a stream's writer to its allocation (4.4) and its rate (4.5). */
final class Limits {
    /** Packets may bunch up on their way to the point of capture by this many seconds. */
    private static final double JITTER = 0.1;
    /** What was already on its way when the rate was lowered is let through for this long, in nanoseconds. */
    private static final long GRACE = 500_000_000;

    private final Scene scene;
    private long alloc = -1;
    private int allocFrame;
    /** Whether the writer evidently has an allocation, and so is not on its default. */
    private boolean informed;

    /** Whether the reader sends reports that no SREQ accounts for, so that the capture may miss one unnoticed. */
    private boolean volunteers;

    private boolean reported;
    private int echo;
    private boolean unsteady;
    private boolean stalled;
    private @Nullable Overrun overrun;
    private Rate rate = Rate.FREE;
    private double excess;
    private long since;
    private boolean speeding;

    Limits(Scene scene) {
        this.scene = scene;
    }

    /**
     * A packet beyond the allocation, which a later report will show to be a fault or not.
     *
     * @param accounted whether the trace has an answer to every request before it, and so lacks no report
     */
    private record Overrun(
            int frame, int laterSync, long end, int allocFrame, boolean informed, boolean accounted, String message) {}

    void permit(long position, boolean received) {
        if (position > alloc) {
            alloc = position;
            allocFrame = scene.frame;
        }
        informed |= received;
    }

    void limit(Rate limit, ConversationLog log, End writer) {
        if (limit.equals(rate)) {
            return;
        }
        if (!limit.free()) {
            log.detail(writer == End.INITIATOR ? "Rate of the initiator" : "Rate of the responder", limit.toString());
        }
        since = scene.type == XtpType.FIRST ? scene.time : scene.time + GRACE;
        rate = limit;
        excess = 0;
    }

    /** Takes a packet with data that the trace has not shown before. */
    void sent(long end, long fresh, boolean atTop, long origin, boolean fromStart) {
        volunteers |= scene.has(EDGE | DREQ | FASTNAK);
        // A return key can have come only with a TCNTL, which has an allocation and a rate.
        if (!informed && Rules.isReturnKey(scene.key)) {
            informed = true;
            since = Math.min(since, scene.time);
        }
        if (atTop && alloc >= 0 && end > alloc && overrun == null && !scene.has(NOFLOW) && scene.type == XtpType.DATA) {
            overrun = new Overrun(
                    scene.frame,
                    scene.has(SREQ) ? scene.sync : scene.sync + 1,
                    end,
                    allocFrame,
                    informed,
                    fromStart && !stalled && echo == (scene.has(SREQ) ? scene.sync - 1 : scene.sync),
                    "DATA reaches " + Long.toUnsignedString(origin + end) + ", but alloc is "
                            + Long.toUnsignedString(origin + alloc));
        }
        if (rate.free() || scene.time < since) {
            return;
        }
        excess = Math.max(0, excess - rate.rate() * ((scene.time - since) / 1e9));
        since = scene.time;
        // Credit lets a burst out at the end of one period and another at the start of the next.
        boolean over = rate.halted() || excess > 2.0 * rate.burst() + scene.packet.dlen() + JITTER * rate.rate();
        if (over && !speeding) {
            scene.report(
                    XtpFindings.RATE_EXCEEDED,
                    rate.halted()
                            ? "Data is sent though the rate is 0"
                            : "The stream is " + Text.count((long) excess, "byte") + " ahead of " + rate);
        }
        speeding = over || (speeding && excess > 0);
        excess += (double) fresh;
    }

    /**
     * Takes a reader's report.
     *
     * @param irregular whether an earlier allocation may have been higher than this one
     */
    void granted(long rseq, long top, long limit, boolean irregular, boolean sole) {
        unsteady |= irregular;
        boolean newEcho = !reported || Rules.older(echo, scene.packet.echo());
        volunteers |= !newEcho;
        echo = newEcho ? scene.packet.echo() : echo;
        reported = true;
        scene.step().permits(Math.max(0, limit));
        if (overrun != null) {
            boolean after = !Rules.older(scene.packet.echo(), overrun.laterSync) || top >= overrun.end;
            if (after || limit >= overrun.end) {
                conclude(limit < overrun.end, scene.frame);
            }
        }
        permit(limit, false);
        boolean closed = sole && limit <= rseq && !scene.has(RCLOSE | END);
        if (closed && !stalled) {
            scene.report(XtpFindings.WINDOW_CLOSED, "alloc equals rseq, so the peer may send nothing more");
        }
        stalled = closed;
    }

    void finish() {
        conclude(false, 0);
    }

    private void conclude(boolean stillBeyond, int proof) {
        if (overrun != null) {
            boolean proven = overrun.informed && !unsteady && (stillBeyond || (overrun.accounted && !volunteers));
            scene.recorder.report(
                    overrun.frame,
                    XtpFindings.BEYOND_ALLOC.as(proven ? Severity.ERROR : Severity.WARNING),
                    overrun.message,
                    overrun.allocFrame,
                    proof);
            overrun = null;
        }
    }
}

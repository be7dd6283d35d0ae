package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.sscop.internal.Pdu;
import dev.bowfin.dissectors.sscop.internal.PduType;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.sscop.internal.ErrorCode;
import dev.bowfin.stacks.sscop.internal.Sequence;
import dev.bowfin.stacks.sscop.internal.SscopFindings;
import dev.bowfin.stacks.sscop.internal.SscopVariables;
import org.jspecify.annotations.Nullable;

/** The credit that a trace shows one transmitter to have: whether it kept within it, and when it had to wait. */
final class ObservedCredit {
    private static final long LONG_STALL = 1_000_000_000L;
    private static final int WAITS_THAT_SHOW_A_PATTERN = 3;
    private static final long NOTICEABLE_WAIT = 10_000_000L;
    private static final double NANOS = 1e9;

    private long latest = ObservedNumbering.UNKNOWN;
    private long highest = ObservedNumbering.UNKNOWN;
    private int highestFrame;
    private @Nullable Excess excess;
    private boolean accused;
    private boolean unsure;
    private int stallFrame;
    private int reliefFrame;
    private long window;
    private int waits;
    private int firstWaitFrame;
    private long firstWaitNs;

    /** An SD beyond the credit, to be judged once it is clear that no grant was missed. */
    private record Excess(int frame, long ns, long limit, int grantFrame, boolean pollPending) {}

    /** The last N(MR); {@link ObservedNumbering#UNKNOWN} if there was none. */
    long limit() {
        return latest;
    }

    boolean stalled() {
        return stallFrame != 0;
    }

    /** A transmitter may have missed a cut in its credit, so it is judged by the most that it ever had. */
    void grant(long limit, int frame) {
        latest = limit;
        unsure = false;
        if (limit > highest) {
            highest = limit;
            highestFrame = frame;
        }
    }

    /** Takes the credit of a STAT or USTAT. */
    void onStatus(Step step, ObservedEnd sender, PduType type, long nr, long limit) {
        ObservedNumbering numbering = sender.numbering;
        boolean wasSpent = latest != ObservedNumbering.UNKNOWN && numbering.vtS >= latest;
        grant(limit, step.frame());
        if (Pdu.elements(step.bytes(), type) > 0 && waits < WAITS_THAT_SHOW_A_PATTERN) {
            // Loss holds up any window.
            waits = 0;
        }
        if (type != PduType.STAT) {
            return;
        }
        if (limit > numbering.vtS) {
            endStall(sender, step.frame());
        } else if (stallFrame == 0) {
            stallFrame = step.frame();
            step.annotate(SscopVariables.RAISES, ErrorCode.W.name());
        }
        if (Pdu.elements(step.bytes(), type) == 0 && wasSpent && limit > numbering.vtS) {
            reliefFrame = step.frame();
            window = limit - nr;
        }
    }

    void onNewSd(Step step, ObservedEnd sender, long ns) {
        if (ns >= highest && highest != ObservedNumbering.UNKNOWN && excess == null && !accused && !unsure) {
            excess = new Excess(step.frame(), ns, highest, highestFrame, sender.numbering.unansweredPolls() > 0);
        }
        // A gap calls for a USTAT, which brings credit too.
        unsure |= ns > sender.numbering.vtS;
        if (reliefFrame != 0) {
            countWait(step, sender, ns);
            reliefFrame = 0;
        }
    }

    /** The trace has turned out to lack a frame that may have granted more. */
    void excuse() {
        unsure = true;
        excess = null;
    }

    /** @param answered whether a STAT has just shown that none before it was missed */
    void judge(ObservedEnd sender, boolean answered) {
        if (excess != null) {
            accused = true;
            sender.connection.accuse(
                    excess.frame(),
                    answered || !excess.pollPending()
                            ? SscopFindings.BEYOND_CREDIT
                            : SscopFindings.BEYOND_CREDIT.as(Severity.WARNING),
                    sender + " sent SD " + Sequence.wire(excess.ns()) + ", but its credit ended before SD "
                            + Sequence.wire(excess.limit()),
                    excess.grantFrame());
        }
        excess = null;
    }

    /** @param frame the one that brought credit; 0 if none ever did */
    void endStall(ObservedEnd sender, int frame) {
        if (stallFrame == 0) {
            return;
        }
        Recorder recorder = sender.connection.recorder;
        long length = (frame == 0 ? sender.connection.now : recorder.time(frame)) - recorder.time(stallFrame);
        recorder.report(
                stallFrame,
                length < LONG_STALL ? SscopFindings.CREDIT_STALL.as(Severity.NOTE) : SscopFindings.CREDIT_STALL,
                sender.peer() + " left " + sender + " without credit (error W) for " + Estimates.about(length)
                        + (frame == 0 ? ", and the trace shows no more" : ", then gave more (error X)"),
                frame);
        stallFrame = 0;
    }

    /** A STAT found nothing missing and the credit spent, and the transmitter has now gone on. */
    private void countWait(Step step, ObservedEnd sender, long ns) {
        Recorder recorder = sender.connection.recorder;
        int lastSd = sender.numbering.vtSFrame;
        if (lastSd == 0 || step.time() - recorder.time(lastSd) < NOTICEABLE_WAIT) {
            return;
        }
        if (++waits == 1) {
            firstWaitFrame = step.frame();
            firstWaitNs = ns;
        }
        if (waits != WAITS_THAT_SHOW_A_PATTERN || step.time() <= recorder.time(firstWaitFrame)) {
            return;
        }
        double rate = (ns - firstWaitNs) * NANOS / (step.time() - recorder.time(firstWaitFrame));
        long roundTrip = sender.estimates.answerTime() + step.time() - recorder.time(reliefFrame);
        // Appendix IV's six transit delays are three round trips.
        long advised = 2 + (long) Math.ceil((2.0 * sender.estimates.timerPoll() + 3.0 * roundTrip) / NANOS * rate);
        if (advised > window) {
            step.report(
                    SscopFindings.SMALL_WINDOW,
                    sender + " keeps waiting for credit: " + sender.peer() + " grants " + Text.count(window, "SD")
                            + ", and even " + Math.max(1, Math.round(rate)) + " SDs a second over a round trip of "
                            + Estimates.about(roundTrip) + " call for a window of " + advised,
                    firstWaitFrame,
                    reliefFrame);
        }
    }
}

package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.engine.internal.Fingerprint;
import dev.bowfin.stacks.observe.ConversationLog;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.observe.Variable;
import dev.bowfin.stacks.sscop.internal.SscopFindings;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One connection in a trace, and how far the trace can be trusted about it. */
final class ObservedConnection implements Variable.Holder {
    final Recorder recorder;
    final ConversationLog log;

    /** The time of its latest frame. */
    long now;

    int procedures;
    int recoveries;
    /** Whether its BGN has the N(SQ) of the request before it. */
    boolean sameSequence;

    @Nullable
    Recovery firstRecovery;

    private final ObservedEnd initiator;
    private final ObservedEnd responder;
    private final long initiatorAddress;
    private final long maxDelay;
    private long graceUntil = Long.MIN_VALUE;
    private boolean incomplete;
    private boolean established;
    private boolean ended;
    private boolean closing;
    private boolean concluded;

    /** @param what a clause that says why the ER was sent */
    record Recovery(int frame, String what) {}

    /** @param late whether the trace lacks its start, so that its numbers are not known */
    ObservedConnection(Recorder recorder, long maxDelay, Address initiator, Address responder, boolean late) {
        String first = initiator.toString();
        String second = responder.toString();
        this.recorder = recorder;
        this.maxDelay = maxDelay;
        this.log = recorder.conversation(first, second);
        this.initiatorAddress = Fingerprint.of(initiator);
        this.initiator = new ObservedEnd(this, End.INITIATOR, first, late);
        this.responder = new ObservedEnd(this, End.RESPONDER, second, late);
        log.variables(this);
    }

    ObservedEnd side(End end) {
        return end == End.INITIATOR ? initiator : responder;
    }

    /** @param address its {@link Fingerprint} */
    ObservedEnd sideAt(long address) {
        return address == initiatorAddress ? initiator : responder;
    }

    boolean established() {
        return established;
    }

    /** Whether it has its verdict. */
    boolean ended() {
        return ended;
    }

    void establish() {
        if (!established && !ended) {
            log.state("open");
        }
        established = true;
    }

    /** Whether a PDU sent no later than this frame could still be on its way. */
    boolean isRecent(int frame) {
        return frame != 0 && now - recorder.time(frame) <= maxDelay;
    }

    /** For a while now, a PDU may be left over from an earlier numbering, if there was one. */
    void beginGrace(boolean needed) {
        if (needed) {
            graceUntil = now + maxDelay;
        }
    }

    /** Whether its SDs and POLLs could still be on their way, or yet be sent, at some later time. */
    boolean carriedDataRecently(long time) {
        boolean left = initiator.hasLeft() && responder.hasLeft() && time - now > maxDelay;
        boolean stillIn = established && !(initiator.hasLeft() && responder.hasLeft());
        return stillIn || (!left && (initiator.numbering.used() || responder.numbering.used()));
    }

    /** Something that the ends act on is not in its frames, so they cannot prove a fault. */
    void distrust() {
        incomplete = true;
    }

    /** The trace has turned out to lack a PDU that arrived. */
    void missed(Step step, String message) {
        if (!incomplete) {
            step.report(SscopFindings.NOT_CAPTURED, message);
        }
        distrust();
    }

    /** Reports a broken rule as an error if the frames that show it can be trusted, and otherwise as a warning. */
    void accuse(int frame, FindingType type, String message, int evidence) {
        boolean leftOver =
                recorder.time(frame) <= graceUntil || (evidence != 0 && recorder.time(evidence) <= graceUntil);
        if (incomplete || leftOver) {
            String excuse = incomplete
                    ? "the trace does not show all that the ends acted on"
                    : "a PDU may be left over from before";
            recorder.report(frame, type.as(Severity.WARNING), message + "; but " + excuse, evidence);
        } else {
            recorder.report(frame, type, message, evidence);
        }
    }

    /** Gives the verdict, unless there is one. */
    void end(String state, String sentence, int... frames) {
        if (ended) {
            return;
        }
        ended = true;
        closing = state.equals("closing");
        log.state(state);
        if (firstRecovery == null) {
            log.verdict(sentence, frames);
            return;
        }
        int[] all = Arrays.copyOf(frames, frames.length + 1);
        all[frames.length] = firstRecovery.frame();
        Arrays.sort(all);
        String count =
                recoveries == 1 ? "was an error recovery" : "were " + recoveries + " error recoveries, the first";
        log.verdict(sentence + "; before that there " + count + " when " + firstRecovery.what(), all);
    }

    void confirmRelease() {
        if (closing) {
            log.state("closed");
        }
    }

    /** Reports what is left open, once. The arguments are those of {@link ObservedEnd#conclude}. */
    void conclude(@Nullable String occasion, boolean disruptive) {
        if (!concluded) {
            concluded = true;
            initiator.conclude(occasion, disruptive);
            responder.conclude(occasion, disruptive);
            publishEstimates();
        }
    }

    void publishEstimates() {
        initiator.estimates.publish(log, End.INITIATOR);
        responder.estimates.publish(log, End.RESPONDER);
    }

    @Override
    public void inspect(End end, Variable.Values out) {
        side(end).inspect(out);
    }
}

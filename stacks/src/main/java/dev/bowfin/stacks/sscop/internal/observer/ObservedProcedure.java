package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.dissectors.sscop.internal.PduType;
import dev.bowfin.stacks.observe.PartLog;
import dev.bowfin.stacks.observe.PartType;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.sscop.internal.SscopFindings;

/** One BGN, END, RS or ER with its repeats and its answer, as a trace shows them. */
final class ObservedProcedure {
    private static final PartType ESTABLISHMENT = new PartType("Establishment", true);
    private static final PartType RELEASE = new PartType("Release", true);
    private static final PartType RESYNCHRONIZATION = new PartType("Resynchronization", true);
    private static final PartType RECOVERY = new PartType("Recovery", true);

    final PduType type;
    final int firstFrame;
    final PartLog part;
    int lastFrame;
    int tries = 1;
    int answerFrame;
    /** A PDU of data transfer that the requester sent while the trace showed no answer. */
    int earlyFrame;

    ObservedProcedure(PduType type, Step step, ObservedConnection connection) {
        this.type = type;
        this.firstFrame = step.frame();
        this.lastFrame = firstFrame;
        PartType kind = switch (type) {
            case BGN -> ESTABLISHMENT;
            case RS -> RESYNCHRONIZATION;
            case ER -> RECOVERY;
            default -> RELEASE;
        };
        this.part = connection.log.part(kind, ++connection.procedures).state("unanswered");
        step.partOf(part);
    }

    void repeat(Step step, ObservedEnd sender) {
        long interval = step.time() - sender.connection.recorder.time(lastFrame);
        sender.estimates.onRepeat(interval);
        step.partOf(part);
        step.repeats(firstFrame);
        step.report(
                SscopFindings.REPEATED,
                sender + " sent its " + type + " again after " + Estimates.about(interval) + " (try " + ++tries + ")",
                lastFrame);
        lastFrame = step.frame();
    }

    /** Returns whether this is the first answer. */
    boolean answer(Step step, String outcome) {
        step.partOf(part);
        step.answers(lastFrame);
        if (answerFrame != 0) {
            step.repeats(answerFrame);
            return false;
        }
        answerFrame = step.frame();
        part.state(outcome);
        return true;
    }
}

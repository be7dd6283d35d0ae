package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.stacks.observe.Claim;
import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.sscop.internal.SscopFindings;
import java.util.ArrayList;
import java.util.List;

/**
 * Contradictions between frames of one numbering. A restart that the capture missed would explain any of them, so each
 * is an error only if there was no time for one or a later frame shows that the numbers ran on, and otherwise a warning.
 */
final class Accusations {
    private final ObservedNumbering numbering;
    private final List<Pending> pending = new ArrayList<>(0);

    /**
     * @param since the earlier of the frames that contradict each other
     * @param nextPoll the N(PS) of the POLL that can prove it
     * @param vtS VT(S) when it was made
     */
    private record Pending(
            Claim claim, FindingType type, ObservedEnd culprit, int frame, int since, long nextPoll, long vtS) {}

    Accusations(ObservedNumbering numbering) {
        this.numbering = numbering;
    }

    /** The present frame contradicts an earlier one. One accusation of a type is pending at a time. */
    void add(Step step, FindingType type, ObservedEnd culprit, String message, int since) {
        // A STAT that only agrees with its POLL is not at fault.
        boolean echoes = culprit.end != numbering.sender.end && numbering.sender.restarts.seemsDue();
        if (!echoes && pending.stream().noneMatch(other -> other.type().equals(type))) {
            Claim claim = culprit.suspect(step.frame(), type, message, since, culprit);
            if (claim != null) {
                Pending added =
                        new Pending(claim, type, culprit, step.frame(), since, numbering.vtPs + 1, numbering.vtS);
                pending.add(added);
                if (numbering.promptFrame == step.frame()
                        && unbroken(added)
                        && !culprit.connection.lacksFrames()
                        && !culprit.hasGaps
                        && culprit.connection.seemsOrderly()) {
                    claim.prove();
                }
            }
        }
    }

    /** Takes a new POLL, before the numbering does. It is a witness if it goes on where the last SD and POLL left off. */
    void onPoll(Step step, long ns, long nps) {
        for (int i = 0; i < pending.size(); i++) {
            Pending next = pending.get(i);
            // A fresh numbering has a POLL 1 too, but could not have passed over the SDs after the one at fault.
            boolean fresh = nps == 1 && numbering.latest(next.vtS() - 1) == next.frame();
            boolean onward = !next.type().equals(SscopFindings.NEVER_SENT) || ns < numbering.presumption.named();
            if (nps == next.nextPoll() && ns == numbering.vtS && !fresh && onward && unbroken(next)) {
                next.claim().prove(step.frame());
            } else if (next.type().equals(SscopFindings.DATA_CHANGED) && nps > next.nextPoll()) {
                next.claim().withdraw();
            }
        }
        pending.clear();
    }

    /** An ER shows that its sender, too, found fault with what its peer had just sent. */
    void onRecovery(Step step, ObservedEnd victim) {
        for (Pending next : pending) {
            if (next.culprit().end != victim.end && victim.connection.isRecent(next.frame()) && unbroken(next)) {
                next.claim().prove(step.frame());
            }
        }
    }

    void withdraw() {
        pending.forEach(next -> next.claim().withdraw());
        pending.clear();
    }

    private boolean unbroken(Pending next) {
        ObservedConnection connection = numbering.sender.connection;
        return numbering.sender.peer().lastFrame != 0
                && connection.isWholeSince(next.since())
                && !connection.follows(numbering.gapFrame, next.since());
    }
}

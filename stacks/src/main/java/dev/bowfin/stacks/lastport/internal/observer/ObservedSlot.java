package dev.bowfin.stacks.lastport.internal.observer;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.SEQUENCE;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.lastport.internal.MessageKind;
import dev.bowfin.stacks.lastport.internal.LastportFindings;
import dev.bowfin.stacks.lastport.internal.Rules;
import org.jspecify.annotations.Nullable;

/** One slot of an association. It keeps the current try, the one before, and one that came out of turn. */
final class ObservedSlot {
    /** A client that gives up has tried at least this often; fewer tries are an ordinary recovery cut short. */
    private static final int MANY_TRIES = 3;
    /** How many numbers before the first one seen may have been tries that were delayed. */
    private static final int UNSEEN_TRIES = 3;
    /** Requests that go on this far behind are a client that has moved, not stragglers. */
    private static final int FAR = 8;

    private final ObservedTransactions owner;
    private final Scene scene;
    private final int number;
    private @Nullable ObservedTry current;
    private @Nullable ObservedTry previous;
    private @Nullable ObservedTry stray;
    /** Bit k is set if the number k before the current one has been seen. */
    private long seen;
    /** The same, for the tries whose request or response the trace holds whole. */
    private long wholeRequests;

    private long wholeResponses;

    private int advanced;
    private boolean busy;

    ObservedSlot(ObservedTransactions owner, int number) {
        this.owner = owner;
        this.scene = owner.scene;
        this.number = number;
    }

    boolean awaits() {
        return busy && current != null && current.sequence == scene.message.get(SEQUENCE);
    }

    /** @param certain whether the association is known well enough to accuse an end */
    void onMessage(boolean certain) {
        boolean request = scene.message.kind() == MessageKind.DATA_REQUEST;
        int sequence = scene.message.get(SEQUENCE);
        ObservedTry attempt = current;
        if (attempt == null || Rules.isForward(attempt.sequence, sequence)) {
            attempt = advance(sequence, request);
        } else if (attempt.sequence != sequence) {
            attempt = behind(attempt, sequence, request);
        } else if (request && attempt.request.compare(scene) < 0) {
            scene.report(
                    LastportFindings.OLD_SEQUENCE,
                    name(sequence) + " is used again for other data",
                    attempt.firstFrame());
            attempt = advance(sequence, true);
            attempt.ambiguous = true;
        }
        if (attempt == null) {
            return;
        }
        attempt.take(certain, attempt != current);
        int back = current == null ? -1 : -Rules.distance(current.sequence, attempt.sequence);
        wholeRequests |= attempt.request.complete() ? bit(back) : 0;
        wholeResponses |= attempt.response.complete() ? bit(back) : 0;
        boolean waiting = current != null && !current.response.complete();
        owner.open = Math.max(0, owner.open + (waiting ? 1 : 0) - (busy ? 1 : 0));
        busy = waiting;
    }

    /** The last try of a transaction that ran out of them, if there is one. */
    @Nullable
    ObservedTry judgeAll(boolean over) {
        retire(previous);
        retire(stray);
        ObservedTry last = current;
        if (last == null || last.judged) {
            return null;
        }
        boolean overdue = over || scene.waitedSince(last.firstFrame(), Math.max(1, last.shortTimer) * Rules.SECOND);
        boolean failed =
                overdue && !last.response.complete() && last.transaction().tries >= MANY_TRIES && !last.resynced;
        last.judge(over, overdue && !failed);
        return failed ? last : null;
    }

    private ObservedTry advance(int sequence, boolean request) {
        ObservedTry before = current;
        retire(previous);
        retire(stray);
        stray = null;
        ObservedTry next = previous == null ? new ObservedTry(owner, number) : previous;
        boolean retry = before != null && before.isRetriedBy(scene.message);
        next.begin(sequence, retry ? before : null);
        next.atEdge = before == null && !owner.seenWhole();
        int distance = before == null ? 0 : Rules.distance(before.sequence, sequence);
        if (before != null && distance > 1) {
            scene.step().followsGap();
            scene.report(
                    LastportFindings.SEQUENCE_GAP,
                    name(sequence) + " follows sequence " + before.sequence,
                    before.firstFrame());
        }
        if (before != null && retry && request) {
            scene.report(
                    LastportFindings.RETRY,
                    "Transaction " + next.transaction().number + " is tried again after "
                            + Text.duration(scene.time - before.time) + ": " + before.shortfall(),
                    before.firstFrame());
        }
        seen = shift(seen, distance) | 1;
        wholeRequests = shift(wholeRequests, distance > 0 ? distance : -1);
        wholeResponses = shift(wholeResponses, distance > 0 ? distance : -1);
        advanced = distance < 0 ? 0 : Math.min(Byte.MAX_VALUE, advanced + distance);
        previous = before;
        current = next;
        return next;
    }

    /** The try for a sequence number that is not forward; null for a copy of one that is no longer in view. */
    private @Nullable ObservedTry behind(ObservedTry latest, int sequence, boolean request) {
        if (previous != null && previous.sequence == sequence) {
            return previous;
        }
        if (stray != null && stray.sequence == sequence) {
            return stray;
        }
        int back = -Rules.distance(latest.sequence, sequence);
        if ((seen & bit(back)) != 0) {
            scene.copy = true;
            boolean data = scene.message.kind() != MessageKind.RESYNC_RESPONSE && scene.message.dataLength() > 0;
            if (data && ((request ? wholeRequests : wholeResponses) & bit(back)) != 0) {
                scene.step().retransmits(0);
            }
            scene.report(
                    request ? LastportFindings.ORPHAN_REQUEST : LastportFindings.ORPHAN_RESPONSE,
                    name(sequence) + " comes when the slot is at sequence " + latest.sequence,
                    latest.firstFrame());
            return null;
        }
        if (request
                && back > FAR
                && stray != null
                && stray.response.count() > 0
                && Rules.nextSequence(stray.sequence) == sequence) {
            return advance(sequence, true);
        }
        retire(stray);
        ObservedTry odd = new ObservedTry(owner, number);
        odd.begin(sequence, null);
        odd.atEdge = true;
        odd.ambiguous = true;
        odd.overtakenIn = request ? latest.response.firstFrame : 0;
        if (request && back > advanced + UNSEEN_TRIES) {
            odd.accused = true;
            scene.report(
                    LastportFindings.OLD_SEQUENCE,
                    name(sequence) + " is not forward of sequence " + latest.sequence,
                    latest.firstFrame());
        }
        seen |= bit(back);
        stray = odd;
        return odd;
    }

    private static long bit(int back) {
        return shift(1, back);
    }

    private static long shift(long bits, int distance) {
        return distance < 0 || distance >= Long.SIZE ? 0 : bits << distance;
    }

    private static void retire(@Nullable ObservedTry old) {
        if (old != null && !old.judged) {
            old.judge(true, true);
        }
    }

    private String name(int sequence) {
        return "Slot " + number + ", sequence " + sequence;
    }
}

package dev.bowfin.stacks.lastport.internal.observer;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.LONG_TIMER;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.REFERENCE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SEGMENT;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SEGMENTS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SHORT_TIMER;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.dissectors.lastport.internal.MessageKind;
import dev.bowfin.stacks.lastport.internal.LastportFindings;
import dev.bowfin.stacks.lastport.internal.LastportVariables;
import dev.bowfin.stacks.lastport.internal.Rules;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.observe.Traffic;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One try of a transaction: a slot and a sequence number, with a request and a response. A slot uses it again. */
final class ObservedTry {
    final ObservedHalf request = new ObservedHalf(End.INITIATOR);
    final ObservedHalf response = new ObservedHalf(End.RESPONDER);

    int sequence;
    long time;
    int shortTimer;
    /** Whether it may have begun before the trace did, or was out of turn. */
    boolean atEdge;
    /** Whether another request may have had the same number. */
    boolean ambiguous;
    /** Whether its number has been reported as old. */
    boolean accused;
    /** The response to a later try that its request came after; 0 if none. */
    int overtakenIn;

    boolean resynced;
    boolean judged;

    private final ObservedTransactions owner;
    private final Scene scene;
    private final int slot;
    private ObservedTransactions.@Nullable Transaction transaction;
    private int number;
    private int reference;
    private int firstFrame;
    private boolean retried;
    private int longTimer;
    private long resyncTime;

    ObservedTry(ObservedTransactions owner, int slot) {
        this.owner = owner;
        this.scene = owner.scene;
        this.slot = slot;
    }

    ObservedTransactions.Transaction transaction() {
        return Objects.requireNonNull(transaction);
    }

    int firstFrame() {
        return firstFrame;
    }

    /** @param before the try that this one repeats, if any */
    void begin(int nextSequence, @Nullable ObservedTry before) {
        sequence = nextSequence;
        time = scene.time;
        firstFrame = scene.frame;
        reference = scene.message.get(REFERENCE);
        shortTimer = 0;
        longTimer = 0;
        overtakenIn = 0;
        atEdge = false;
        ambiguous = false;
        accused = false;
        resynced = false;
        judged = false;
        retried = false;
        request.reset(before == null ? null : before.request);
        response.reset(before == null ? null : before.response);
        transaction = before == null ? owner.begin() : before.transaction();
        number = ++transaction.tries;
        if (before != null) {
            before.retried = true;
        }
        if (scene.recorder.detailed()) {
            transaction
                    .part
                    .state("open")
                    .note("slot " + slot + (number == 1 ? ", sequence " + sequence : ", " + number + " tries"));
        }
    }

    /**
     * Whether the first message of the next try repeats this one. Nothing on the wire says so. A response in the
     * trace may not have arrived, so an answered try counts as retried only if a reference or the timer says so too.
     */
    boolean isRetriedBy(LastportMessage next) {
        boolean sameReference = next.get(REFERENCE) == reference;
        boolean identified = sameReference && owner.referencesVary;
        if (next.kind() != MessageKind.DATA_REQUEST) {
            return identified;
        }
        boolean answered = response.complete();
        boolean onTimer = sameReference && (expires(time, shortTimer) || (resynced && expires(resyncTime, longTimer)));
        if (answered && !identified && !onTimer) {
            return false;
        }
        int same = request.compare(scene);
        return same > 0 || (same == 0 && (identified || (sameReference && !answered)));
    }

    private boolean expires(long start, int seconds) {
        long timer = seconds * Rules.SECOND;
        long waited = scene.time - start;
        return timer > 0 && waited >= timer * 9 / 10 && waited <= timer + Rules.SECOND;
    }

    /** What the trace shows of why it failed. */
    String shortfall() {
        if (response.complete()) {
            return "the response was lost or late";
        }
        if (response.count() > 0) {
            return "the trace has " + response.portion() + " of the response";
        }
        return request.complete()
                ? "the trace has no response"
                : "the trace has " + request.portion() + " of the request";
    }

    /**
     * Takes the message in view.
     *
     * @param late whether the slot has gone on to another try
     */
    void take(boolean certain, boolean late) {
        LastportMessage message = scene.message;
        Step step = scene.step();
        step.partOf(transaction().part);
        step.annotate(LastportVariables.TRANSACTION, transaction().number);
        step.annotate(LastportVariables.TRY, number);
        boolean sure = certain && !ambiguous;
        if (message.kind() == MessageKind.DATA_REQUEST) {
            shortTimer = message.get(SHORT_TIMER);
            longTimer = message.get(LONG_TIMER);
            if (add(request, sure) && late && !accused) {
                scene.report(LastportFindings.ORPHAN_REQUEST, name() + " comes after a later request on its slot");
            }
            return;
        }
        if (sure && request.firstFrame > 0 && message.get(REFERENCE) != reference) {
            scene.report(
                    LastportFindings.WRONG_REFERENCE,
                    scene.title() + " has reference " + Text.hex(Integer.toUnsignedLong(message.get(REFERENCE)), 8)
                            + "; its request had " + Text.hex(Integer.toUnsignedLong(reference), 8),
                    request.firstFrame);
        }
        if (message.kind() == MessageKind.RESYNC_RESPONSE) {
            resynced = true;
            resyncTime = scene.time;
            scene.report(
                    LastportFindings.RESYNC,
                    "The server needs more time for transaction " + transaction().number,
                    request.lastFrame);
        } else if (add(response, sure)) {
            onNewResponseSegment(late);
        }
    }

    /**
     * Reports what it lacks.
     *
     * @param over whether nothing more can come
     * @param overdue whether a missing response is worth a word
     */
    void judge(boolean over, boolean overdue) {
        judged = true;
        boolean answered = response.complete();
        boolean explained = retried || atEdge;
        judge(request, explained || !(over || answered));
        judge(response, explained || !over);
        if (!answered && !retried) {
            transaction().part.state(over ? "incomplete" : "open");
            if (overdue && !atEdge && request.complete() && response.count() == 0 && (over || !resynced)) {
                scene.recorder.report(
                        request.firstFrame,
                        LastportFindings.UNANSWERED_REQUEST,
                        name() + " has no response in the trace");
            }
        }
    }

    private void judge(ObservedHalf half, boolean explained) {
        half.settle(owner.segmentSize);
        if (half.count() > 0 && !half.complete()) {
            scene.recorder.report(
                    half.firstFrame,
                    LastportFindings.MISSING_SEGMENT.as(explained ? Severity.NOTE : Severity.WARNING),
                    "The trace has " + half.portion() + " of the " + half.kind() + " on slot " + slot + ", sequence "
                            + sequence + "; segment " + half.firstMissing() + " is missing"
                            + (half == request && response.firstFrame > 0 ? ", yet the server answered" : ""),
                    half == request ? response.firstFrame : request.firstFrame);
        }
    }

    private void onNewResponseSegment(boolean late) {
        if (response.count() == 1) {
            scene.step().answers(request.lastFrame);
            if (overtakenIn > 0) {
                scene.report(
                        LastportFindings.ORPHAN_ANSWERED,
                        "The server answers " + name().toLowerCase(Locale.ROOT) + " after a later try on that slot",
                        firstFrame,
                        overtakenIn);
            } else if (late && (retried || ambiguous)) {
                scene.report(
                        LastportFindings.ORPHAN_RESPONSE,
                        name() + " is answered after the client has gone on",
                        request.firstFrame);
            }
        }
        if (response.complete() && !retried) {
            transaction().part.state("complete");
            scene.step().annotate(LastportVariables.TRANSACTION_TIME, scene.time - transaction().firstTime);
        }
    }

    /** False if the segment is not new. */
    private boolean add(ObservedHalf half, boolean sure) {
        LastportMessage message = scene.message;
        int segment = message.get(SEGMENT);
        int original = half.frameOf(segment);
        int length = message.dataLength();
        scene.step().traffic(Traffic.DATA);
        if (!half.agrees(message.get(SEGMENTS))) {
            if (sure) {
                scene.report(
                        LastportFindings.BAD_SEGMENT,
                        "MAX_SEG_NUM changes from " + half.total() + " to " + message.get(SEGMENTS),
                        half.firstFrame);
            }
            return false;
        }
        boolean again = half.compare(scene) > 0;
        if (again && length > 0) {
            scene.step().retransmits(original);
            scene.step().carries(half.position + (segment - 1L) * owner.segmentSize, length);
        }
        if (half.has(segment)) {
            scene.copy = true;
            scene.report(
                    LastportFindings.DUPLICATE,
                    "Segment " + segment + " of this " + half.kind() + " has come before",
                    original);
            return false;
        }
        if (!again) {
            long position = owner.advance(half.sender, length);
            half.position = half.position < 0 ? position : half.position;
            scene.step().carries(position, length);
        }
        half.take(scene, transaction().part, owner.segmentSize, again);
        if (!retried) {
            transaction().part.range(-1, (long) request.bytes + response.bytes);
        }
        return true;
    }

    private String name() {
        return "Slot " + slot + ", sequence " + sequence;
    }
}

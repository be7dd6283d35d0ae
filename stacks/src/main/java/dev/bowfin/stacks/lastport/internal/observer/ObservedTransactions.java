package dev.bowfin.stacks.lastport.internal.observer;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.REFERENCE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SEGMENT;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SEGMENTS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SLOT;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.lastport.internal.DiskFields;
import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.dissectors.lastport.internal.MessageKind;
import dev.bowfin.stacks.lastport.internal.DiskTransactions;
import dev.bowfin.stacks.lastport.internal.LastportFindings;
import dev.bowfin.stacks.lastport.internal.Rules;
import dev.bowfin.stacks.observe.ConversationLog;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.PartLog;
import dev.bowfin.stacks.observe.PartType;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The transactions of one association: which try each segment belongs to, and whether it keeps to the limits. */
final class ObservedTransactions {
    private static final PartType PART = new PartType("Transaction", true);
    private static final @Nullable ObservedSlot[] NO_SLOTS = {};

    final Scene scene;
    /** As agreed or, failing that, as a full segment has shown; 0 if unknown. */
    int segmentSize;

    int maxSlots = 255;
    int open;
    /** Whether the client gives its transactions different references, so that an equal one means something. */
    boolean referencesVary;

    private final ConversationLog log;
    private @Nullable ObservedSlot[] slots = NO_SLOTS;
    private long sentByClient;
    private long sentByServer;
    private boolean disk;
    private boolean connected;
    private long lastReference = -1;
    private long count;

    ObservedTransactions(Scene scene, ConversationLog log) {
        this.scene = scene;
        this.log = log;
    }

    /** A request and all its retries. */
    static final class Transaction {
        final long number;
        final PartLog part;
        final int firstFrame;
        final long firstTime;
        int tries;

        Transaction(long number, PartLog part, Scene scene) {
            this.number = number;
            this.part = part;
            this.firstFrame = scene.frame;
            this.firstTime = scene.time;
        }
    }

    void connect(int serviceClass, int reference) {
        connected = true;
        disk = serviceClass == DiskFields.SERVICE_CLASS;
        lastReference = Integer.toUnsignedLong(reference);
    }

    void agree(int size, int slotCount) {
        segmentSize = size;
        maxSlots = slotCount;
    }

    /** Whether the trace holds the connect, and so the first transaction. */
    boolean seenWhole() {
        return connected;
    }

    boolean awaits() {
        int number = scene.message.get(SLOT);
        ObservedSlot slot = Rules.isValidSlot(number, slots.length) ? slots[number - 1] : null;
        return slot != null && slot.awaits();
    }

    Transaction begin() {
        count++;
        return new Transaction(count, log.part(PART, count), scene);
    }

    /** Where new data starts in its sender's stream. */
    long advance(End sender, int length) {
        if (sender == End.INITIATOR) {
            sentByClient += length;
            return sentByClient - length;
        }
        sentByServer += length;
        return sentByServer - length;
    }

    /** @param agreedIn the Connect Response whose limits hold for this message; 0 if none is known to */
    void onMessage(int agreedIn) {
        LastportMessage message = scene.message;
        int number = message.get(SLOT);
        if (!Rules.isValidSlot(number, agreedIn > 0 ? maxSlots : 255)) {
            scene.report(
                    LastportFindings.BAD_SLOT,
                    scene.title() + " uses slot " + number
                            + (agreedIn > 0 ? "; the association has " + Text.count(maxSlots, "slot") : ""),
                    agreedIn);
            return;
        }
        boolean resync = message.kind() == MessageKind.RESYNC_RESPONSE;
        if (!resync && !isPlaceable(agreedIn)) {
            return;
        }
        long reference = Integer.toUnsignedLong(message.get(REFERENCE));
        referencesVary |= lastReference >= 0 && reference != lastReference;
        lastReference = reference;
        if (slots.length < number) {
            slots = Arrays.copyOf(slots, Math.max(number, 2 * slots.length));
        }
        ObservedSlot slot = slots[number - 1];
        if (slot == null) {
            slot = new ObservedSlot(this, number);
            slots[number - 1] = slot;
            scene.made++;
        }
        slot.onMessage(agreedIn > 0);
        if (disk && !resync && message.get(SEGMENT) == 1 && scene.recorder.detailed()) {
            DiskTransactions.annotate(scene.step(), message);
        }
    }

    /**
     * Reports what is missing from the tries still in view. True if a transaction ran out of tries.
     *
     * @param over whether the association has ended, and not merely the trace
     */
    boolean judgeAll(boolean over) {
        ObservedTry worst = null;
        for (ObservedSlot slot : slots) {
            ObservedTry failed = slot == null ? null : slot.judgeAll(over);
            worst = worst == null ? failed : worst;
        }
        open = over ? 0 : open;
        if (worst != null) {
            Transaction transaction = worst.transaction();
            String why = "Transaction " + transaction.number + " was tried " + transaction.tries
                    + " times without a whole response";
            scene.recorder.report(worst.firstFrame(), LastportFindings.RETRIES_USED_UP, why, transaction.firstFrame);
            log.verdict(why, transaction.firstFrame, worst.firstFrame());
        }
        return worst != null;
    }

    void clear() {
        slots = NO_SLOTS;
    }

    private boolean isPlaceable(int agreedIn) {
        LastportMessage message = scene.message;
        int segment = message.get(SEGMENT);
        int segments = message.get(SEGMENTS);
        int length = message.dataLength();
        if (!Rules.isValidSegment(segment, segments)) {
            scene.report(LastportFindings.BAD_SEGMENT, scene.title() + " is segment " + segment + " of " + segments);
            return false;
        }
        if (agreedIn == 0) {
            segmentSize = segment < segments ? length : segmentSize;
        } else if (!Rules.isValidLength(segment, segments, length, segmentSize)) {
            scene.report(
                    LastportFindings.SEGMENT_SIZE,
                    "Segment " + segment + " of " + segments + " has " + Text.count(length, "byte")
                            + "; the association agreed on " + segmentSize,
                    agreedIn);
        }
        return true;
    }
}

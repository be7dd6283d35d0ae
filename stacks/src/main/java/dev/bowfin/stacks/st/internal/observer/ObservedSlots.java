package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.HEADER_LENGTH;
import static dev.bowfin.dissectors.st.internal.StFields.NO_SLOT_ACCOUNTING;
import static dev.bowfin.dissectors.st.internal.StFields.SEND_STATE;
import static dev.bowfin.dissectors.st.internal.StFields.SLOTS;
import static dev.bowfin.dissectors.st.internal.StFields.SYNC;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.observe.Variable;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.StFindings;
import dev.bowfin.stacks.st.internal.StVariables;
import java.util.Arrays;

/** One end's Slots as its peer has to count them (5.2.5), and the peer's solicitations of their state. */
final class ObservedSlots {
    private static final int REMEMBERED = 32;
    private static final long UNKNOWN = Long.MIN_VALUE;
    private static final long[] NO_RING = {};

    private final Scene scene;
    private int offered = -1;
    private long used;
    private long limit = UNKNOWN;
    private int limitFrame;
    private boolean warned;
    private long latestHeader;

    /** The latest solicitations, in a ring of pairs: Sync with the frame, and the Slots used by then. */
    private long[] ring = NO_RING;

    private int solicitations;

    ObservedSlots(Scene scene) {
        this.scene = scene;
    }

    void open(int slots) {
        offered = slots == NO_SLOT_ACCOUNTING ? -1 : slots;
        limit = offered < 0 ? UNKNOWN : used + slots;
        limitFrame = scene.frame();
    }

    /** Charges the operation in hand, unless it is a copy of the one before. */
    void charge() {
        Message message = scene.message;
        Bytes header = message.bytes();
        if (!Rules.usesSlot(header)) {
            return;
        }
        long fingerprint = 0;
        for (int at = 0; at < HEADER_LENGTH; at += Long.BYTES) {
            fingerprint = 0x100000001B3L * fingerprint + header.u64(at);
        }
        if (fingerprint == latestHeader) {
            return;
        }
        latestHeader = fingerprint;
        used++;
        Operation operation = message.operation();
        if (operation == Operation.REQUEST_STATE || (operation == Operation.DATA && message.has(SEND_STATE))) {
            remember(message.get(SYNC));
        }
        if (limit == UNKNOWN || used < limit || warned || Rules.mayUseReserve(operation)) {
            return;
        }
        warned = used > limit;
        scene.report(
                warned ? StFindings.SLOTS_EXCEEDED : StFindings.SLOT_RESERVE,
                operation + (warned ? " is sent with no Slot left" : " takes the last Slot")
                        + " of those that the peer reported",
                limitFrame);
    }

    /** Takes the Request_State_Response in hand, and returns the frame that solicited it; 0 if that is not known. */
    int update() {
        long sync = scene.message.get(SYNC);
        int slots = scene.message.getInt(SLOTS);
        for (int back = 1; back <= Math.min(solicitations, REMEMBERED); back++) {
            int at = 2 * ((solicitations - back) % REMEMBERED);
            if (ring[at] >>> Integer.SIZE == sync) {
                int frame = (int) ring[at];
                if (slots != NO_SLOT_ACCOUNTING && (frame > limitFrame || ring[at + 1] + slots > limit)) {
                    limit = ring[at + 1] + slots;
                    limitFrame = scene.frame();
                    offered = Math.max(offered, slots);
                    warned = false;
                }
                return frame;
            }
        }
        limit = UNKNOWN;
        return 0;
    }

    private void remember(long sync) {
        int at = 2 * (solicitations++ % REMEMBERED);
        if (at == ring.length) {
            ring = Arrays.copyOf(ring, Math.min(2 * REMEMBERED, 4 * at + 4));
        }
        ring[at] = sync << Integer.SIZE | scene.frame();
        ring[at + 1] = used;
    }

    void inspect(Variable.Values out) {
        if (limit != UNKNOWN) {
            out.set(StVariables.SLOTS_FREE, Math.max(0, limit - used));
            out.set(StVariables.SLOTS_IN_USE, Math.max(0, offered - (limit - used)));
        }
    }
}

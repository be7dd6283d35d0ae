package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.HEADER_LENGTH;
import static dev.bowfin.dissectors.st.internal.StFields.NO_SLOT_ACCOUNTING;
import static dev.bowfin.dissectors.st.internal.StFields.SLOTS;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.observe.Claim;
import dev.bowfin.stacks.observe.Variable;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.StFindings;
import dev.bowfin.stacks.st.internal.StVariables;
import org.jspecify.annotations.Nullable;

/** One end's Slots as its peer has to count them (5.2.5). */
final class ObservedSlots {
    private static final long UNKNOWN = Long.MIN_VALUE;

    private final ObservedEnd end;
    private final Scene scene;
    private int offered = -1;
    private long used;
    private long limit = UNKNOWN;
    private int limitFrame;

    /** The frame of the request whose answer set the limit. */
    private int askedIn;

    private boolean warned;
    private long latestHeader;

    /** An operation beyond the limit, which a response that is still outstanding may yet excuse; null if none. */
    private @Nullable Overdraft overdraft;

    private record Overdraft(Claim claim, Solicitations.Solicitation outstanding, long used, long time) {}

    ObservedSlots(ObservedEnd end) {
        this.end = end;
        this.scene = end.connection.scene;
    }

    void open(int slots) {
        offered = slots == NO_SLOT_ACCOUNTING ? -1 : slots;
        limit = offered < 0 ? UNKNOWN : used + slots;
        limitFrame = scene.frame();
    }

    /** Whether the operation in hand would take the reserve, as far as the trace shows. */
    private boolean exhausted() {
        return limit != UNKNOWN
                && used + 1 >= limit
                && !warned
                && Rules.usesSlot(scene.message.bytes())
                && !Rules.mayUseReserve(scene.message.operation());
    }

    /** Whether the operation in hand may have been waiting for a Slot until a moment ago. */
    boolean justFreed() {
        return askedIn != 0
                && Rules.usesSlot(scene.message.bytes())
                && scene.time() - scene.recorder.time(limitFrame) < Scene.PROMPT;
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
        if (exhausted()) {
            accuse();
        }
        used++;
        if (Solicitations.solicits(message) && end.solicitations.add(used)) {
            scene.novel(message.operation() == Operation.REQUEST_STATE ? 0 : -1);
        }
    }

    /** Takes the Request_State_Response in hand, given the latest request that it can answer. */
    void update(Solicitations.@Nullable Solicitation asked) {
        int slots = scene.message.getInt(SLOTS);
        if (overdraft != null && overdraft.outstanding == asked) {
            // Skew may have put the response after an operation that it allowed.
            if (asked.slotsUsed + slots <= overdraft.used + 1 || scene.time() - overdraft.time >= Scene.PROMPT) {
                hold(overdraft.claim);
            } else {
                end.peer().duties.omitted(Duty.AWAIT_SLOTS, scene.frame());
            }
            overdraft = null;
        } else if (asked != null) {
            end.peer().duties.kept(Duty.AWAIT_SLOTS);
        }
        if (asked == null) {
            limit = end.solicitations.isLateCopy() ? limit : UNKNOWN;
        } else if (slots != NO_SLOT_ACCOUNTING && (asked.frame > limitFrame || asked.slotsUsed + slots > limit)) {
            limit = asked.slotsUsed + slots;
            limitFrame = scene.frame();
            askedIn = asked.frame;
            offered = Math.max(offered, slots);
            warned = false;
        }
    }

    /** The operation in hand was overtaken, so it may have been sent before the request that set the limit. */
    void overtaken() {
        limit = askedIn == 0 ? limit : UNKNOWN;
    }

    void inspect(Variable.Values out) {
        if (limit != UNKNOWN && !end.connection.lacking()) {
            out.set(StVariables.SLOTS_FREE, Math.max(0, limit - used));
            out.set(StVariables.SLOTS_IN_USE, Math.max(0, offered - (limit - used)));
        }
    }

    /** While a request is outstanding, the capture may have missed a response that freed Slots. */
    private void accuse() {
        warned = used >= limit;
        if (end.connection.jumbled()) {
            return;
        }
        Claim claim = end.connection.log.claim(
                scene.frame(),
                warned ? StFindings.SLOTS_EXCEEDED : StFindings.SLOT_RESERVE,
                end.peer().role,
                scene.message.operation() + (warned ? " is sent with no Slot left" : " takes the last Slot")
                        + " of those that the peer reported",
                limitFrame);
        Solicitations.Solicitation outstanding = end.solicitations.outstanding(askedIn);
        if (outstanding != null) {
            overdraft = new Overdraft(claim, outstanding, used, scene.time());
        } else {
            hold(claim);
        }
    }

    private void hold(Claim claim) {
        end.connection
                .suspicions()
                .add(claim.warnUnlessMissed(end.role, limitFrame), Suspicions.Weight.WEAK, end.peer(), end);
    }
}

package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.CHANNEL;
import static dev.bowfin.dissectors.st.internal.StFields.D_ID;
import static dev.bowfin.dissectors.st.internal.StFields.NONE;
import static dev.bowfin.dissectors.st.internal.StFields.S_ID;
import static dev.bowfin.dissectors.st.internal.StFields.T_LEN;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.observe.Traffic;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.StFindings;
import org.jspecify.annotations.Nullable;

/** Leads each operation outside table 4 to the sequence that it names, and starts the sequences. */
final class SequenceIndex {
    private static final IdSeries.Kind[] NAMING = {
        IdSeries.Kind.R_ID, IdSeries.Kind.I_ID, IdSeries.Kind.GET_ID, IdSeries.Kind.FETCH_ID
    };

    private final Scene scene;
    private final Message message;
    private final Orphans orphans;

    SequenceIndex(Scene scene) {
        this.scene = scene;
        this.message = scene.message;
        this.orphans = new Orphans(scene);
    }

    /** Whether an operation starts a Write, a Read or a region, unless it is the echo of a Read whose I-id is 0. */
    static boolean isRequest(Message message) {
        return switch (message.operation()) {
            case REQUEST_TO_RECEIVE, REQUEST_MEMORY_REGION -> true;
            case REQUEST_TO_SEND -> !message.has(D_ID);
            default -> false;
        };
    }

    /**
     * The sequence that D_id of the operation in hand names. An end may draw each kind of identifier from a series of
     * its own, so one value can name several.
     */
    @Nullable
    ObservedSequence find(ObservedEnd sender) {
        EndSequences named = sender.peer().sequences;
        long id = message.get(D_ID);
        if (isRequest(message)) {
            return message.operation() == Operation.REQUEST_TO_SEND
                            && named.get(IdSeries.Kind.I_ID, 0) instanceof ObservedTransfer read
                            && read.isEchoedBy(sender)
                    ? read
                    : null;
        }
        if (id == NONE && message.operation() == Operation.REQUEST_STATE) {
            return null;
        }
        ObservedSequence best = null;
        int most = -1;
        for (int i = 0; i < NAMING.length && most < ObservedSequence.PERFECT; i++) {
            ObservedSequence candidate = named.get(NAMING[i], id);
            int suitability = candidate == null ? -1 : candidate.suitability(sender);
            boolean newer = best != null && candidate != null && candidate.lastTime > best.lastTime;
            if (suitability > most || (suitability == most && newer)) {
                most = suitability;
                best = candidate;
            }
        }
        return best;
    }

    /** @param found what {@link #find} gave */
    void take(ObservedEnd sender, @Nullable ObservedSequence found) {
        Operation operation = message.operation();
        ObservedSequence sequence = found == null || found.standsAside(sender) ? null : found;
        if (operation == Operation.REQUEST_STATE || operation == Operation.REQUEST_STATE_RESPONSE) {
            takeState(sender, sequence == null || sequence.suitability(sender) == 0 ? null : sequence);
        } else if (sequence == null && isRequest(message)) {
            takeRequest(sender);
        } else if (sequence != null && sequence.suitability(sender) != 0) {
            sequence.take(sender, null);
        } else if (sequence != null && sequence.isNamedBy(sender)) {
            sequence.attend();
            sender.discarded(scene.frame());
            scene.report(
                    StFindings.UNEXPECTED_OPCODE,
                    sender,
                    operation + " from the " + sender.role.word() + " has no place in this " + sequence.noun(),
                    sequence.firstFrame);
        } else {
            sequence = orphans.adopt(sender, sequence);
            if (sequence != null) {
                sequence.take(sender, null);
            }
        }
    }

    /** Data that fails its checksum starts nothing, but its bytes may be the only copy that the trace has. */
    void takeCorrupt(ObservedEnd sender) {
        ObservedSequence sequence = message.operation() == Operation.DATA ? find(sender) : null;
        if (sequence != null && sequence.suitability(sender) >= ObservedSequence.CERTAIN) {
            sequence.takeOwn(sender);
        }
    }

    private void takeRequest(ObservedEnd sender) {
        Operation operation = message.operation();
        long id = message.get(S_ID);
        ObservedSequence before = sender.sequences.get(IdSeries.Kind.I_ID, id);
        // An intermediate device may lower Max_Block on one path and not on another.
        if (before != null && (before.request.first() == 0 || scene.repeats(before.request.first(), T_LEN))) {
            before.requestedAgain();
            return;
        }
        boolean region = operation == Operation.REQUEST_MEMORY_REGION;
        scene.audit.newId(sender, IdSeries.Kind.I_ID, id, before, region);
        if (!message.has(CHANNEL)) {
            scene.report(StFindings.BAD_CHANNEL, sender, operation + " names Data Channel 0");
        }
        long length = Rules.length(message.bytes());
        ObservedSequence sequence = scene.sequences.add(
                region
                        ? new ObservedRegion(sender, id, length)
                        : new ObservedTransfer(sender, id, operation == Operation.REQUEST_TO_RECEIVE, length));
        sequence.name(sender, id);
        sequence.takeRequest();
        if (operation != Operation.REQUEST_TO_RECEIVE) {
            sender.sequences.requested(sequence);
            sender.sequences.writes |= !region;
        }
    }

    private void takeState(ObservedEnd sender, @Nullable ObservedSequence named) {
        boolean slotsOnly = named == null && Rules.aboutSlotsOnly(message.bytes());
        Solicitations.Solicitation asked = null;
        if (message.operation() == Operation.REQUEST_STATE_RESPONSE) {
            Solicitations.Solicitation latest = sender.solicitations.latestAnswered();
            asked = sender.solicitations.answer(latest);
            sender.slots.update(latest);
            if (asked != null && asked.certain && asked.slotsOnly && !slotsOnly && named == null) {
                String text = "Request_State_Response has D_id " + message.get(D_ID)
                        + " where the request for Slot state had " + Text.hex(asked.id, 8);
                sender.suspect(
                        Suspicions.Weight.STRONG, scene.frame(), StFindings.WRONG_ID, text, sender.peer(), asked.frame);
                return;
            }
        } else if (slotsOnly && message.get(D_ID) != NONE) {
            scene.report(StFindings.SHORT_SLOT_ID, "Request_State asks for Slot state with D_id 0xFFFF");
        }
        ObservedSequence sequence = named != null || slotsOnly ? named : orphans.bySender(sender);
        boolean quiet = sequence == null && sender.blocksExposed + sender.peer().blocksExposed == 0;
        scene.step().traffic(quiet ? Traffic.IDLE : Traffic.DATA);
        if (message.operation() == Operation.REQUEST_STATE && (sequence == null || sequence.mayBeAskedAbout(sender))) {
            sender.peer().solicitations.owe();
        }
        if (sequence != null) {
            sequence.take(sender, asked);
        }
    }
}

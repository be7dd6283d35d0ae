package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.CHANNEL;
import static dev.bowfin.dissectors.st.internal.StFields.CKSUM;
import static dev.bowfin.dissectors.st.internal.StFields.D_ID;
import static dev.bowfin.dissectors.st.internal.StFields.NONE;
import static dev.bowfin.dissectors.st.internal.StFields.STU_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.SYNC;
import static dev.bowfin.dissectors.st.internal.StFields.S_ID;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.observe.Traffic;
import dev.bowfin.stacks.st.internal.Attributes;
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

    SequenceIndex(Scene scene) {
        this.scene = scene;
        this.message = scene.message;
    }

    void take(ObservedEnd sender) {
        switch (message.operation()) {
            case REQUEST_TO_RECEIVE, REQUEST_MEMORY_REGION -> takeRequest(sender);
            case REQUEST_TO_SEND -> {
                if (message.has(D_ID)
                        || (sender.peer().sequence(IdSeries.Kind.I_ID, 0) instanceof ObservedTransfer read
                                && read.awaitsEcho())) {
                    takeNamed(sender);
                } else {
                    takeRequest(sender);
                }
            }
            case REQUEST_STATE, REQUEST_STATE_RESPONSE -> takeState(sender);
            case DATA -> takeData(sender);
            default -> takeNamed(sender);
        }
    }

    private void takeData(ObservedEnd sender) {
        scene.step().traffic(Traffic.DATA);
        sender.sendsUnsealed |= !message.has(CKSUM);
        if (!legalStu(sender.peer())) {
            return;
        }
        ObservedBlock block = message.has(STU_NUM) ? sender.sameBlock(message) : null;
        if (block != null) {
            block.takeFurtherData();
        } else {
            takeNamed(sender);
        }
    }

    private boolean legalStu(ObservedEnd receiver) {
        int length = message.payloadLength();
        Attributes attributes = receiver.attributes;
        if (attributes != null && !attributes.admitsStu(length)) {
            scene.report(
                    StFindings.ILLEGAL_STU_SIZE,
                    "An STU of " + Text.count(length, "byte") + " exceeds the receiver's Max_STU of 2^"
                            + attributes.maxStu(),
                    receiver.setUpFrame);
            return false;
        }
        if (length > 1L << Rules.channelLimit(message.get(CHANNEL))) {
            scene.report(
                    StFindings.ILLEGAL_STU_SIZE,
                    "An STU of " + Text.count(length, "byte") + " is too large for Data Channel "
                            + message.get(CHANNEL));
        }
        return true;
    }

    private void takeRequest(ObservedEnd sender) {
        long id = message.get(S_ID);
        ObservedSequence before = sender.sequence(IdSeries.Kind.I_ID, id);
        if (before != null && (before.request.first() == 0 || scene.repeats(before.request.first()))) {
            before.requestedAgain();
            return;
        }
        scene.audit.newId(sender, IdSeries.Kind.I_ID, id, before, before == null && !sender.connection.fullyKnown);
        if (!message.has(CHANNEL)) {
            scene.report(StFindings.BAD_CHANNEL, message.operation() + " names Data Channel 0");
        }
        ObservedSequence sequence = scene.sequences.add(
                message.operation() == Operation.REQUEST_MEMORY_REGION
                        ? new ObservedRegion(sender, id, Rules.length(message.bytes()))
                        : new ObservedTransfer(
                                sender,
                                id,
                                message.operation() == Operation.REQUEST_TO_RECEIVE,
                                Rules.length(message.bytes())));
        sequence.name(sender, id);
        sequence.touch();
        sequence.request.request();
        if (message.operation() == Operation.REQUEST_TO_SEND) {
            ((ObservedTransfer) sequence).terms.takeRequest();
        }
    }

    private void takeState(ObservedEnd sender) {
        ObservedSequence sequence = message.get(D_ID) == NONE ? null : find(sender);
        boolean response = message.operation() == Operation.REQUEST_STATE_RESPONSE;
        if (response) {
            int solicitation = sender.slots.update();
            scene.step().answers(solicitation);
            if (solicitation == 0) {
                checkAnswerToInvalid(sender, message.get(SYNC));
            }
        }
        boolean quiet = sequence == null && sender.blocksExposed + sender.peer().blocksExposed == 0;
        scene.step().traffic(quiet ? Traffic.IDLE : Traffic.DATA);
        if (sequence != null) {
            sequence.take(sender);
        } else if (!response && message.get(D_ID) != NONE && Rules.aboutSlotsOnly(message.bytes())) {
            scene.report(StFindings.SHORT_SLOT_ID, "Request_State asks for Slot state with D_id 0xFFFF");
        }
    }

    private void takeNamed(ObservedEnd sender) {
        ObservedSequence sequence = find(sender);
        if (sequence == null
                || (sequence.suitability(sender) == 0
                        && (sequence.request.first() == 0 || !sender.connection.fullyKnown))) {
            sequence = adopt(sender);
        } else if (sequence.suitability(sender) == 0) {
            sequence.touch();
            scene.report(
                    StFindings.UNEXPECTED_OPCODE,
                    message.operation() + " from the " + sender.role.word() + " has no place in this "
                            + sequence.noun(),
                    sequence.firstFrame);
            return;
        }
        if (sequence != null) {
            sequence.take(sender);
        }
    }

    /** An end may draw each kind of identifier from a series of its own, so one value can name several sequences. */
    private @Nullable ObservedSequence find(ObservedEnd sender) {
        ObservedEnd receiver = sender.peer();
        long id = message.get(D_ID);
        ObservedSequence best = null;
        int most = -1;
        for (int i = 0; i < NAMING.length && most < ObservedSequence.PERFECT; i++) {
            ObservedSequence candidate = receiver.sequence(NAMING[i], id);
            int suitability = candidate == null ? -1 : candidate.suitability(sender);
            boolean newer = best != null && candidate != null && candidate.lastTime > best.lastTime;
            if (suitability > most || (suitability == most && newer)) {
                most = suitability;
                best = candidate;
            }
        }
        return best;
    }

    /** Starts a sequence whose request the trace lacks. Whether D_id was invalid shows by whether its owner ever uses it. */
    private @Nullable ObservedSequence adopt(ObservedEnd sender) {
        ObservedEnd receiver = sender.peer();
        Operation operation = message.operation();
        long id = message.get(D_ID);
        boolean excused = operation != Operation.DATA && checkAnswerToInvalid(sender, id);
        ObservedSequence sequence = switch (operation) {
            case MEMORY_REGION_AVAILABLE -> new ObservedRegion(receiver, id, ObservedEnd.UNKNOWN);
            case GET, FETCH_OP, FETCH_OP_COMPLETE -> new ObservedRegion(sender, id, ObservedEnd.UNKNOWN);
            case REQUEST_TO_SEND -> new ObservedTransfer(receiver, id, true, Rules.length(message.bytes()));
            case DATA -> new ObservedTransfer(sender, id, false, ObservedEnd.UNKNOWN);
            case CLEAR_TO_SEND ->
                findBySender(sender) instanceof ObservedTransfer known && known.awaitsId(receiver)
                        ? known
                        : new ObservedTransfer(receiver, id, false, ObservedEnd.UNKNOWN);
            default -> null;
        };
        String text = operation + " has D_id " + id + ", which the " + receiver.role.word() + " has not given out";
        if (sequence == null) {
            // These end a sequence, so nothing later could tell a capture's gap from a wrong identifier.
            if (sender.connection.fullyKnown && !excused) {
                scene.report(StFindings.INVALID_D_ID.as(Severity.WARNING), text + " in this trace");
            }
            return null;
        }
        sequence.name(receiver, id);
        if (sequence.firstFrame == scene.frame()) {
            scene.sequences.add(sequence);
            if (operation == Operation.DATA
                    && findBySender(sender) instanceof ObservedRegion
                    && ObservedBlock.credible(message, sender)) {
                scene.report(
                        StFindings.INVALID_D_ID.as(Severity.WARNING),
                        "Data answers a Get or FetchOp " + id + " that the trace lacks");
            } else if (sender.connection.fullyKnown && !excused) {
                sequence.doubt(receiver, text);
            }
        }
        return sequence;
    }

    private @Nullable ObservedSequence findBySender(ObservedEnd sender) {
        return sender.sequence(IdSeries.Kind.R_ID, message.get(S_ID));
    }

    /** Rule 13: whether the answer in hand, which fits no valid request, fits an invalid one. */
    private boolean checkAnswerToInvalid(ObservedEnd sender, long echo) {
        if (sender.invalidFrame == 0 || sender.invalidEcho != echo) {
            return false;
        }
        scene.report(
                sender.setUpFrame == 0 ? StFindings.ALIAS_ACCEPTED.as(Severity.WARNING) : StFindings.ALIAS_ACCEPTED,
                message.operation() + " answers an operation that should have been discarded for its Key or Port",
                sender.invalidFrame);
        sender.invalidFrame = 0;
        return true;
    }
}

package dev.bowfin.stacks.lastport.internal.observer;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.DISCONNECT_REASON;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.DST_CIRCUIT;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.REQUEST_SEQUENCE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SEQUENCE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SLOT;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SRC_ASB;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SRC_CIRCUIT;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.dissectors.lastport.internal.MessageKind;
import dev.bowfin.stacks.lastport.internal.Rules;
import dev.bowfin.stacks.observe.End;
import java.util.function.BooleanSupplier;

/**
 * Finds the messages that skew has put ahead of what they answer. It changes nothing, so that such a message can be
 * looked at again after its cause.
 */
final class Causes {
    private final Scene scene;
    private final LastportMessage later = new LastportMessage();
    /** Either end may close by itself, so two closes that cross are taken for skew only if the trace has shown some. */
    private boolean skewed;

    Causes(Scene scene) {
        this.scene = scene;
    }

    /** Whether the message in view must wait for one from its receiver. */
    boolean awaited(ObservedNode from, ObservedNode to) {
        LastportMessage message = scene.message;
        MessageKind kind = message.kind();
        if (kind == MessageKind.SOLICIT_RESPONSE) {
            return !to.solicits.knows(message.get(REQUEST_SEQUENCE))
                    && awaits(MessageKind.SOLICIT_REQUEST, () -> same(REQUEST_SEQUENCE));
        }
        if (kind.isSolicitation() || kind == MessageKind.LOOP) {
            return false;
        }
        ObservedCircuit circuit = from.circuitWith(to);
        if (circuit == null) {
            return kind == MessageKind.STACK && awaitsStart();
        }
        ObservedCircuit.Side sender = circuit.sideOf(from);
        return switch (kind) {
            // Only a user's Stop can come before a new Start; any other would answer it.
            case START ->
                circuit.isRunning()
                        && circuit.associations.anyClosing()
                        && awaits(MessageKind.STOP, () -> later.stopReason() == Rules.STOP_BY_USER);
            case STACK -> !circuit.expectsStack(sender) && awaitsStart();
            case STOP ->
                skewed
                        && circuit.isRunning()
                        && message.stopReason() == Rules.STOP_BY_USER
                        && circuit.associations.awaitsFarewellFor(sender)
                        && awaits(MessageKind.DISCONNECT_RESPONSE, () -> true);
            default ->
                circuit.lacksStack()
                        ? awaits(MessageKind.STACK, () -> later.get(SRC_CIRCUIT) == message.get(DST_CIRCUIT))
                        : awaitedOn(circuit.associations, sender);
        };
    }

    private boolean awaitedOn(AssociationIndex index, ObservedCircuit.Side sender) {
        ObservedAssociation association = index.find(sender);
        LastportMessage message = scene.message;
        MessageKind kind = message.kind();
        if (kind == MessageKind.CONNECT_REQUEST) {
            return false;
        }
        if (association == null || association.beginsAgain()) {
            BooleanSupplier givesId = () -> later.get(SRC_ASB) == message.dstAsb();
            if (kind.isRunRequest()) {
                // The answer to a connect that has yet to be sent is no cause, though it may give the same id out
                // again.
                return awaits(
                        MessageKind.CONNECT_RESPONSE,
                        () -> givesId.getAsBoolean() && index.isConnecting(sender, later.dstAsb()));
            }
            return kind != MessageKind.DATA_RESPONSE
                    && kind != MessageKind.RESYNC_RESPONSE
                    && awaits(MessageKind.CONNECT_REQUEST, givesId);
        }
        return switch (kind) {
            case DATA_REQUEST -> {
                ObservedTry before = association.transactions.unansweredBefore();
                yield before != null && awaits(MessageKind.DATA_RESPONSE, () -> completes(association, before));
            }
            case DATA_RESPONSE, RESYNC_RESPONSE ->
                association.transactions.lacksRequest()
                        && awaits(
                                MessageKind.DATA_REQUEST,
                                () -> same(SLOT) && same(SEQUENCE) && isFor(association, End.RESPONDER));
            case DISCONNECT_RESPONSE ->
                skewed
                        && association.isOpen()
                        && awaits(
                                MessageKind.DISCONNECT_REQUEST,
                                () -> same(DISCONNECT_REASON) && isFor(association, End.RESPONDER));
            default -> false;
        };
    }

    private boolean completes(ObservedAssociation association, ObservedTry attempt) {
        return same(SLOT)
                && later.sequence() == attempt.sequence
                && !attempt.response.has(later.segment())
                && isFor(association, End.INITIATOR);
    }

    private boolean isFor(ObservedAssociation association, End receiver) {
        return association.id(receiver) < 0 || association.id(receiver) == later.dstAsb();
    }

    private boolean awaitsStart() {
        return awaits(MessageKind.START, () -> later.get(SRC_CIRCUIT) == scene.message.get(DST_CIRCUIT));
    }

    private boolean same(Field field) {
        return later.get(field) == scene.message.get(field);
    }

    private boolean awaits(MessageKind kind, BooleanSupplier fits) {
        boolean found = scene.step()
                .awaits(sighting -> sighting.layer().fault() == null
                        && later.wrapSound(sighting.bytes())
                        && later.kind() == kind
                        && fits.getAsBoolean());
        skewed |= found;
        return found;
    }
}

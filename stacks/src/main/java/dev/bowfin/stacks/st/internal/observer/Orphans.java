package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.B_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.CKSUM;
import static dev.bowfin.dissectors.st.internal.StFields.D_ID;
import static dev.bowfin.dissectors.st.internal.StFields.S_ID;

import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.observe.Claim;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.StFindings;
import org.jspecify.annotations.Nullable;

/**
 * Finds a place for an operation whose D_id names no sequence that it fits. Either the trace lacks the operation that
 * gave the identifier, or the identifier is wrong. Which it is shows by whether its supposed owner ever uses it.
 */
final class Orphans {
    private final Scene scene;
    private final Message message;

    Orphans(Scene scene) {
        this.scene = scene;
        this.message = scene.message;
    }

    /**
     * The sequence that S_id of the operation in hand names, which takes D_id for the receiver's identifier. Null if
     * there is none, or the receiver knows it by another identifier.
     */
    @Nullable
    ObservedSequence bySender(ObservedEnd sender) {
        ObservedSequence known = namedBySender(sender);
        ObservedEnd receiver = sender.peer();
        if (known == null) {
            return null;
        }
        if (known.idAt(receiver) == ObservedEnd.UNKNOWN) {
            known.learnReceiverId(receiver);
            return known;
        }
        known.attend();
        sender.discarded(scene.frame());
        // A Request_State may ask after any identifier, and then gets the answer that it is unknown (6.2.1).
        sender.suspect(
                message.operation() == Operation.REQUEST_STATE ? Suspicions.Weight.WEAK : Suspicions.Weight.STRONG,
                scene.frame(),
                StFindings.INVALID_D_ID,
                message.operation() + " has D_id " + message.get(D_ID) + "; the " + receiver.role.word() + " gave this "
                        + known.noun() + " the identifier " + known.idAt(receiver),
                receiver,
                known.firstFrame);
        return null;
    }

    /**
     * The sequence to go on with; null if there is none.
     *
     * @param misfit a sequence that D_id names, in which the operation has no place
     */
    @Nullable
    ObservedSequence adopt(ObservedEnd sender, @Nullable ObservedSequence misfit) {
        Operation operation = message.operation();
        ObservedEnd receiver = sender.peer();
        long id = message.get(D_ID);
        if (operation == Operation.DATA) {
            return adoptData(sender, misfit != null);
        }
        if (ObservedSequence.namesSender(operation) && namedBySender(sender) != null) {
            return bySender(sender);
        }
        boolean excused = sender.answersInvalid(id);
        ObservedSequence sequence = switch (operation) {
            case MEMORY_REGION_AVAILABLE -> new ObservedRegion(receiver, id, ObservedEnd.UNKNOWN);
            case REQUEST_TO_SEND -> new ObservedTransfer(receiver, id, true, Rules.length(message.bytes()));
            case CLEAR_TO_SEND -> new ObservedTransfer(receiver, id, false, ObservedEnd.UNKNOWN);
            case GET, FETCH_OP, FETCH_OP_COMPLETE -> {
                ObservedSequence asked = sender.sequences.oldestUnanswered(ObservedRegion.class);
                yield asked != null ? asked : new ObservedRegion(sender, id, ObservedEnd.UNKNOWN);
            }
            default -> null;
        };
        if (sequence != null && sequence.firstFrame != scene.frame()) {
            sequence.presume(receiver, id);
            return sequence;
        }
        Claim claim = null;
        if (operation == Operation.END_ACK && !excused) {
            receiver.missedSinceSetUp();
        } else if (sequence != null && misfit != null && isOfAnotherKind(misfit, sender)) {
            String text = operation + " has no place in the " + misfit.noun() + " that its D_id names";
            claim = sender.suspect(
                    Suspicions.Weight.STRONG_ONCE_HEARD,
                    scene.frame(),
                    StFindings.UNEXPECTED_OPCODE,
                    text,
                    receiver,
                    misfit.firstFrame);
        } else if (!excused) {
            claim = suspect(sender, aimsAtKnownPlace(sender));
        }
        return sequence == null ? null : keep(sequence, receiver, claim);
    }

    private @Nullable ObservedSequence adoptData(ObservedEnd sender, boolean misfit) {
        ObservedEnd receiver = sender.peer();
        long id = message.get(D_ID);
        if (message.has(CKSUM)
                && message.whole()
                && !sender.sendsUnsealed
                && sender.setUpFrame != 0
                && !message.provenSound()
                && !message.padded()) {
            // Its sender seals each operation, so the header is probably damaged.
            scene.report(
                    StFindings.UNVERIFIABLE,
                    "Data names no known sequence, and its checksum is not right for itself alone");
            return null;
        }
        boolean misnamed = aimsAtKnownPlace(sender);
        if (!misnamed
                && !message.has(B_NUM)
                && message.has(S_ID)
                && sender.sequences.get(IdSeries.Kind.R_ID, message.get(S_ID)) instanceof ObservedRegion region) {
            receiver.missed(region.firstFrame);
            return keep(new ObservedAccess(region, id), receiver, null);
        }
        ObservedSequence asked = misnamed ? null : sender.sequences.oldestUnanswered(ObservedSequence.class);
        if (asked != null) {
            sender.answersInvalid(id);
            asked.presume(receiver, id);
            return asked;
        }
        Claim claim = sender.answersInvalid(id) ? null : suspect(sender, misnamed || misfit);
        return keep(new ObservedTransfer(sender, id, false, ObservedEnd.UNKNOWN), receiver, claim);
    }

    private ObservedSequence keep(ObservedSequence sequence, ObservedEnd owner, @Nullable Claim claim) {
        scene.sequences.add(sequence).name(owner, message.get(D_ID));
        sequence.doubt(owner, claim);
        return sequence;
    }

    /** Whether the operation in hand goes to memory that its receiver has exposed under another identifier. */
    private boolean aimsAtKnownPlace(ObservedEnd sender) {
        ObservedSequence target = sender.peer().sequences.latestTarget;
        return target != null && target.awaits(sender);
    }

    /** Whether the trace shows for certain what a sequence is. One that the receiver asked for must still await its answer. */
    private static boolean isOfAnotherKind(ObservedSequence misfit, ObservedEnd sender) {
        return sender.connection.fullyKnown
                && misfit.request.first() != 0
                && !misfit.presumed
                && (misfit.initiator == sender ? misfit.granted() : misfit.unanswered());
    }

    /** Whether the operation in hand is of a kind that answers a request, while its receiver awaits such an answer. */
    private boolean isAwaited(ObservedEnd receiver) {
        Class<? extends ObservedSequence> kind = switch (message.operation()) {
            case CLEAR_TO_SEND -> ObservedTransfer.class;
            case MEMORY_REGION_AVAILABLE -> ObservedRegion.class;
            case REQUEST_ANSWER -> ObservedSequence.class;
            default -> null;
        };
        return kind != null && receiver.sequences.oldestUnanswered(kind) != null;
    }

    private @Nullable Claim suspect(ObservedEnd sender, boolean strong) {
        ObservedEnd receiver = sender.peer();
        if (!sender.connection.fullyKnown) {
            return null;
        }
        String text = message.operation() + " has D_id " + message.get(D_ID) + ", which the " + receiver.role.word()
                + " is not seen to give out";
        if (strong) {
            sender.discarded(scene.frame());
        }
        if (!sender.vouchesFor(message)) {
            if (strong) {
                scene.report(StFindings.INVALID_D_ID.as(Severity.WARNING), text);
            }
            return null;
        }
        if (!strong && !isAwaited(receiver)) {
            // One burst of missed frames would explain it, so the trace cannot tell whose fault it is.
            int start = sender.connection.startFrame();
            Claim claim = sender.connection
                    .log
                    .claim(
                            scene.frame(),
                            StFindings.INVALID_D_ID,
                            null,
                            text + ", unless the capture missed that",
                            start)
                    .warnUnlessMissed(receiver.role, start);
            sender.connection.suspicions().add(claim, Suspicions.Weight.WEAK, sender, receiver);
            return claim;
        }
        return sender.suspect(
                strong ? Suspicions.Weight.STRONG_ONCE_HEARD : Suspicions.Weight.WEAK,
                scene.frame(),
                StFindings.INVALID_D_ID,
                text,
                receiver,
                strong ? scene.frame() : sender.connection.startFrame());
    }

    private @Nullable ObservedSequence namedBySender(ObservedEnd sender) {
        for (IdSeries.Kind kind : new IdSeries.Kind[] {IdSeries.Kind.R_ID, IdSeries.Kind.I_ID}) {
            ObservedSequence known = sender.sequences.get(kind, message.get(S_ID));
            if (known != null && known.suitability(sender) != 0 && !known.standsAside(sender)) {
                return known;
            }
        }
        return null;
    }
}

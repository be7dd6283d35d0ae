package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.D_ID;
import static dev.bowfin.dissectors.st.internal.StFields.D_KEY;
import static dev.bowfin.dissectors.st.internal.StFields.D_PORT;
import static dev.bowfin.dissectors.st.internal.StFields.MX;
import static dev.bowfin.dissectors.st.internal.StFields.NONE;
import static dev.bowfin.dissectors.st.internal.StFields.SYNC;
import static dev.bowfin.dissectors.st.internal.StFields.S_ID;
import static dev.bowfin.dissectors.st.internal.StFields.S_PORT;

import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.st.internal.Message;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Says what an operation presupposes that the trace has not shown, so that skew can be put right. It changes nothing. */
final class Causes {
    private final Scene scene;
    private final Message message;

    Causes(Scene scene) {
        this.scene = scene;
        this.message = scene.message;
    }

    /** @param sequence the one that the operation in hand names, if that is known */
    boolean awaits(ObservedEnd sender, @Nullable ObservedSequence sequence) {
        Operation operation = message.operation();
        if (operation.managesConnection()) {
            return sender.connection.teardown.lacksCause(sender)
                    && awaits(sender, later -> later.operation() == Teardown.causeOf(operation));
        }
        if (operation == Operation.REQUEST_STATE_RESPONSE
                && sender.solicitations.latestAnswered() == null
                && !sender.solicitations.isLateCopy()) {
            long sync = message.get(SYNC);
            if (awaits(sender, later -> Solicitations.solicits(later) && later.get(SYNC) == sync)) {
                return true;
            }
        }
        if (sequence != null && sequence.suitability(sender) != 0) {
            Predicate<Message> cause = sequence.unseenCause(sender);
            return cause != null && awaits(sender, cause);
        }
        long id = message.get(D_ID);
        return !SequenceIndex.isRequest(message)
                && id != NONE
                && awaits(sender, later -> later.get(S_ID) == id && gives(later, operation));
    }

    /** Whether an operation can be the one that gave its S_id to the sender in hand. */
    private boolean gives(Message later, Operation answer) {
        Operation gift = later.operation();
        boolean request = SequenceIndex.isRequest(later);
        boolean access = gift == Operation.GET || gift == Operation.FETCH_OP;
        boolean available = gift == Operation.MEMORY_REGION_AVAILABLE;
        boolean clear = gift == Operation.CLEAR_TO_SEND;
        return switch (answer) {
            case DATA -> later.get(MX) == message.get(MX) && (clear || available || access);
            case CLEAR_TO_SEND -> gift == Operation.REQUEST_TO_SEND;
            case GET, FETCH_OP, FETCH_OP_COMPLETE -> available;
            case END_ACK -> gift == Operation.END;
            case REQUEST_ANSWER -> request || access || gift == Operation.REQUEST_TO_SEND;
            case END, REQUEST_STATE -> request || available || clear || gift == Operation.REQUEST_TO_SEND;
            default -> request;
        };
    }

    private boolean awaits(ObservedEnd sender, Predicate<Message> cause) {
        long port = message.get(S_PORT);
        return scene.awaits(later -> later.get(D_PORT) == port
                && (sender.key == ObservedEnd.UNKNOWN || later.get(D_KEY) == sender.key)
                && cause.test(later));
    }
}

package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.S_KEY;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.st.internal.StFindings;
import org.jspecify.annotations.Nullable;

/** The three-way handshake that ends a Virtual Connection in a trace (5.1.2). */
final class Teardown {
    private final ObservedConnection connection;
    private final Scene scene;

    /** Each end's Request_Disconnect, and each end's Disconnect_Answer. */
    private final @Nullable ObservedExchange[] exchanges = new ObservedExchange[4];

    /** A wrong Key in one of its operations, which the answer to that has to echo (10.6.1). */
    private long wrongKey = ObservedEnd.UNKNOWN;

    Teardown(ObservedConnection connection) {
        this.connection = connection;
        this.scene = connection.scene;
    }

    /** Whether the trace lacks the operation that the one in hand answers. */
    boolean lacksCause(ObservedEnd sender) {
        Operation cause = causeOf(scene.message.operation());
        return cause != null && exchange(sender.peer(), cause).first() == 0;
    }

    /** What an operation answers; null for Request_Disconnect. */
    static @Nullable Operation causeOf(Operation operation) {
        return switch (operation) {
            case DISCONNECT_ANSWER -> Operation.REQUEST_DISCONNECT;
            case DISCONNECT_COMPLETE -> Operation.DISCONNECT_ANSWER;
            default -> null;
        };
    }

    void take(ObservedEnd sender) {
        Operation operation = scene.message.operation();
        long key = scene.message.get(S_KEY);
        if (sender.key == ObservedEnd.UNKNOWN) {
            connection.setUp.learnKey(sender, key);
        } else if (sender.key != key && !takeWrongKey(sender, key, sender)) {
            sender.state.blur();
            return;
        }
        sender.state.sent(operation);
        Operation cause = causeOf(operation);
        if (cause == null) {
            sender.solicitations.forgive();
        } else {
            takeAnswer(sender, exchange(sender.peer(), cause), operation);
        }
        if (operation != Operation.DISCONNECT_COMPLETE) {
            exchange(sender, operation).request();
            connection.enter(ObservedConnection.Stage.CLOSING);
        } else if (!connection.is(ObservedConnection.Stage.CLOSED)) {
            ObservedExchange request = exchange(sender, Operation.REQUEST_DISCONNECT);
            request.answeredUnseen();
            connection.close();
            connection.log.verdict(
                    "The " + sender.role.word() + " closed the connection", request.first(), scene.frame());
        }
    }

    /**
     * Takes an operation of the teardown that has another Key for one of the ends than the set-up gave.
     *
     * @return whether it was meant for this connection
     */
    boolean takeWrongKey(ObservedEnd sender, long key, ObservedEnd owner) {
        if (key == wrongKey) {
            return true;
        }
        if (owner.role == End.RESPONDER && connection.setUp.isRival(key)) {
            return false;
        }
        wrongKey = key;
        sender.discarded(scene.frame());
        Operation operation = scene.message.operation();
        String text = operation + " gives " + (owner == sender ? "its sender's" : "its receiver's") + " Key as "
                + Text.hex(key, 8) + "; that Key is " + Text.hex(owner.key, 8);
        if (lacksCause(sender) || (owner.role == End.RESPONDER && connection.setUp.mayHaveRival())) {
            // It may echo an operation that the trace lacks, or end a second connection.
            scene.report(StFindings.INVALID_KEY.as(Severity.WARNING), text, owner.setUpFrame);
        } else if (owner.setUpFrame == 0) {
            scene.report(StFindings.INVALID_KEY.as(Severity.WARNING), sender, text);
        } else {
            scene.report(StFindings.INVALID_KEY, sender, text, owner.setUpFrame);
        }
        return true;
    }

    void settle() {
        for (End role : End.values()) {
            ObservedExchange request = exchanges[role.ordinal()];
            ObservedExchange answer = exchanges[2 + role.ordinal()];
            if (request != null) {
                connection.abort(request.settle(), request.first());
            }
            if (answer != null) {
                answer.settle();
            }
        }
    }

    private void takeAnswer(ObservedEnd sender, ObservedExchange asked, Operation operation) {
        ObservedEnd peer = sender.peer();
        if (asked.first() == 0 && !asked.answered()) {
            int request = exchange(sender, Operation.REQUEST_DISCONNECT).first();
            if (request != 0 && operation == Operation.DISCONNECT_COMPLETE) {
                peer.missed(request);
            } else {
                peer.missedSinceSetUp();
            }
        }
        if (operation == Operation.DISCONNECT_ANSWER
                && (asked.repeated()
                        || asked.answered()
                        || exchange(peer, operation).first() != 0)) {
            // An end that lingers, or has forgotten the connection, answers in the same way.
            sender.state.blur();
        }
        asked.answer();
        if (sender.farewell == null) {
            sender.farewell = new Farewell(sender, true);
        }
    }

    private ObservedExchange exchange(ObservedEnd sender, Operation operation) {
        int at = sender.role.ordinal() + (operation == Operation.REQUEST_DISCONNECT ? 0 : 2);
        ObservedExchange exchange = exchanges[at];
        if (exchange == null) {
            exchange = new ObservedExchange(sender);
            exchanges[at] = exchange;
        }
        return exchange;
    }
}

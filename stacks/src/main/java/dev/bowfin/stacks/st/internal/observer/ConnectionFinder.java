package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.BUFSIZE;
import static dev.bowfin.dissectors.st.internal.StFields.D_KEY;
import static dev.bowfin.dissectors.st.internal.StFields.D_PORT;
import static dev.bowfin.dissectors.st.internal.StFields.ETHER_TYPE;
import static dev.bowfin.dissectors.st.internal.StFields.SYNC;
import static dev.bowfin.dissectors.st.internal.StFields.S_ID;
import static dev.bowfin.dissectors.st.internal.StFields.S_KEY;
import static dev.bowfin.dissectors.st.internal.StFields.S_PORT;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.observe.Claim;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.StFindings;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the Virtual Connection of an operation whose Ports and Key select none yet, and starts the connections. */
final class ConnectionFinder {
    private static final Set<Operation> ANSWERS = EnumSet.of(
            Operation.CLEAR_TO_SEND,
            Operation.REQUEST_ANSWER,
            Operation.MEMORY_REGION_AVAILABLE,
            Operation.REQUEST_STATE_RESPONSE,
            Operation.END_ACK,
            Operation.DISCONNECT_ANSWER);

    private final Scene scene;
    private final Message message;
    private final ConnectionIndex index;
    private final SequenceIndex sequences;

    ConnectionFinder(Scene scene, ConnectionIndex index, SequenceIndex sequences) {
        this.scene = scene;
        this.message = scene.message;
        this.index = index;
        this.sequences = sequences;
    }

    /** Whether the set-up operation that gave the Key in hand is still to come, through skew. */
    boolean awaitsKey() {
        long key = message.get(D_KEY);
        if (message.operation() == Operation.REQUEST_CONNECTION || owner() != null) {
            return false;
        }
        return scene.awaits(later -> later.get(S_KEY) == key
                && (later.operation() == Operation.CONNECTION_ANSWER
                        || later.operation() == Operation.REQUEST_CONNECTION));
    }

    /** Takes the Request_Connection in hand, and returns its sender. */
    ObservedEnd takeRequest() {
        Step step = scene.step();
        int port = message.getInt(S_PORT);
        ObservedEnd caller = index.owner(step.source(), port, message.get(S_KEY));
        if (caller == null) {
            caller = index.ownerAnywhere(step.source(), port, message.get(S_KEY), step.destination());
            caller = caller != null && caller.connection.setUp.calledOnAnotherInterface() ? caller : null;
        }
        if (caller != null && caller.connection.setUp.request.first() == 0 && !isClosed(caller)) {
            // A late copy, on a connection that is older than the trace.
            caller.connection.take(caller);
            caller.state.blur();
            return caller;
        }
        if (caller == null || !repeatsRequestOf(caller)) {
            caller = begin(step.source(), port, step.destination(), message.getInt(D_PORT))
                    .end(End.INITIATOR);
        }
        caller.connection.take(caller);
        caller.connection.setUp.takeRequest();
        return caller;
    }

    /** Takes the Connection_Answer in hand, and returns its sender. */
    ObservedEnd takeAnswer() {
        Step step = scene.step();
        ObservedEnd caller = owner();
        if (caller != null && caller.role == End.RESPONDER) {
            // In a trace that started after the set-up, a late copy may find the roles the other way round.
            ObservedEnd sender = caller.peer();
            caller.connection.take(sender);
            sender.state.blur();
            if (caller.setUpFrame != 0) {
                scene.report(
                        StFindings.UNEXPECTED_OPCODE,
                        sender,
                        "Connection_Answer comes from the end that sent Request_Connection",
                        sender.setUpFrame);
            }
            return sender;
        }
        ObservedEnd keyed =
                caller != null ? null : index.usedToward(step.destination(), message.get(D_KEY), step.source());
        if (keyed != null && keyed.setUpFrame != 0 && !keyed.connection.setUp.request.answered()) {
            keyed.connection.take(keyed.peer());
            scene.report(
                    StFindings.INVALID_PORT,
                    keyed.peer(),
                    "Connection_Answer goes to Port " + message.get(D_PORT) + " where the request came from Port "
                            + keyed.port,
                    keyed.setUpFrame);
            keyed.peer().discarded(scene.frame());
            return keyed.peer();
        }
        ObservedEnd waiting = caller != null ? null : waitingCaller();
        if (waiting != null) {
            waiting.connection.take(waiting.peer());
            waiting.connection.setUp.takeStrayAnswer();
            return waiting.peer();
        }
        if (caller == null) {
            caller = begin(step.destination(), message.getInt(D_PORT), step.source(), message.getInt(S_PORT))
                    .end(End.INITIATOR);
            caller.connection.take(caller.peer());
            caller.connection.setUp.learnKey(caller, message.get(D_KEY));
            scene.report(StFindings.START_MISSED, "The trace lacks the Request_Connection that this answers");
        }
        caller.connection.take(caller.peer());
        caller.connection.setUp.takeAnswer();
        return caller.peer();
    }

    /** The receiver of any other operation. Null if it has been put in a connection whose Ports or Key it gets wrong. */
    @Nullable
    ObservedEnd findReceiver() {
        Step step = scene.step();
        long key = message.get(D_KEY);
        ObservedEnd byPorts = index.withPorts(step.source(), step.destination());
        ObservedEnd receiver = completeSetUp(byPorts);
        if (receiver != null) {
            return receiver;
        }
        ObservedEnd keyed = index.usedToward(step.destination(), key, step.source());
        if (message.operation().managesConnection()) {
            return takeStrayTeardown(byPorts, keyed);
        }
        if (keyed != null && isOpen(keyed)) {
            refusePort(keyed);
            return null;
        }
        return byPorts != null && isOpen(byPorts) ? takeOtherKey(byPorts) : joinLate();
    }

    /** The receiver, if the operation in hand shows the rest of a set-up of which the trace lacks a part. */
    private @Nullable ObservedEnd completeSetUp(@Nullable ObservedEnd byPorts) {
        Step step = scene.step();
        long key = message.get(D_KEY);
        ObservedEnd byKey = owner();
        if (byKey != null && !byKey.connection.setUp.answered) {
            byKey.connection.take(byKey.peer());
            byKey.connection.setUp.answeredUnseen(byKey.peer(), step.source(), message.getInt(S_PORT));
            return byKey;
        }
        ObservedEnd caller = index.caller(step.source(), message.get(S_PORT), step.destination());
        if (caller != null && byKey == null && !isClosed(caller)) {
            SetUp setUp = caller.connection.setUp;
            if (!setUp.answered) {
                caller.connection.take(caller);
                boolean samePath = caller.address.equals(step.source());
                setUp.answeredUnseen(
                        caller, samePath ? step.destination() : caller.peer().address, message.getInt(D_PORT));
                setUp.learnKey(caller.peer(), key);
                return caller.peer();
            }
            if (setUp.undecided() && caller.peer().key != ObservedEnd.UNKNOWN) {
                caller.connection.take(caller);
                setUp.decide(key, message.getInt(D_PORT));
                return caller.peer();
            }
        }
        if (byPorts != null && byPorts.key == ObservedEnd.UNKNOWN) {
            byPorts.connection.setUp.learnKey(byPorts, key);
            return byPorts;
        }
        return null;
    }

    /** A teardown with unknown values is legal, and is answered with those values (10.6.1). */
    private @Nullable ObservedEnd takeStrayTeardown(@Nullable ObservedEnd byPorts, @Nullable ObservedEnd byKey) {
        if (byKey != null && !isClosed(byKey) && byKey.peer().key == message.get(S_KEY)) {
            boolean echoes = byKey.peer().invalid != null || byKey.connection.teardown.lacksCause(byKey.peer());
            if (echoes) {
                byKey.connection.take(byKey.peer());
            } else {
                refusePort(byKey);
            }
            return null;
        }
        ObservedEnd sender = index.owner(scene.step().source(), message.get(S_PORT), message.get(S_KEY));
        if (sender == null || sender.peer() != byPorts || isClosed(sender)) {
            return joinLate();
        }
        sender.connection.take(sender);
        sender.state.blur();
        sender.connection.teardown.takeWrongKey(sender, message.get(D_KEY), sender.peer());
        return null;
    }

    /** Two connections may share their Ports, so a Key is wrong only if the other end shows no second connection. */
    private @Nullable ObservedEnd takeOtherKey(ObservedEnd receiver) {
        ObservedEnd sender = receiver.peer();
        long key = message.get(D_KEY);
        ObservedEnd.Invalid earlier = sender.invalid;
        Claim claim = earlier == null ? null : earlier.claim();
        if (earlier != null && claim != null && claim.pending()) {
            claim.withdraw();
            sender.invalid = null;
            ObservedEnd second = joinLate();
            second.connection.setUp.learnKey(second.peer(), earlier.key());
            return second;
        }
        boolean data = message.operation() == Operation.DATA;
        boolean fits = sequences.find(sender) != null;
        if (receiver.connection.setUp.isRival(key) || (data && sender.vouchesFor(message) && !fits)) {
            return joinLate();
        }
        receiver.connection.take(sender);
        String text = message.operation() + " carries Key " + Text.hex(key, 8) + "; this Virtual Connection's Key is "
                + Text.hex(receiver.key, 8);
        ObservedEnd.Invalid before = receiver.invalid;
        claim = before != null && before.key() == key ? before.claim() : null;
        if (!sender.vouchesFor(message)) {
            scene.report(StFindings.INVALID_KEY.as(Severity.WARNING), text, receiver.setUpFrame);
        } else if (claim == null || !claim.pending()) {
            claim = receiver.connection
                    .log
                    .claim(scene.frame(), StFindings.INVALID_KEY, sender.role, text, receiver.setUpFrame)
                    .warnUnlessMissed(receiver.role, scene.frame());
            Suspicions.Weight weight = fits ? Suspicions.Weight.STRONG : Suspicions.Weight.STRONG_ONCE_HEARD;
            receiver.connection
                    .suspicions()
                    .add(claim, receiver.connection.fullyKnown ? weight : Suspicions.Weight.WEAK, sender, receiver);
        }
        refuse(receiver, claim);
        return null;
    }

    /** Another connection with this Key would break 5.2.2. */
    private void refusePort(ObservedEnd receiver) {
        receiver.connection.take(receiver.peer());
        boolean certain = receiver.connection.fullyKnown && !receiver.connection.setUp.mayHaveRival();
        scene.report(
                certain ? StFindings.INVALID_PORT : StFindings.INVALID_PORT.as(Severity.WARNING),
                receiver.peer(),
                message.operation() + " carries Ports " + message.get(S_PORT) + " to " + message.get(D_PORT)
                        + "; its Key belongs to Ports " + receiver.peer().port + " to " + receiver.port,
                receiver.setUpFrame);
        refuse(receiver, null);
    }

    private void refuse(ObservedEnd receiver, @Nullable Claim claim) {
        boolean solicits = message.operation() == Operation.REQUEST_STATE || message.operation() == Operation.DATA;
        receiver.peer().discarded(scene.frame());
        receiver.peer().state.blur();
        receiver.invalid =
                new ObservedEnd.Invalid(scene.frame(), message.get(D_KEY), message.get(solicits ? SYNC : S_ID), claim);
    }

    /** The receiver, in a new connection whose set-up the trace lacks. */
    private ObservedEnd joinLate() {
        Step step = scene.step();
        boolean answers = ANSWERS.contains(message.operation());
        ObservedConnection connection = answers
                ? begin(step.destination(), message.getInt(D_PORT), step.source(), message.getInt(S_PORT))
                : begin(step.source(), message.getInt(S_PORT), step.destination(), message.getInt(D_PORT));
        ObservedEnd receiver = connection.end(answers ? End.INITIATOR : End.RESPONDER);
        connection.take(receiver.peer());
        connection.setUp.joinLate();
        connection.setUp.learnKey(receiver, message.get(D_KEY));
        if (!message.operation().managesConnection()) {
            index.addPorts(receiver);
            index.addPorts(receiver.peer());
        }
        return receiver;
    }

    /** The end that has just asked the sender in hand for a connection, from the Port that it now addresses. */
    private @Nullable ObservedEnd waitingCaller() {
        ObservedEnd caller = index.caller(
                scene.step().destination(), message.get(D_PORT), scene.step().source());
        boolean waits = caller != null
                && !caller.connection.setUp.request.answered()
                && scene.time() - caller.connection.lastTime < Scene.PROMPT;
        return waits ? caller : null;
    }

    private boolean repeatsRequestOf(ObservedEnd caller) {
        Step step = scene.step();
        SetUp setUp = caller.connection.setUp;
        return setUp.request.first() != 0
                && !isClosed(caller)
                && scene.repeats(setUp.request.first(), D_PORT, ETHER_TYPE, BUFSIZE)
                && (setUp.called(step.destination())
                        || step.destination().equals(caller.peer().address)
                        || !step.source().equals(caller.address)
                        || setUp.calledOnAnotherInterface());
    }

    /** The end that has the operation's D_Port and D_Key. */
    private @Nullable ObservedEnd owner() {
        Step step = scene.step();
        long port = message.get(D_PORT);
        ObservedEnd end = index.owner(step.destination(), port, message.get(D_KEY));
        return end != null ? end : index.ownerAnywhere(step.destination(), port, message.get(D_KEY), step.source());
    }

    private ObservedConnection begin(Address from, int fromPort, Address to, int toPort) {
        ObservedConnection connection =
                scene.connections.add(new ObservedConnection(scene, index, from, fromPort, to, toPort));
        scene.audit.begin(connection);
        return connection;
    }

    private static boolean isOpen(ObservedEnd end) {
        return end.connection.is(ObservedConnection.Stage.OPEN);
    }

    private static boolean isClosed(ObservedEnd end) {
        return end.connection.is(ObservedConnection.Stage.CLOSED);
    }
}

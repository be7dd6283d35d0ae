package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.CKSUM;
import static dev.bowfin.dissectors.st.internal.StFields.D_KEY;
import static dev.bowfin.dissectors.st.internal.StFields.D_PORT;
import static dev.bowfin.dissectors.st.internal.StFields.HEADER_LENGTH;
import static dev.bowfin.dissectors.st.internal.StFields.OP;
import static dev.bowfin.dissectors.st.internal.StFields.REJECT;
import static dev.bowfin.dissectors.st.internal.StFields.SYNC;
import static dev.bowfin.dissectors.st.internal.StFields.S_ID;
import static dev.bowfin.dissectors.st.internal.StFields.S_KEY;
import static dev.bowfin.dissectors.st.internal.StFields.S_PORT;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.st.internal.Layout;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.dissectors.st.internal.StChecksum;
import dev.bowfin.dissectors.st.internal.StProtocol;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.observe.Observer;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Report;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.st.internal.ConnectionTable;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.StFindings;
import dev.bowfin.stacks.st.internal.StVariables;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Follows ST in a trace. It puts each operation in its Virtual Connection, and makes the checks that all have to pass. */
public final class StObserver implements Observer {
    private static final Set<Operation> ANSWERS = EnumSet.of(
            Operation.CLEAR_TO_SEND,
            Operation.REQUEST_ANSWER,
            Operation.MEMORY_REGION_AVAILABLE,
            Operation.REQUEST_STATE_RESPONSE,
            Operation.END_ACK,
            Operation.DISCONNECT_ANSWER);

    private final Scene scene;
    private final Message message;
    private final ConnectionIndex index = new ConnectionIndex();
    private final SequenceIndex sequences;

    public StObserver(Recorder recorder, long msl) {
        this.scene = new Scene(recorder, msl);
        this.message = scene.message;
        this.sequences = new SequenceIndex(scene);
    }

    @Override
    public void onMessage(Step step) {
        Layer layer = step.layer();
        String fault = layer.fault();
        if (fault != null) {
            step.report(StFindings.ILLEGAL_LENGTH, fault);
        }
        if (!layer.bytes().has(StProtocol.headerStart(layer), HEADER_LENGTH)) {
            return;
        }
        scene.enter(step);
        ObservedEnd receiver = index.addressed(message, step.source(), step.destination());
        Operation operation = message.operation();
        if (fault != null || message.corrupt() || operation == Operation.UNDEFINED) {
            discard(receiver, fault != null);
            return;
        }
        checkUse();
        if (operation == Operation.REQUEST_CONNECTION) {
            takeRequest(step);
        } else if (operation == Operation.CONNECTION_ANSWER) {
            takeAnswer(step);
        } else {
            receiver = receiver != null ? receiver : findStranger(step);
            if (receiver != null) {
                takeOnConnection(receiver.peer());
            }
        }
    }

    @Override
    public void onEnd() {
        scene.sequences.settleAll();
        scene.blocks.settleAll();
        scene.closed.settleAll();
        scene.connections.settleAll();
    }

    @Override
    public List<Report> reports() {
        return List.of(scene.audit.report());
    }

    /** Its receiver does not act on it, so it changes no state. */
    private void discard(@Nullable ObservedEnd receiver, boolean reported) {
        if (receiver != null) {
            scene.step().belongsTo(receiver.connection.log, receiver.role.other());
        }
        if (reported) {
            return;
        }
        if (!message.corrupt()) {
            scene.report(StFindings.UNDEFINED_OPCODE, "Op " + Text.hex(message.get(OP), 2) + " is reserved");
            return;
        }
        scene.report(
                StFindings.BAD_CKSUM,
                "The checksum " + Text.hex(message.get(CKSUM), 4) + " of this " + message.operation() + " is wrong");
        if (message.operation() == Operation.DATA) {
            scene.step().annotate(StVariables.SEGMENT_STATUS, StChecksum.BAD);
        }
    }

    private void checkUse() {
        Operation operation = message.operation();
        Layout layout = Layout.of(operation);
        long improper = layout.improperFlags(message.bytes());
        if (improper != 0) {
            scene.report(
                    StFindings.IMPROPER_FLAG,
                    operation + " has the flags " + Text.hex(improper, 3) + ", which it does not define");
        }
        Field stray = layout.strayField(message.bytes());
        if (stray != null) {
            scene.report(
                    StFindings.UNUSED_FIELD,
                    operation + " does not use " + stray.title() + ", yet it is " + message.get(stray));
        }
    }

    private void takeRequest(Step step) {
        long port = message.get(S_PORT);
        ObservedEnd caller = index.owner(step.source(), port, message.get(S_KEY));
        if (caller == null) {
            caller = index.ownerAnywhere(port, message.get(S_KEY));
            caller = caller != null && caller.connection.calledOnAnotherInterface() ? caller : null;
        }
        if (caller != null && caller.connection.setUp.first() == 0 && !caller.connection.isClosed()) {
            // A late copy, on a connection that is older than the trace.
            caller.connection.take(caller);
            return;
        }
        if (caller == null || !repeatsRequestOf(caller, step)) {
            caller = begin(step.source(), (int) port, step.destination(), message.getInt(D_PORT))
                    .end(End.INITIATOR);
        }
        caller.connection.take(caller);
        caller.connection.takeRequest();
    }

    private boolean repeatsRequestOf(ObservedEnd caller, Step step) {
        ObservedConnection connection = caller.connection;
        int first = connection.setUp.first();
        return first != 0
                && !connection.isClosed()
                && scene.repeats(first)
                && (step.destination().equals(caller.peer().address)
                        || !step.source().equals(caller.address)
                        || connection.calledOnAnotherInterface());
    }

    private void takeAnswer(Step step) {
        ObservedEnd caller = owner(step);
        if (caller != null && caller.role == End.RESPONDER && caller.setUpFrame != 0) {
            caller.connection.take(caller.peer());
            scene.report(
                    StFindings.UNEXPECTED_OPCODE,
                    "Connection_Answer comes from the end that sent Request_Connection",
                    caller.peer().setUpFrame);
            return;
        }
        boolean another = caller != null
                && caller.peer().key != ObservedEnd.UNKNOWN
                && caller.peer().key != message.get(S_KEY)
                && !message.has(REJECT);
        if (caller != null && caller.role == End.RESPONDER && !another) {
            // A late copy, in a trace that started after the set-up and so has the roles the other way round.
            caller.connection.take(caller.peer());
            return;
        }
        if (caller == null || another) {
            ObservedConnection connection =
                    begin(step.destination(), message.getInt(D_PORT), step.source(), message.getInt(S_PORT));
            caller = connection.end(End.INITIATOR);
            connection.learnKey(caller, message.get(D_KEY));
            scene.report(
                    StFindings.START_MISSED,
                    another
                            ? "Connection_Answer brings a new Key, so a repeated Request_Connection was taken for a new one"
                            : "The trace lacks the Request_Connection that this answers");
        }
        caller.connection.take(caller.peer());
        caller.connection.takeAnswer();
        // Without its request, this may be a repeated answer on a connection that is long in use.
        caller.connection.fullyKnown &= caller.setUpFrame != 0;
    }

    /** The end that has the operation's D_Port and D_Key. */
    private @Nullable ObservedEnd owner(Step step) {
        ObservedEnd end = index.owner(step.destination(), message.get(D_PORT), message.get(D_KEY));
        return end != null ? end : index.ownerAnywhere(message.get(D_PORT), message.get(D_KEY));
    }

    /** The receiver of an operation whose Ports and Key are new. Null if they are a known connection's, but wrong. */
    private @Nullable ObservedEnd findStranger(Step step) {
        long key = message.get(D_KEY);
        ObservedEnd byKey = owner(step);
        if (byKey != null && !byKey.connection.answered) {
            byKey.connection.learnResponder(step.source(), message.getInt(S_PORT));
            return byKey;
        }
        ObservedEnd byPorts = index.withPorts(message, step.source(), step.destination());
        if (byPorts != null && byPorts.key == ObservedEnd.UNKNOWN) {
            byPorts.connection.learnKey(byPorts, key);
            return byPorts;
        }
        // A teardown with unknown values is legal, and is answered without state (10.6.1).
        boolean teardown = message.operation().managesConnection();
        if (!teardown && byPorts != null && byPorts.connection.isOpen()) {
            refuse(
                    byPorts,
                    StFindings.INVALID_KEY,
                    "Key " + Text.hex(key, 8) + "; this Virtual Connection's Key is " + Text.hex(byPorts.key, 8));
            return null;
        }
        ObservedEnd keyed = index.usedToward(step.destination(), key, step.source());
        if (!teardown && keyed != null && keyed.connection.isOpen()) {
            refuse(
                    keyed,
                    StFindings.INVALID_PORT,
                    "Ports " + message.get(S_PORT) + " to " + message.get(D_PORT) + "; its Key belongs to Ports "
                            + keyed.peer().port + " to " + keyed.port);
            return null;
        }
        boolean answers = ANSWERS.contains(message.operation());
        ObservedConnection connection = answers
                ? begin(step.destination(), message.getInt(D_PORT), step.source(), message.getInt(S_PORT))
                : begin(step.source(), message.getInt(S_PORT), step.destination(), message.getInt(D_PORT));
        ObservedEnd receiver = connection.end(answers ? End.INITIATOR : End.RESPONDER);
        connection.joinLate();
        connection.learnKey(receiver, key);
        if (!teardown) {
            index.addPorts(receiver);
            index.addPorts(receiver.peer());
        }
        return receiver;
    }

    private void refuse(ObservedEnd receiver, FindingType type, String what) {
        scene.step().belongsTo(receiver.connection.log, receiver.role.other());
        // Without the set-up, a second connection that is older than the trace looks the same.
        scene.report(
                receiver.setUpFrame == 0 ? type.as(Severity.WARNING) : type,
                message.operation() + " carries " + what,
                receiver.setUpFrame);
        boolean solicits = message.operation() == Operation.REQUEST_STATE || message.operation() == Operation.DATA;
        receiver.invalidFrame = scene.frame();
        receiver.invalidEcho = message.get(solicits ? SYNC : S_ID);
    }

    private void takeOnConnection(ObservedEnd sender) {
        sender.connection.take(sender);
        sender.peer().slots.charge();
        if (message.operation().managesConnection()) {
            sender.connection.takeTeardown(sender);
            return;
        }
        if (sender.state == null || sender.state == ConnectionTable.State.REQUESTED) {
            sender.state = ConnectionTable.afterSending(message.operation());
        }
        if (sender.keyReusedFrom != 0) {
            scene.audit.confirmKeyReuse(sender);
        }
        sequences.take(sender);
    }

    private ObservedConnection begin(Address from, int fromPort, Address to, int toPort) {
        ObservedConnection connection =
                scene.connections.add(new ObservedConnection(scene, index, from, fromPort, to, toPort));
        scene.audit.begin(connection);
        return connection;
    }
}

package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.BUFSIZE;
import static dev.bowfin.dissectors.st.internal.StFields.ETHER_TYPE;
import static dev.bowfin.dissectors.st.internal.StFields.MAX_STU;
import static dev.bowfin.dissectors.st.internal.StFields.REJECT;
import static dev.bowfin.dissectors.st.internal.StFields.S_KEY;
import static dev.bowfin.dissectors.st.internal.StFields.S_PORT;

import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.observe.ConversationLog;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.st.internal.Attributes;
import dev.bowfin.stacks.st.internal.ConnectionTable;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.StFindings;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A Virtual Connection in a trace: its set-up and teardown (5.1). */
final class ObservedConnection extends Retention.Entry {
    /** 10.6.4 accepts a Bufsize up to this, although 5.2.3 does not. */
    private static final int TOLERATED_BUFSIZE = 63;

    final Scene scene;
    final ConversationLog log;
    final ObservedExchange setUp;

    /** What it has in the index. */
    final LongArrayList entries = new LongArrayList();

    long lastTime;

    /** Whether every identifier in use is known: the set-up was seen, and nothing has been forgotten since. */
    boolean fullyKnown;

    /** Whether the responder's own Port is known, which need not be the one called (5.2.1). */
    boolean answered;

    boolean forgotten;

    private final ConnectionIndex index;
    private final ObservedEnd initiator;
    private final ObservedEnd responder;
    private Stage stage;
    private int calledInterface;
    private boolean namedEtherType;

    private enum Stage {
        OPENING,
        OPEN,
        CLOSING,
        CLOSED,
        REFUSED,
        ABORTED;

        final String word = name().toLowerCase(Locale.ROOT);
    }

    ObservedConnection(Scene scene, ConnectionIndex index, Address from, int fromPort, Address to, int toPort) {
        this.scene = scene;
        this.index = index;
        this.log = scene.recorder.conversation(ObservedEnd.name(from, fromPort), ObservedEnd.name(to, toPort));
        this.setUp = new ObservedExchange(scene);
        this.initiator = new ObservedEnd(this, End.INITIATOR, from, fromPort);
        this.responder = new ObservedEnd(this, End.RESPONDER, to, toPort);
        this.stage = Stage.OPENING;
        log.variables((role, out) -> end(role).inspect(out));
    }

    ObservedEnd end(End role) {
        return role == End.INITIATOR ? initiator : responder;
    }

    boolean isOpen() {
        return stage == Stage.OPEN;
    }

    boolean isClosed() {
        return stage == Stage.CLOSED;
    }

    /** Whether a Request_Connection from another address may be this one's, sent again on another link. */
    boolean calledOnAnotherInterface() {
        return setUp.first() != 0
                && calledInterface != scene.step().layer().packet().frame().interfaceId();
    }

    /** Whether an end is known not to have declared Out_of_Order. */
    boolean inOrderOnly() {
        return (initiator.attributes != null && !initiator.attributes.outOfOrder())
                || (responder.attributes != null && !responder.attributes.outOfOrder());
    }

    /** Makes the operation in hand part of this connection. */
    void take(ObservedEnd sender) {
        used = true;
        lastTime = scene.time();
        scene.step().belongsTo(log, sender.role);
    }

    /** The trace starts in the middle of it. */
    void joinLate() {
        answered = true;
        enter(Stage.OPEN);
        scene.report(
                StFindings.START_MISSED,
                "The trace lacks the set-up of this Virtual Connection, so the end that asks or sends Data is taken for its initiator");
    }

    void learnKey(ObservedEnd end, long key) {
        end.key = key;
        index.addKey(end);
        if (answered) {
            index.addTriplet(end);
        }
    }

    /** The responder has shown its Port. */
    void learnResponder(Address address, int port) {
        answered = true;
        if (responder.port != port || !responder.address.equals(address)) {
            responder.address = address;
            responder.port = port;
            log.ends(ObservedEnd.name(initiator.address, initiator.port), ObservedEnd.name(address, port));
        }
        index.addPorts(initiator);
        index.addPorts(responder);
        scene.audit.newTriplet(initiator, index.addTriplet(initiator));
        enter(Stage.OPEN);
    }

    void takeRequest() {
        if (!setUp.request()) {
            return;
        }
        Message request = scene.message;
        initiator.state = ConnectionTable.afterSending(request.operation());
        calledInterface = scene.step().layer().packet().frame().interfaceId();
        namedEtherType = request.has(ETHER_TYPE);
        enter(Stage.OPENING);
        declare(initiator);
    }

    void takeAnswer() {
        setUp.answer();
        if (responder.setUpFrame != 0) {
            scene.step().repeats(responder.setUpFrame);
        } else if (!scene.message.has(REJECT)) {
            fullyKnown = !answered;
            learnResponder(scene.step().source(), scene.message.getInt(S_PORT));
            declare(responder);
            scene.audit.newTriplet(responder, index.addTriplet(responder));
            responder.state = ConnectionTable.afterSending(Operation.CONNECTION_ANSWER);
        } else if (stage != Stage.REFUSED) {
            enter(Stage.REFUSED);
            responder.state = ConnectionTable.State.CLOSED;
            log.verdict("The responder rejected the connection", setUp.first(), scene.frame());
            scene.report(
                    namedEtherType ? StFindings.UNKNOWN_ETHER_TYPE : StFindings.REJECTED,
                    "The connection to Port " + responder.port + " is rejected"
                            + (namedEtherType ? ", perhaps for its EtherType" : ""),
                    setUp.first());
        }
    }

    void takeTeardown(ObservedEnd sender) {
        Operation operation = scene.message.operation();
        ObservedEnd receiver = sender.peer();
        if (sender.key == ObservedEnd.UNKNOWN) {
            learnKey(sender, scene.message.get(S_KEY));
        }
        ConnectionTable.State shown = ConnectionTable.afterSending(operation);
        if (sender.state == null || shown.compareTo(sender.state) > 0) {
            sender.state = shown;
        }
        if (operation == Operation.REQUEST_DISCONNECT) {
            sender.disconnect.request();
        } else {
            ObservedExchange asked =
                    operation == Operation.DISCONNECT_ANSWER ? receiver.disconnect : receiver.disconnectAnswer;
            asked.answer();
            if (asked.first() == 0 && fullyKnown) {
                scene.report(
                        StFindings.UNEXPECTED_OPCODE.as(Severity.WARNING),
                        operation + " answers nothing that the trace holds");
            }
        }
        if (operation == Operation.DISCONNECT_ANSWER) {
            sender.disconnectAnswer.request();
        }
        if (operation == Operation.DISCONNECT_COMPLETE && stage != Stage.CLOSED) {
            enter(Stage.CLOSED);
            scene.connections.remove(this);
            scene.closed.add(this);
            initiator.conclude();
            responder.conclude();
            log.verdict(
                    "The " + sender.role.word() + " closed the connection", sender.disconnect.first(), scene.frame());
        } else {
            enter(Stage.CLOSING);
        }
    }

    /** Whether an end has begun to tear it down. */
    boolean leaving() {
        return stage == Stage.CLOSING || stage == Stage.CLOSED;
    }

    /** A request went unanswered for good. */
    void abort(@Nullable String why, int frame) {
        if (why != null && stage != Stage.CLOSED && stage != Stage.ABORTED) {
            enter(Stage.ABORTED);
            log.verdict(why, frame);
        }
    }

    @Override
    void settle() {
        abort(setUp.settle(), setUp.first());
        for (ObservedEnd end : List.of(initiator, responder)) {
            abort(end.disconnect.settle(), end.disconnect.first());
            end.disconnectAnswer.settle();
            scene.audit.settle(end);
        }
    }

    @Override
    void forget() {
        forgotten = true;
        index.remove(this);
        log.variables((role, out) -> {});
    }

    private void declare(ObservedEnd end) {
        Attributes declared = Attributes.read(scene.message.bytes());
        end.setUpFrame = scene.frame();
        end.key = scene.message.get(S_KEY);
        end.slots.open(declared.slots());
        scene.audit.newKey(end, index);
        index.addKey(end);
        if (declared.legalSizes()) {
            end.attributes = declared;
            end.bufsize = declared.bufsize();
        } else if (declared.legalBufsize()) {
            scene.report(
                    StFindings.ILLEGAL_BUFSIZE,
                    "Max_STU is " + scene.message.get(MAX_STU) + "; it must be from 8 to Bufsize, which is "
                            + declared.bufsize());
        } else {
            boolean tolerated = declared.bufsize() > Rules.LARGEST_BUFSIZE && declared.bufsize() <= TOLERATED_BUFSIZE;
            scene.report(
                    tolerated ? StFindings.ILLEGAL_BUFSIZE.as(Severity.WARNING) : StFindings.ILLEGAL_BUFSIZE,
                    "Bufsize is " + scene.message.get(BUFSIZE) + "; it must be from 8 to 32");
        }
    }

    /** Closed is final, whatever late copies come. */
    private void enter(Stage next) {
        if (stage != Stage.CLOSED) {
            stage = next;
            log.state(next.word);
        }
    }
}

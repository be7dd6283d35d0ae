package dev.bowfin.stacks.lastport.internal.observer;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.CONNECT_CLASS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.DISCONNECT_REASON;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.DST_ASB;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.GRANTED_SEGMENT_SIZE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.GRANTED_SLOTS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.MAX_SLOTS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.REFERENCE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SEGMENT_SIZE;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.lastport.internal.DiskFields;
import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.dissectors.lastport.internal.MessageKind;
import dev.bowfin.stacks.lastport.internal.AssociationState;
import dev.bowfin.stacks.lastport.internal.ClientTable;
import dev.bowfin.stacks.lastport.internal.LastportFindings;
import dev.bowfin.stacks.lastport.internal.LastportVariables;
import dev.bowfin.stacks.lastport.internal.Rules;
import dev.bowfin.stacks.lastport.internal.ServerTable;
import dev.bowfin.stacks.observe.ConversationLog;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Variable;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** An association as the trace shows it. An end's state is what it would be had every frame so far reached it. */
final class ObservedAssociation implements Variable.Holder {
    private static final Variable.Holder FORGOTTEN = (end, out) -> {};

    final ObservedCircuit.Side client;
    final ConversationLog log;
    int lastFrame;
    /** Whether its two ids were paired without a Connect Response, so that it may be two associations. */
    boolean guessed;

    private final Scene scene;
    private final ObservedCircuit circuit;
    private final ObservedTransactions transactions;
    private int clientId = -1;
    private int serverId = -1;
    private Phase phase = Phase.OPENING;
    private @Nullable AssociationState clientState;
    private @Nullable AssociationState serverState;
    private int connectFrame;
    private int connects;
    private int acceptFrame;
    private int disconnectFrame;
    private int farewellFrame;
    private int offeredSize;
    private int offeredSlots;
    private boolean finished;

    private enum Phase {
        OPENING,
        OPEN,
        CLOSING,
        CLOSED,
        REFUSED,
        ABORTED
    }

    ObservedAssociation(Scene scene, ObservedCircuit circuit, ObservedCircuit.Side client) {
        this.scene = scene;
        this.circuit = circuit;
        this.client = client;
        log = scene.recorder.conversation(client.node.label(), server().node.label());
        log.variables(this);
        transactions = new ObservedTransactions(scene, log);
        lastFrame = scene.frame;
    }

    int id(End end) {
        return end == End.INITIATOR ? clientId : serverId;
    }

    boolean isOpen() {
        return phase == Phase.OPEN;
    }

    /** Whether its ids may be given out again. */
    boolean isOver() {
        return phase != Phase.OPENING && phase != Phase.OPEN;
    }

    boolean isRefused() {
        return phase == Phase.REFUSED;
    }

    /** Whether the response in view is for one of its requests. */
    boolean awaits() {
        return scene.message.kind() == MessageKind.DATA_RESPONSE && transactions.awaits();
    }

    void name(End end, int id) {
        clientId = end == End.INITIATOR ? id : clientId;
        serverId = end == End.RESPONDER ? id : serverId;
        log.ends(label(client, End.INITIATOR), label(server(), End.RESPONDER));
    }

    /** Its circuit is being started. */
    void expect() {
        clientState = AssociationState.STARTED;
        enter(Phase.OPENING);
    }

    void joinLate(boolean circuitSeenWhole) {
        boolean accepting = scene.message.kind() == MessageKind.CONNECT_RESPONSE;
        if (circuitSeenWhole && !accepting) {
            scene.report(
                    LastportFindings.UNKNOWN_ASSOCIATION,
                    scene.title() + " is for association " + scene.message.get(DST_ASB)
                            + ", which no connect in the trace opened");
        } else {
            scene.report(LastportFindings.LATE_START, "The trace starts after this association did");
        }
        enter(accepting ? Phase.OPENING : Phase.OPEN);
    }

    void file(ObservedCircuit.Side sender) {
        lastFrame = scene.frame;
        scene.step().belongsTo(log, sender == client ? End.INITIATOR : End.RESPONDER);
    }

    void onMessage(ObservedCircuit.Side sender) {
        file(sender);
        switch (scene.message.kind()) {
            case CONNECT_REQUEST -> onConnectRequest();
            case CONNECT_RESPONSE -> onConnectResponse();
            case DISCONNECT_REQUEST -> onDisconnectRequest();
            case DISCONNECT_RESPONSE -> onDisconnectResponse();
            default -> onTransaction(sender == client);
        }
    }

    void onCircuitDown(String why, boolean orderly) {
        clientState = AssociationState.HALTED;
        serverState = AssociationState.HALTED;
        if (phase == Phase.CLOSING && orderly) {
            conclude(Phase.CLOSED, "The client disconnected; the trace has no Disconnect Response");
        } else if (phase == Phase.CLOSING || phase == Phase.OPEN || phase == Phase.OPENING) {
            if (phase == Phase.OPEN && orderly) {
                scene.report(
                        LastportFindings.ASSOCIATION_ABORTED,
                        why + " while association " + log.id() + " of the trace was open");
            }
            judgeConnect(true);
            conclude(Phase.ABORTED, why);
        }
    }

    void finish() {
        if (!finished) {
            finished = true;
            judgeConnect(false);
            transactions.judgeAll(false);
        }
    }

    /** The same, and lets go of what the conversation would otherwise keep alive. */
    void forget() {
        finish();
        transactions.clear();
        log.variables(FORGOTTEN);
    }

    @Override
    public void inspect(End end, Variable.Values out) {
        ObservedCircuit.Side side = end == End.INITIATOR ? client : server();
        AssociationState state = end == End.INITIATOR ? clientState : serverState;
        if (state != null) {
            out.set(LastportVariables.STATE, state.ordinal());
        }
        if (side.state != null) {
            out.set(LastportVariables.CIRCUIT, side.state.ordinal());
        }
        if (acceptFrame > 0 || (connectFrame > 0 && end == End.INITIATOR)) {
            out.set(LastportVariables.SEGMENT_BYTES, acceptFrame > 0 ? transactions.segmentSize : offeredSize);
            out.set(LastportVariables.SLOTS, acceptFrame > 0 ? transactions.maxSlots : offeredSlots);
        }
        if (end == End.INITIATOR) {
            out.set(LastportVariables.OPEN, transactions.open);
        }
        if (side.rate >= 0) {
            out.set(LastportVariables.MESSAGE_RATE, side.rate);
        }
    }

    private ObservedCircuit.Side server() {
        return circuit.other(client);
    }

    private String label(ObservedCircuit.Side side, End end) {
        return side.node.label() + (id(end) < 0 ? "" : " ASB " + id(end));
    }

    private void onConnectRequest() {
        LastportMessage request = scene.message;
        if (connects++ > 0) {
            scene.repeats(connectFrame);
            return;
        }
        connectFrame = scene.frame;
        offeredSize = request.get(SEGMENT_SIZE);
        offeredSlots = request.get(MAX_SLOTS);
        checkOffer(offeredSize, offeredSlots);
        int serviceClass = request.get(CONNECT_CLASS);
        transactions.connect(serviceClass, request.get(REFERENCE));
        String name = request.serviceName();
        name = name.isEmpty() && serviceClass == DiskFields.SERVICE_CLASS
                ? DiskFields.serviceName(request.data())
                : name;
        log.detail("Service", (name.isEmpty() ? "" : name + ", ") + "class " + ObservedNode.serviceClass(serviceClass));
        log.detail("Nodes", client.node.name() + " to " + server().node.name());
        if (phase == Phase.OPENING) {
            enter(Phase.OPENING);
            clientState = AssociationState.STARTED;
            serverState = AssociationState.HALTED;
            serverOn(ServerTable.Event.CONNECT_REQUEST);
        }
    }

    private void onConnectResponse() {
        LastportMessage response = scene.message;
        if (acceptFrame > 0) {
            scene.repeats(acceptFrame);
            return;
        }
        acceptFrame = scene.frame;
        checkOffer(response.get(GRANTED_SEGMENT_SIZE), response.get(GRANTED_SLOTS));
        transactions.agree(response.get(GRANTED_SEGMENT_SIZE), response.get(GRANTED_SLOTS));
        if (connectFrame > 0) {
            scene.step().answers(connectFrame);
            scene.checkNotRaised(GRANTED_SEGMENT_SIZE, offeredSize, connectFrame);
            scene.checkNotRaised(GRANTED_SLOTS, offeredSlots, connectFrame);
        }
        if (phase == Phase.OPENING) {
            enter(Phase.OPEN);
            serverState = AssociationState.STARTED;
            clientOn(ClientTable.Event.CONNECT_RESPONSE);
        }
    }

    private void checkOffer(int segmentSize, int slots) {
        int datagram = circuit.datagramSize;
        if (segmentSize == 0 || slots == 0) {
            scene.report(
                    LastportFindings.BAD_OFFER,
                    scene.title() + " has SEGMENT_SIZE " + segmentSize + " and MAX_SLOTS " + slots);
        } else if (datagram > 0 && circuit.open() && segmentSize + Rules.DATA_HEADER > datagram) {
            scene.report(
                    LastportFindings.BAD_OFFER,
                    "Segments of " + segmentSize + " bytes and their headers do not fit in datagrams of " + datagram);
        }
    }

    private void onTransaction(boolean request) {
        if (phase == Phase.OPENING) {
            enter(Phase.OPEN);
        }
        if (phase == Phase.OPEN && request) {
            clientState = AssociationState.RUNNING;
            serverOn(ServerTable.Event.DATA_REQUEST);
        } else if (phase == Phase.OPEN) {
            serverState = AssociationState.RUNNING;
        }
        // Ids are used again, so what comes after the end may belong to an association whose connect was missed.
        transactions.onMessage(!guessed && (phase == Phase.OPEN || phase == Phase.CLOSING) ? acceptFrame : 0);
    }

    private void onDisconnectRequest() {
        if (disconnectFrame > 0) {
            scene.repeats(disconnectFrame);
            return;
        }
        disconnectFrame = scene.frame;
        int reason = scene.message.get(DISCONNECT_REASON);
        if (isOver()) {
            return;
        }
        clientState = AssociationState.STOPPED;
        serverOn(ServerTable.Event.DISCONNECT_REQUEST);
        if (reason == Rules.HALTED_BY_CLIENT) {
            enter(Phase.CLOSING);
            return;
        }
        String why = client.node.name() + " gave the association up with " + Rules.reason(DISCONNECT_REASON, reason);
        if (!conclude(Phase.ABORTED, why)) {
            scene.report(
                    reason == Rules.RETRANSMIT_LIMIT
                            ? LastportFindings.RETRIES_USED_UP
                            : LastportFindings.ASSOCIATION_ABORTED,
                    why);
        }
    }

    private void onDisconnectResponse() {
        if (farewellFrame > 0) {
            scene.repeats(farewellFrame);
            return;
        }
        farewellFrame = scene.frame;
        int number = scene.message.get(DISCONNECT_REASON);
        String reason = Rules.reason(DISCONNECT_REASON, number);
        clientOn(ClientTable.Event.DISCONNECT_RESPONSE);
        serverOn(ServerTable.Event.SEND_DISCONNECT_RESPONSE);
        if (disconnectFrame > 0) {
            scene.step().answers(disconnectFrame);
            if (phase == Phase.CLOSING || phase == Phase.CLOSED) {
                conclude(Phase.CLOSED, "The client disconnected");
            }
        } else if (number == Rules.CONNECT_REJECTED || (phase == Phase.OPENING && connectFrame > 0)) {
            String why = server().node.name() + " refused the connect with " + reason;
            scene.step().answers(connectFrame);
            scene.report(LastportFindings.CONNECT_REFUSED, why, connectFrame);
            conclude(Phase.REFUSED, why);
        } else if (number == Rules.HALTED_BY_CLIENT && !isOver()) {
            conclude(Phase.CLOSED, server().node.name() + " closed it; the trace has no Disconnect Request");
        } else if (!isOver()) {
            String why = server().node.name() + " ended the association with " + reason;
            scene.report(LastportFindings.ASSOCIATION_ABORTED, why);
            conclude(Phase.ABORTED, why);
        }
    }

    private void judgeConnect(boolean over) {
        if (phase == Phase.OPENING
                && connects > 0
                && (connects > 2 || scene.waitedSince(connectFrame, over ? Rules.SECOND : 2 * Rules.SECOND))) {
            String why = server().node.name() + " did not answer " + Text.count(connects, "Connect Request");
            scene.recorder.report(connectFrame, LastportFindings.UNANSWERED_CONNECT, why);
            log.verdict(why, connectFrame);
        }
    }

    /** True if a transaction that ran out of tries is the real cause, and has been reported. */
    private boolean conclude(Phase last, String why) {
        enter(last);
        log.verdict(why, disconnectFrame, scene.frame);
        return transactions.judgeAll(true);
    }

    private void enter(Phase next) {
        phase = next;
        log.state(next.name().toLowerCase(Locale.ROOT));
    }

    private void clientOn(ClientTable.Event event) {
        var cell = clientState == null ? null : ClientTable.TABLE.cell(clientState, event);
        clientState = cell == null ? clientState : cell.next();
    }

    private void serverOn(ServerTable.Event event) {
        var cell = serverState == null ? null : ServerTable.TABLE.cell(serverState, event);
        serverState = cell == null ? serverState : cell.next();
    }
}

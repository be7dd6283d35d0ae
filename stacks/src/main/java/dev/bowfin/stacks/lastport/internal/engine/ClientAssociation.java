package dev.bowfin.stacks.lastport.internal.engine;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.CONNECT_CLASS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.DISCONNECT_REASON;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.GRANTED_SEGMENT_SIZE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.GRANTED_SLOTS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.MAX_SLOTS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SEGMENT_SIZE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SRC_ASB;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.dissectors.lastport.internal.MessageKind;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.engine.internal.Table;
import dev.bowfin.stacks.lastport.internal.AssociationState;
import dev.bowfin.stacks.lastport.internal.CircuitTable;
import dev.bowfin.stacks.lastport.internal.ClientTable;
import dev.bowfin.stacks.lastport.internal.ClientTable.Action;
import dev.bowfin.stacks.lastport.internal.ClientTable.Event;
import dev.bowfin.stacks.lastport.internal.LastportParameters;
import dev.bowfin.stacks.lastport.internal.LastportServices;
import dev.bowfin.stacks.lastport.internal.LastportVariables;
import dev.bowfin.stacks.lastport.internal.Rules;

/** The client's end of an association (5.3.2). */
final class ClientAssociation extends Association {
    private final Target target;
    private final ClientSlots slots = new ClientSlots(this);
    private boolean closing;
    private int tries;
    private long triedAt;
    private int reason = Rules.HALTED_BY_CLIENT;
    private Bytes farewell = Node.NOTHING;
    private String why = "";

    ClientAssociation(Node node, Circuit circuit, Target target) {
        super(node, circuit);
        this.target = target;
    }

    void transact(Source request) {
        requireRunning();
        requireFits(request.length());
        slots.queue(request);
        fire(Event.TRANSACTION_SEND);
    }

    void send(Source data) {
        requireRunning();
        slots.queueTransfer(data);
        fire(Event.TRANSACTION_SEND);
    }

    void abort(int disconnectReason, String because) {
        reason = disconnectReason;
        why = because;
        fire(Event.TRANSACTION_FAILURE);
    }

    @Override
    void close(int disconnectReason, Bytes data, boolean now) {
        reason = disconnectReason;
        farewell = data;
        why = "the user closed the association";
        tries = 0;
        closing = true;
        if (now || slots.idle()) {
            fire(Event.DISCONNECT);
        }
    }

    @Override
    void onMessage() {
        switch (node.message.kind()) {
            case CONNECT_RESPONSE -> fire(Event.CONNECT_RESPONSE);
            case DATA_RESPONSE -> fire(Event.DATA_RESPONSE);
            case RESYNC_RESPONSE -> fire(Event.RESYNC_RESPONSE);
            case DISCONNECT_RESPONSE -> fire(Event.DISCONNECT_RESPONSE);
            default -> {}
        }
    }

    @Override
    void onTime() {
        if (deadline <= node.now) {
            deadline = Engine.NEVER;
            boolean again = tries < node.connectTries;
            if (state == AssociationState.STARTED) {
                why = circuit.peerName() + " did not answer " + Text.count(tries, "Connect Request");
                fire(again ? Event.CONNECT_TIMEOUT : Event.CONNECT_FAILURE);
            } else {
                fire(again ? Event.DISCONNECT_TIMEOUT : Event.DISCONNECT_FAILURE);
            }
        }
        node.wakeAt(deadline);
        if (slots.anyExpired()) {
            fire(Event.TRANSACTION_TIMEOUT);
        }
        fire(Event.TRANSACTION_SEND);
        slots.rearm();
    }

    @Override
    void circuitUp() {
        fire(Event.CIRCUIT_UP);
    }

    @Override
    void circuitDown(String because) {
        why = because;
        fire(Event.CIRCUIT_DOWN);
    }

    @Override
    void inspectSlots(Engine.Inspector out) {
        slots.inspect(out);
    }

    void fire(Event event) {
        Table.Cell<AssociationState, Event, Action> cell = ClientTable.TABLE.cell(state, event);
        if (cell == null) {
            return;
        }
        state = cell.next();
        try {
            act(cell.action());
        } catch (Problem unreadable) {
            abort(Rules.NO_RESOURCES, unreadable.reason());
        }
    }

    private void act(Action action) {
        LastportMessage message = node.message;
        switch (action) {
            case CREATE_CIRCUIT -> {
                circuit.bind(this);
                circuit.fire(CircuitTable.Event.CREATE);
            }
            case SEND_CONNECT -> sendConnect();
            case REPORT_UP -> reportUp();
            case SEND_TRANSACTION -> slots.fill();
            case REASSEMBLE -> {
                slots.onResponse();
                if (closing && slots.idle()) {
                    fire(Event.DISCONNECT);
                }
            }
            case START_LONG_TIMER -> slots.onResync();
            case RETRY -> slots.retryExpired();
            case SEND_DISCONNECT -> {
                slots.failAll(why);
                sendDisconnect();
                tried();
            }
            case ABORT -> {
                sendDisconnect(); // as DEC's client does; otherwise a server on a shared circuit would never know
                end(LastportServices.ABORTED, why);
            }
            case REPORT_CONNECT_FAILURE -> end(LastportServices.CONNECT_FAILED, why);
            case REPORT_REFUSAL ->
                end(
                        LastportServices.CONNECT_FAILED,
                        circuit.peerName() + " refused the connect with "
                                + Rules.reason(DISCONNECT_REASON, message.get(DISCONNECT_REASON)));
            case REPORT_SERVER_CLOSE ->
                end(
                        LastportServices.ABORTED,
                        circuit.peerName() + " ended the association with "
                                + Rules.reason(DISCONNECT_REASON, message.get(DISCONNECT_REASON)));
            case REPORT_CIRCUIT_DOWN -> end(LastportServices.ABORTED, why);
            case REPORT_DISCONNECT_FAILURE ->
                end(
                        LastportServices.DISCONNECT_FAILED,
                        circuit.peerName() + " did not answer " + Text.count(tries, "Disconnect Request"));
            case REPORT_STOPPED -> {
                node.signal(signal(LastportServices.STOPPED, message.data()));
                circuit.release(this, false);
            }
        }
    }

    private void sendConnect() {
        if (target.connectSize() > circuit.room()) {
            why = "the name and connect data do not fit in a datagram of " + circuit.peerName();
            fire(Event.CONNECT_FAILURE);
            return;
        }
        segmentSize = circuit.segmentSize();
        maxSlots = node.parameters.getInt(LastportParameters.SLOTS);
        begin(MessageKind.CONNECT_REQUEST, target.name(), target.connectData(), 0)
                .set(SRC_ASB, id)
                .set(CONNECT_CLASS, target.serviceClass())
                .set(SEGMENT_SIZE, segmentSize)
                .set(MAX_SLOTS, maxSlots);
        transmit();
        tried();
    }

    private void reportUp() {
        LastportMessage response = node.message;
        deadline = Engine.NEVER;
        remoteId = response.get(SRC_ASB);
        segmentSize = Math.min(segmentSize, response.get(GRANTED_SEGMENT_SIZE));
        maxSlots = Math.min(maxSlots, response.get(GRANTED_SLOTS));
        if (segmentSize == 0 || maxSlots == 0) {
            abort(Rules.INVALID_FORMAT, circuit.peerName() + " granted no slots, or segments of no bytes");
            return;
        }
        slots.open(node.now - triedAt);
        node.signal(signal(LastportServices.UP, response.data())
                .with("node", circuit.peerName())
                .with("segment-size", (long) segmentSize)
                .with("slots", (long) maxSlots));
    }

    private void sendDisconnect() {
        begin(MessageKind.DISCONNECT_REQUEST, Node.NOTHING, farewell, 0).set(DISCONNECT_REASON, reason);
        transmit();
    }

    private void tried() {
        tries++;
        triedAt = node.now;
        // Under a rate limit the message may not even have left yet.
        deadline = node.after(node.connectTimer + (circuit.transmitter.backlogged() ? Rules.SECOND : 0));
    }

    private void end(SignalType type, String because) {
        deadline = Engine.NEVER;
        slots.failAll(because);
        fail(type, because);
        circuit.release(this, false);
    }

    private void requireRunning() {
        if (closing) {
            throw new Problem("Association " + id + " is closing", "Connect again");
        }
        if (state != AssociationState.RUNNING) {
            throw new Problem(
                    "Association " + id + " is " + LastportVariables.word(state) + ", not Running",
                    "Wait for AppAsnUp, or connect again");
        }
    }
}

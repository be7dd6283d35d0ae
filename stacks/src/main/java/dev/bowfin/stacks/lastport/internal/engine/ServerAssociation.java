package dev.bowfin.stacks.lastport.internal.engine;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.CONNECT_CLASS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.DISCONNECT_REASON;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.DST_ASB;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.GRANTED_SEGMENT_SIZE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.GRANTED_SLOTS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.MAX_SLOTS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.REFERENCE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SEGMENT_SIZE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SRC_ASB;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.dissectors.lastport.internal.LastportWriter;
import dev.bowfin.dissectors.lastport.internal.MessageKind;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.engine.internal.Table;
import dev.bowfin.stacks.lastport.LastportService;
import dev.bowfin.stacks.lastport.internal.AssociationState;
import dev.bowfin.stacks.lastport.internal.LastportParameters;
import dev.bowfin.stacks.lastport.internal.LastportServices;
import dev.bowfin.stacks.lastport.internal.Rules;
import dev.bowfin.stacks.lastport.internal.ServerTable;
import dev.bowfin.stacks.lastport.internal.ServerTable.Action;
import dev.bowfin.stacks.lastport.internal.ServerTable.Event;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The server's end of an association (5.3.4). */
final class ServerAssociation extends Association {
    private final ServerSlots slots = new ServerSlots(this);
    private LastportService.@Nullable Session session;
    private Bytes serviceName = Node.NOTHING;
    /** The data of the Connect Response, and later of the Disconnect Response, kept for repeats. */
    private Bytes kept = Node.NOTHING;

    private int reference;
    private int reason;
    private String why = "";
    private boolean storing;

    private ServerAssociation(Node node, Circuit circuit) {
        super(node, circuit);
    }

    static void onConnectRequest(Node node, Circuit circuit) {
        int client = node.message.get(SRC_ASB);
        if (client == 0 || node.message.get(DST_ASB) != 0) {
            return;
        }
        ServerAssociation lingering = null;
        for (Association association : circuit.associations) {
            if (association instanceof ServerAssociation known) {
                if (known.remoteId == client) {
                    known.fire(Event.CONNECT_REQUEST);
                    return;
                }
                lingering = lingering == null && known.state == AssociationState.STOPPED ? known : lingering;
            }
        }
        if (lingering != null && !circuit.hasRoomForAssociation()) {
            lingering.state = AssociationState.HALTED;
            circuit.release(lingering, true);
        }
        new ServerAssociation(node, circuit).fire(Event.CONNECT_REQUEST);
    }

    /** The user's answer to a request that the plug-in left open. */
    void respond(int slot, Source response) {
        requireFits(response.length());
        slots.respond(slot, response);
    }

    /** Gives a whole request to the plug-in. Null if there is no response yet, or the association has ended. */
    @Nullable
    Bytes run(Bytes request, int slot) {
        if (!(session instanceof StoreSession && StoreRequest.is(request))) {
            node.signal(signal(LastportServices.REQUESTED, request).with("slot", (long) slot));
        }
        try {
            Bytes response = Objects.requireNonNull(session).answer(request);
            requireFits(response == null ? 0 : response.length());
            return response;
        } catch (Problem problem) {
            abort(problem.reason());
            return null;
        }
    }

    void abort(String because) {
        fail(LastportServices.ABORTED, because);
        disconnect(Rules.NO_RESOURCES, Node.NOTHING);
    }

    @Override
    void close(int disconnectReason, Bytes data, boolean now) {
        node.signal(signal(LastportServices.STOPPED));
        disconnect(disconnectReason, data);
    }

    @Override
    void onMessage() {
        if (node.message.kind() == MessageKind.DATA_REQUEST) {
            fire(Event.DATA_REQUEST);
        } else if (node.message.kind() == MessageKind.DISCONNECT_REQUEST) {
            reference = node.message.get(REFERENCE);
            fire(Event.DISCONNECT_REQUEST);
        }
    }

    @Override
    void onTime() {
        if (deadline <= node.now) {
            deadline = Engine.NEVER;
            fire(Event.LINGER_TIMEOUT);
        }
        node.wakeAt(deadline);
        slots.onTime();
    }

    @Override
    void circuitUp() {}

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
        Table.Cell<AssociationState, Event, Action> cell = ServerTable.TABLE.cell(state, event);
        if (cell == null) {
            return;
        }
        state = cell.next();
        switch (cell.action()) {
            case ASK_APPLICATION -> askApplication();
            case SEND_CONNECT_RESPONSE -> {
                begin(MessageKind.CONNECT_RESPONSE, serviceName, kept, reference)
                        .set(SRC_ASB, id)
                        .set(GRANTED_SEGMENT_SIZE, segmentSize)
                        .set(GRANTED_SLOTS, maxSlots);
                transmit();
            }
            case REASSEMBLE -> slots.onRequest();
            case SEND_DATA_RESPONSE -> slots.sendResponse();
            case SEND_RESYNC -> slots.sendResync();
            case REPORT_STOPPED -> reportStopped();
            case SEND_DISCONNECT_RESPONSE -> sendDisconnectResponse();
            case CLOSE -> {
                endSession(Node.NOTHING);
                sendDisconnectResponse();
                circuit.release(this, true);
            }
            case REPORT_CIRCUIT_DOWN -> {
                endSession(Node.NOTHING);
                fail(LastportServices.ABORTED, why);
                circuit.release(this, false);
            }
            case FREE -> circuit.release(this, false);
        }
    }

    private void askApplication() {
        LastportMessage request = node.message;
        boolean room = circuit.hasRoomForAssociation();
        circuit.bind(this);
        remoteId = request.get(SRC_ASB);
        reference = request.get(REFERENCE);
        segmentSize = Math.min(circuit.segmentSize(), request.get(SEGMENT_SIZE));
        maxSlots = Math.min(node.parameters.getInt(LastportParameters.SLOTS), request.get(MAX_SLOTS));
        if (!room || segmentSize == 0 || maxSlots == 0) {
            disconnect(room ? Rules.INVALID_FORMAT : Rules.NO_RESOURCES, Node.NOTHING);
            return;
        }
        LastportService.Call call = new LastportService.Call(
                circuit.peer(), request.get(CONNECT_CLASS), request.serviceName(), request.data());
        LastportService service = node.server ? node.plugIns.find(call) : null;
        session = service == null ? null : service.connect(call, this::openItem);
        if (session == null) {
            disconnect(Rules.CONNECT_REJECTED, Node.NOTHING);
            return;
        }
        serviceName = Bytes.of(call.serviceName().getBytes(StandardCharsets.ISO_8859_1));
        kept = session.greeting().copy();
        if (LastportWriter.size(MessageKind.CONNECT_RESPONSE, serviceName.length(), kept.length()) > circuit.room()) {
            disconnect(Rules.NO_RESOURCES, Node.NOTHING);
            return;
        }
        node.signal(signal(LastportServices.UP, request.data())
                .with("node", circuit.peerName())
                .with("service", call.serviceName())
                .with("class", (long) call.serviceClass()));
        fire(Event.SEND_CONNECT_RESPONSE);
    }

    private void reportStopped() {
        LastportMessage request = node.message;
        int given = request.get(DISCONNECT_REASON);
        if (given != Rules.HALTED_BY_CLIENT) {
            fail(
                    LastportServices.ABORTED,
                    circuit.peerName() + " ended the association with " + Rules.reason(DISCONNECT_REASON, given));
        } else if (storing) {
            fail(LastportServices.ABORTED, circuit.peerName() + " disconnected in the middle of a transfer");
        } else {
            node.signal(signal(LastportServices.STOPPED, request.data()));
        }
        Bytes farewell = endSession(request.data());
        deadline = node.after(node.linger());
        disconnect(
                given,
                LastportWriter.size(MessageKind.DISCONNECT_RESPONSE, 0, farewell.length()) <= circuit.room()
                        ? farewell.copy()
                        : Node.NOTHING);
    }

    private void disconnect(int disconnectReason, Bytes data) {
        reason = disconnectReason;
        kept = data;
        fire(Event.SEND_DISCONNECT_RESPONSE);
    }

    private void sendDisconnectResponse() {
        begin(MessageKind.DISCONNECT_RESPONSE, Node.NOTHING, kept, reference).set(DISCONNECT_REASON, reason);
        transmit();
    }

    private Bytes endSession(Bytes data) {
        slots.clear();
        LastportService.Session ending = session;
        session = null;
        return ending == null ? Node.NOTHING : ending.close(data);
    }

    /** An item of the user's inbox whose completion is signalled. */
    private Inbox.Item openItem() {
        Inbox.Item item = node.setup.inbox().open();
        storing = true;
        return new Inbox.Item() {
            private long length;

            @Override
            public void write(long position, Bytes data) {
                item.write(position, data);
                length = Math.max(length, position + data.length());
            }

            @Override
            public void finish() {
                storing = false;
                item.finish();
                node.signal(signal(LastportServices.STORED).with("bytes", length));
            }

            @Override
            public void abandon() {
                storing = false;
                item.abandon();
            }
        };
    }
}

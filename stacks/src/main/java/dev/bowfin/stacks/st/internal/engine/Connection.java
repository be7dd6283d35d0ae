package dev.bowfin.stacks.st.internal.engine;

import static dev.bowfin.dissectors.st.internal.StFields.B_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.D_KEY;
import static dev.bowfin.dissectors.st.internal.StFields.D_PORT;
import static dev.bowfin.dissectors.st.internal.StFields.ETHER_TYPE;
import static dev.bowfin.dissectors.st.internal.StFields.HEADER_LENGTH;
import static dev.bowfin.dissectors.st.internal.StFields.INTERRUPT;
import static dev.bowfin.dissectors.st.internal.StFields.NO_SLOT_ACCOUNTING;
import static dev.bowfin.dissectors.st.internal.StFields.OPAQUE;
import static dev.bowfin.dissectors.st.internal.StFields.OPTIONAL_PAYLOAD_LENGTH;
import static dev.bowfin.dissectors.st.internal.StFields.SEND_STATE;
import static dev.bowfin.dissectors.st.internal.StFields.S_KEY;
import static dev.bowfin.dissectors.st.internal.StFields.S_PORT;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.st.internal.Layout;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.st.internal.Attributes;
import dev.bowfin.stacks.st.internal.ConnectionTable;
import dev.bowfin.stacks.st.internal.LoggedError;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.StParameters;
import dev.bowfin.stacks.st.internal.StServices;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One end of a Virtual Connection: set-up, teardown, and the checks that every operation on it has to pass (5, 10.6). */
final class Connection {
    final Device device;
    final ErrorLog log;
    final Paths paths;
    final Outlet outlet;
    final Sequences sequences;
    final int port;
    final long key;

    private final Guard guard;
    private ConnectionTable.State state = ConnectionTable.State.CLOSED;
    private Arguments opening = Arguments.NONE;
    private @Nullable Attributes peer;
    private int peerPort;
    private long peerKey;

    /** The well-known Port that the peer called; -1 if this end called. */
    private int calledPort = -1;

    private long heardAt;
    private boolean closeWanted;
    private boolean outcomeTold;
    private boolean sentComplete;

    Connection(Device device, Route route, int port) {
        this.device = device;
        this.port = port;
        this.key = device.newKey();
        this.log = new ErrorLog(device);
        this.guard = new Guard(device, log);
        this.paths = new Paths(route);
        this.outlet = new Outlet(this);
        this.sequences = new Sequences(this);
        this.heardAt = device.now;
    }

    void open(int wellKnownPort, Arguments arguments) {
        peerPort = wellKnownPort;
        opening = arguments;
        fire(ConnectionTable.Event.OPEN);
    }

    void accept(Message request) {
        calledPort = request.getInt(D_PORT);
        learn(request);
        fire(ConnectionTable.Event.RC);
        passUp(request);
    }

    /** A teardown should wait until the Transfers are through (5.1.2). */
    void close(boolean abort) {
        closeWanted = true;
        if (abort || state == ConnectionTable.State.REQUESTED) {
            fire(ConnectionTable.Event.CLOSE);
        }
    }

    ConnectionTable.State state() {
        return state;
    }

    /** Whether its user can still ask something of it. */
    boolean usable() {
        return state == ConnectionTable.State.CONNECTED || state == ConnectionTable.State.REQUESTED;
    }

    boolean idle() {
        return state == ConnectionTable.State.LINGERING && !sentComplete;
    }

    /** Known from the set-up on. */
    Attributes peer() {
        return Objects.requireNonNull(peer);
    }

    boolean outOfOrder() {
        return device.attributes.outOfOrder() && peer().outOfOrder();
    }

    /** The largest STU to send, as an exponent. */
    int maxStu(long channel) {
        return Math.min(Rules.channelLimit(channel), Math.min(peer().maxStu(), device.attributes.maxStu()));
    }

    /** The largest Block to send, as an exponent. It leaves STU numbers for trailers and for a misaligned start. */
    int largestBlock(long channel) {
        return Rules.largestBlock(maxStu(channel)) - 2;
    }

    long patience() {
        return paths.patience(device.opTimeout);
    }

    /** Whether a Request_Connection repeats the one that began it. Two hosts on a link may pick the same Port and Key. */
    boolean beganWith(Message request, Route from) {
        return calledPort == request.get(D_PORT)
                && peerPort == request.get(S_PORT)
                && peerKey == request.get(S_KEY)
                && (paths.all().contains(from) || paths.all().stream().noneMatch(route -> route.link() == from.link()));
    }

    /** Whether an operation with its Key has its Ports too, and in a teardown the peer's Key. */
    boolean isAddressedBy(Message message) {
        if (message.get(D_PORT) != port) {
            return false;
        }
        if (message.operation() == Operation.CONNECTION_ANSWER) {
            return true;
        }
        return message.operation().managesConnection()
                ? peer != null && message.get(S_PORT) == peerPort && message.get(S_KEY) == peerKey
                : peer == null || message.get(S_PORT) == peerPort;
    }

    void receive(Route from, Message message) {
        heardAt = device.now;
        paths.heard(from);
        Operation operation = message.operation();
        if (Layout.of(operation).improperFlags(message.bytes()) != 0) {
            log.add(LoggedError.IMPROPER_FLAG_USE);
        }
        if (operation.managesConnection()) {
            manage(message);
        } else if (state == ConnectionTable.State.REQUESTED) {
            log.add(LoggedError.UNEXPECTED_OPCODE, message);
        } else if (state == ConnectionTable.State.CONNECTED) {
            if (Rules.usesSlot(message.bytes()) && !outlet.slots.take()) {
                log.add(LoggedError.SLOTS_EXCEEDED);
            }
            if (operation == Operation.DATA && !device.attributes.admitsStu(message.payloadLength())) {
                log.add(LoggedError.ILLEGAL_STU_SIZE);
                return;
            }
            passUp(message);
            sequences.receive(message);
        }
    }

    /** Acts on the header of a Data operation that was accepted (6.2.10, 8.2). */
    void deliver(Sequence sequence, Message data) {
        if (data.has(OPAQUE) && Rules.usesSlot(data.bytes())) {
            device.signal(StServices.OPAQUE_DATA
                    .with("id", sequence.id)
                    .with("b_num", data.get(B_NUM))
                    .with("value", data.get(OPAQUE)));
        }
        acknowledge(sequence, data);
    }

    void acknowledge(Sequence sequence, Message data) {
        if (data.has(SEND_STATE)) {
            sequence.reportState(data);
        }
    }

    /** Does what an event has made possible or necessary. */
    void settle() {
        if (state != ConnectionTable.State.CONNECTED) {
            return;
        }
        sequences.proceed();
        if (closeWanted && !sequences.busy()) {
            fire(ConnectionTable.Event.CLOSE);
        } else {
            outlet.replenish();
        }
    }

    void onTime() {
        if (state != ConnectionTable.State.CONNECTED) {
            if (guard.due()) {
                retryOrExpire();
            }
            return;
        }
        sequences.onTime();
        if (!outlet.probe.running() && device.now >= heardAt + device.keepAlive) {
            outlet.startProbe(device.opTimeout);
        } else if (outlet.probe.due() && !outlet.retryProbe()) {
            fail("The peer has stopped answering");
            fire(ConnectionTable.Event.EXPIRY);
        }
    }

    long nextDeadline() {
        if (state != ConnectionTable.State.CONNECTED) {
            return guard.deadline();
        }
        return Math.min(
                sequences.nextDeadline(),
                outlet.probe.running() ? outlet.probe.deadline() : heardAt + device.keepAlive);
    }

    Bytes begin(Operation operation, int payloadLength) {
        return address(device.begin(operation, payloadLength));
    }

    /** Begins a Control operation with an optional payload, unless that is empty. */
    Bytes begin(Operation operation, Bytes payload) {
        int length = payload.length() == 0 ? 0 : OPTIONAL_PAYLOAD_LENGTH;
        return begin(operation, length).clear(HEADER_LENGTH, length).put(HEADER_LENGTH, payload);
    }

    Bytes address(Bytes header) {
        D_PORT.write(header, peerPort);
        S_PORT.write(header, port);
        D_KEY.write(header, peerKey);
        return header;
    }

    void inspect(Engine.Inspector out) {
        out.section("Virtual Connection, Port " + port + " to " + peerPort);
        out.value("State", state.toString());
        out.value("Key", Text.hex(key, 8));
        if (peer != null) {
            out.value("Peer's Key", Text.hex(peerKey, 8));
            out.value("Peer's Bufsize", peer.bufsize());
            out.value("Peer's Max_STU", peer.maxStu());
            out.value("Peer's free Slots", peer.slots() == NO_SLOT_ACCOUNTING ? "not counted" : outlet.slots.free());
            out.value("Paths", paths.all().size());
        }
        log.inspect(out);
        out.timer("Op_timeout", state == ConnectionTable.State.CONNECTED ? outlet.probe.deadline() : guard.deadline());
        sequences.inspect(out);
    }

    private void manage(Message message) {
        ConnectionTable.Event event = ConnectionTable.eventOf(message);
        if (ConnectionTable.TABLE.cell(state, event) == null
                || (calledPort >= 0 && message.operation() == Operation.CONNECTION_ANSWER)) {
            log.add(LoggedError.UNEXPECTED_OPCODE, message);
            return;
        }
        if (event == ConnectionTable.Event.CA_REJECT) {
            fail("The peer rejected the connection");
        } else if (state == ConnectionTable.State.REQUESTED) {
            learn(message);
            if (event == ConnectionTable.Event.CA_ILLEGAL) {
                log.add(LoggedError.ILLEGAL_BUFSIZE);
                fail("The peer answered with an illegal Bufsize or Max_STU");
            }
        }
        fire(event);
        passUp(message);
    }

    private void learn(Message setUp) {
        peer = Attributes.read(setUp.bytes());
        peerPort = setUp.getInt(S_PORT);
        peerKey = setUp.get(S_KEY);
        outlet.slots.open(peer.slots());
    }

    private void passUp(Message message) {
        if (message.has(INTERRUPT)) {
            device.signal(
                    StServices.INTERRUPTED.with("operation", message.operation().title()));
        }
        if (message.operation() != Operation.DATA && message.payloadLength() > 0) {
            int length = OPTIONAL_PAYLOAD_LENGTH;
            while (length > 0 && message.payload().u8(length - 1) == 0) {
                length--;
            }
            device.signal(StServices.OPTIONAL_PAYLOAD
                    .with("operation", message.operation().title())
                    .with("data", message.payload().slice(0, length).copy()));
        }
    }

    private void fire(ConnectionTable.Event event) {
        var cell = Objects.requireNonNull(ConnectionTable.TABLE.cell(state, event));
        ConnectionTable.State before = state;
        state = cell.next();
        cell.action().ifPresent(this::send);
        if (state == before) {
            return;
        }
        if (before == ConnectionTable.State.CONNECTED) {
            sequences.cutOff("The connection ended first");
        }
        switch (state) {
            case CONNECTED -> connected();
            case LINGERING -> guard.start(2 * device.opTimeout);
            case CLOSED -> guard.stop();
            default -> guard.start();
        }
        if (!outcomeTold && (state == ConnectionTable.State.LINGERING || state == ConnectionTable.State.CLOSED)) {
            outcomeTold = true;
            device.signal(StServices.CLOSED.with("port", port));
        }
    }

    private void connected() {
        guard.stop();
        device.signal(StServices.CONNECTED.with("port", port).with("peer_port", peerPort));
        // A peer can stripe only over the paths that it has heard from.
        for (Route route : paths.all()) {
            if (!route.equals(paths.latest())) {
                outlet.askForSlots(route);
            }
        }
    }

    private void retryOrExpire() {
        if (state != ConnectionTable.State.LINGERING && guard.retry()) {
            paths.change();
            send(
                    switch (state) {
                        case REQUESTED -> Operation.REQUEST_CONNECTION;
                        case DISCONNECTING -> Operation.REQUEST_DISCONNECT;
                        default -> Operation.DISCONNECT_ANSWER;
                    });
            return;
        }
        if (state == ConnectionTable.State.REQUESTED || state == ConnectionTable.State.DISCONNECTING) {
            fail("No answer came to " + (peer == null ? Operation.REQUEST_CONNECTION : Operation.REQUEST_DISCONNECT));
        }
        fire(ConnectionTable.Event.EXPIRY);
    }

    private void send(Operation operation) {
        boolean request = operation == Operation.REQUEST_CONNECTION;
        Bytes header = begin(operation, request ? StServices.optionalPayload(opening) : new Bytes());
        if (request || operation == Operation.CONNECTION_ANSWER) {
            device.attributes.write(header);
        }
        if (request) {
            ETHER_TYPE.write(header, device.settings.get(StParameters.ETHERTYPE));
            INTERRUPT.write(header, opening.get(StServices.WITH_INTERRUPT));
        }
        S_KEY.write(header, key);
        sentComplete |= operation == Operation.DISCONNECT_COMPLETE;
        outlet.transmit(paths.latest(), header);
    }

    private void fail(String reason) {
        if (!outcomeTold) {
            outcomeTold = true;
            device.signal(StServices.FAILED.with("kind", "connection").with("reason", reason));
        }
    }
}

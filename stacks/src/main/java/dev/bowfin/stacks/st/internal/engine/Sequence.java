package dev.bowfin.stacks.st.internal.engine;

import static dev.bowfin.dissectors.st.internal.StFields.B_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.B_SEQ;
import static dev.bowfin.dissectors.st.internal.StFields.CHANNEL;
import static dev.bowfin.dissectors.st.internal.StFields.D_ID;
import static dev.bowfin.dissectors.st.internal.StFields.NONE;
import static dev.bowfin.dissectors.st.internal.StFields.REJECT;
import static dev.bowfin.dissectors.st.internal.StFields.SYNC;
import static dev.bowfin.dissectors.st.internal.StFields.S_ID;
import static dev.bowfin.dissectors.st.internal.StFields.T_LEN;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.st.internal.LoggedError;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.StParameters;
import dev.bowfin.stacks.st.internal.StServices;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** One end's side of a Transfer, region, Get or FetchOp: what its identifier in a D_id field leads to. */
abstract class Sequence {
    final Connection connection;
    final Device device;
    final Guard guard;
    final long id;

    /** One word: write, read, region, get or fetchop. */
    final String kind;

    /** What this end's user asked for; null if the peer began it. */
    final @Nullable Arguments arguments;

    long peerId = NONE;

    private Phase phase = Phase.RUNNING;
    private boolean putOff;
    private @Nullable Signal whenEnded;

    private enum Phase {
        /** The peer has been told that its request is pending. */
        DELAYED,
        RUNNING,
        /** End has been sent. */
        ENDING,
        /** It stopped before the peer's identifier was known, so the peer has yet to be told. */
        ABANDONED,
        OVER
    }

    Sequence(Connection connection, String kind, @Nullable Arguments arguments) {
        this.connection = connection;
        this.device = connection.device;
        this.guard = new Guard(device, connection.log);
        this.id = connection.sequences.newId();
        this.kind = kind;
        this.arguments = arguments;
    }

    /** Sends its first operation. */
    abstract void begin();

    /** Takes an operation that is not common to all sequences. Returns false if it has no place here. */
    abstract boolean take(Message message);

    /** Repeats whatever has gone unanswered. */
    abstract void retry();

    /** What it is waiting for, to complete "No ... came". */
    abstract String awaited();

    /** The peer has repeated the request that began it. */
    void requestedAgain() {}

    /** Takes an operation that comes after its end. */
    void takeLate(Message message) {}

    /** Gives up what it holds. Called once, when it stops running. */
    void release() {}

    /** Slots have become free. */
    void resume() {}

    /** Whether a close should wait for it. */
    boolean busy() {
        return arguments != null;
    }

    /** The highest Block index up to which all have been received here; -1 if none. */
    long receivedUpTo() {
        return -1;
    }

    boolean hasReceived(long blockNumber) {
        return false;
    }

    /** Whether a Request_State may ask about this Block (10.7.4). */
    boolean mayBeAskedAbout(long blockNumber) {
        return true;
    }

    void inspect(Engine.Inspector out) {
        out.value("Peer's id", peerId == NONE ? "unknown" : peerId);
        out.value("State", phase.name().toLowerCase(Locale.ROOT));
        out.timer("Op_timeout", guard.deadline());
    }

    /** The peer has sent End. */
    void endedByPeer() {
        finish(failure("The peer ended the " + kind));
    }

    /** Its connection is gone. */
    void cutOff(String reason) {
        finish(phase == Phase.ENDING ? whenEnded : failure(reason));
    }

    final boolean running() {
        return phase == Phase.RUNNING;
    }

    final boolean ending() {
        return phase == Phase.ENDING;
    }

    /** Answers the peer's request, at once or after the delay that was set. */
    final void accept() {
        long delay = device.settings.get(StParameters.ANSWER_DELAY);
        if (delay == 0) {
            begin();
        } else {
            phase = Phase.DELAYED;
            guard.start(delay);
            connection.sequences.answer(peerId, 0, false);
        }
    }

    final void repeatAnswer() {
        if (phase == Phase.DELAYED) {
            connection.sequences.answer(peerId, 0, false);
        } else if (running()) {
            requestedAgain();
        }
    }

    final void receive(Message message) {
        Operation operation = message.operation();
        if (operation == Operation.END) {
            peerId = peerId == NONE ? message.get(S_ID) : peerId;
            send(operation(Operation.END_ACK));
            if (phase == Phase.ENDING) {
                finish(whenEnded);
            } else if (phase == Phase.RUNNING || phase == Phase.DELAYED) {
                endedByPeer();
            }
        } else if (operation == Operation.END_ACK && phase == Phase.ENDING) {
            finish(whenEnded);
        } else if (phase == Phase.ABANDONED && namesPeer(operation)) {
            peerId = message.get(S_ID);
            send(operation(Operation.END));
        } else if (!running()) {
            takeLate(message);
        } else if (operation == Operation.REQUEST_ANSWER) {
            takeAnswer(message);
        } else if (!take(message) && operation != Operation.REQUEST_STATE_RESPONSE) {
            connection.log.add(LoggedError.UNEXPECTED_OPCODE, message);
        }
    }

    /** Whether a Request_Answer can still come. */
    boolean awaitsAnswer() {
        return peerId == NONE;
    }

    final void onTime() {
        if (!guard.due()) {
            return;
        }
        if (phase == Phase.DELAYED) {
            phase = Phase.RUNNING;
            guard.stop();
            begin();
        } else if (!guard.retry()) {
            giveUp();
        } else if (phase == Phase.ENDING) {
            connection.paths.change();
            send(operation(Operation.END));
        } else if (!connection.outlet.holds(this)) {
            connection.paths.change();
            retry();
        }
    }

    /** Tells the user at once, and the peer if it can be told. */
    void fail(String reason) {
        device.signal(failure(reason));
        end(null);
    }

    /** Starts the End sequence (6.1.1.4); the signal is given when that is through. */
    final void end(@Nullable Signal then) {
        if (peerId == NONE) {
            finish(then);
            phase = Phase.ABANDONED;
            return;
        }
        stop(Phase.ENDING);
        whenEnded = then;
        guard.start();
        send(operation(Operation.END));
    }

    final void finish(@Nullable Signal signal) {
        stop(Phase.OVER);
        guard.stop();
        connection.sequences.retire(this);
        if (signal != null) {
            device.signal(signal);
        }
    }

    final Signal signal(SignalType type) {
        return type.with("kind", kind).with("id", id);
    }

    final Signal failure(String reason) {
        return signal(StServices.FAILED).with("reason", reason);
    }

    /** Begins a Control operation with both identifiers filled in. */
    final Bytes operation(Operation operation) {
        Bytes header = connection.begin(operation, 0);
        D_ID.write(header, peerId);
        S_ID.write(header, id);
        return header;
    }

    /** Begins the request that starts a sequence, with what the user asked for. */
    final Bytes request(Operation operation, long length) {
        Arguments given = arguments == null ? Arguments.NONE : arguments;
        Bytes header = connection.begin(operation, StServices.optionalPayload(given));
        CHANNEL.write(header, given.get(StServices.ON_CHANNEL));
        T_LEN.write(header, length);
        S_ID.write(header, id);
        return header;
    }

    final void send(Bytes operation) {
        connection.outlet.send(this, connection.paths.latest(), operation);
    }

    /** Asks about a Block, or with {@code NONE} about the Transfer. */
    final void requestState(long blockNumber) {
        Bytes request = operation(Operation.REQUEST_STATE);
        SYNC.write(request, connection.outlet.slots.nextSync());
        B_NUM.write(request, blockNumber);
        send(request);
    }

    /** Answers a Request_State, or Data with Send_State (6.1.1.2, 6.1.1.3). */
    final void reportState(Message asking) {
        long block = asking.get(B_NUM);
        Bytes response = connection.sequences.stateResponse(asking, peerId == NONE ? asking.get(S_ID) : peerId, id);
        B_SEQ.write(response, Rules.blockNumber(receivedUpTo()));
        B_NUM.write(response, block != NONE && hasReceived(block) ? block : NONE);
        send(response);
    }

    private void giveUp() {
        if (phase != Phase.ENDING) {
            fail("No " + awaited() + " came");
        } else {
            finish(whenEnded == null ? null : failure("No End_Ack came"));
        }
    }

    private void takeAnswer(Message answer) {
        if (!awaitsAnswer()) {
            return;
        }
        if (answer.has(REJECT)) {
            finish(failure("The peer rejected the " + kind));
        } else if (!putOff) {
            putOff = true;
            guard.suspend();
            device.signal(signal(StServices.PENDING));
        }
    }

    private void stop(Phase next) {
        boolean wasActive = phase == Phase.RUNNING || phase == Phase.DELAYED;
        phase = next;
        if (wasActive) {
            connection.outlet.drop(this);
            release();
        }
    }

    private static boolean namesPeer(Operation operation) {
        return operation == Operation.CLEAR_TO_SEND
                || operation == Operation.REQUEST_TO_SEND
                || operation == Operation.MEMORY_REGION_AVAILABLE;
    }
}

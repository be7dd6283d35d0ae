package dev.bowfin.stacks.live.internal.endpoint;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.engine.Setup;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.live.internal.LinkProblem;
import dev.bowfin.stacks.sim.Fault;
import dev.bowfin.stacks.sim.Impairments;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** An engine with its links and its clock. One thread uses it; only {@link #wake} is for others. */
public interface Driver extends AutoCloseable {
    /** Nanoseconds since it was opened. */
    long now();

    /** The engine's view of each link, with the addresses that it was given. */
    List<Setup.Link> links();

    /** Starts an engine, in place of any earlier one. Signals are passed on once the engine has returned. */
    void start(Function<Setup, Engine> factory, Arguments parameters, Inbox inbox, Consumer<Signal> listener);

    Engine engine();

    /** Shows each frame as it is sent, before any impairment, and as it arrives. It is valid during the call. */
    void onFrame(Consumer<Frame> recorder);

    /**
     * Shows what goes wrong without ending the run. A {@link LinkProblem} is a failure of this host's, such as a message
     * that could not be sent, and is shown once. Any other is a peer's silence.
     */
    default void onTrouble(Consumer<Problem> listener) {}

    void request(Request request);

    /** Sends any bytes without the engine's knowledge. */
    void send(Route to, Bytes message);

    /** The peer that was named on a link, or else the last one that was heard there; null if there is none. */
    @Nullable
    Address peer(int link);

    /** Does something to the next {@code count} messages that match; {@code delay} is for {@link Fault#DELAY}. */
    void arm(int link, Fault fault, Predicate<Packet> match, int count, Duration delay);

    void impair(int link, Impairments impairments);

    /** While a link is cut, every message is lost in both directions. */
    void cut(int link, boolean cut);

    /**
     * Runs until a condition holds, which is tested after every event and every {@link #wake}, or the limit has passed.
     *
     * @throws LinkProblem if the last link has failed
     */
    boolean runUntil(BooleanSupplier condition, Duration limit);

    /** Whether a message is still being held back by an impairment. */
    boolean sending();

    /** What the network has said about a peer that does not answer; empty if nothing. */
    String hint();

    /** Makes {@link #runUntil} fail once the peer's port on every link has refused datagrams for over this long. */
    default void patience(long nanos) {}

    /** From now on the peer is free to leave: neither its silence nor its refusals mean anything. */
    default void expectNothing() {}

    /** Makes {@link #runUntil} test its condition. */
    void wake();

    @Override
    void close();
}

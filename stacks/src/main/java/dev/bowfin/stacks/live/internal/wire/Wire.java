package dev.bowfin.stacks.live.internal.wire;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.stacks.engine.Setup;
import dev.bowfin.stacks.live.internal.LinkProblem;

/** One open link, used by one thread. It neither impairs nor records. */
public interface Wire extends AutoCloseable {
    /** The engine's view of it. */
    Setup.Link link();

    /** Whether it can send to this kind of address. */
    default boolean reaches(Address.Kind kind) {
        return kind == link().local().kind();
    }

    /** How a message that it sends looks in a trace. */
    Frame frame(Address to, Bytes message, long time);

    /** How the thing that it is giving to a {@link Receiver} looks in a trace. */
    Frame arrival(long time);

    /**
     * Sends a message, which the network may still lose.
     *
     * @throws LinkProblem if this host would not send it; the link stays open
     */
    void send(Address to, Bytes message);

    /** Takes the next thing that has arrived, without waiting; false if nothing has. It may not be for the engine. */
    boolean receive(Receiver receiver);

    /** What the network has said about a peer that does not answer; empty if nothing. */
    default String hint() {
        return "";
    }

    /** For how many nanoseconds the peer's host has kept saying that nothing listens there. */
    default long refusedFor() {
        return 0;
    }

    @Override
    void close();

    /** Takes what arrives for this host. */
    interface Receiver {
        void take(Address from, Address to, Bytes message);

        /** A frame has come that holds only a part of a message. */
        void takePart();

        /** Something has come that could not be read whole. */
        void lose(LinkProblem why);
    }
}

package dev.bowfin.stacks.live.internal.wire;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.stacks.engine.Setup;
import org.jspecify.annotations.Nullable;

/** One open link, used by one thread. It neither impairs nor records. */
public interface Wire extends AutoCloseable {
    /** The engine's view of it. */
    Setup.Link link();

    /** How its traffic looks in a trace. */
    Frame frame(Address to, Bytes message, long time);

    /** Sends a message, or loses it as a network may. */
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

    /** Takes a message for this host. */
    interface Receiver {
        /** @param frame the frame that held it; null if it came with none */
        void take(Address from, Address to, Bytes message, @Nullable Bytes frame);
    }
}

package dev.bowfin.stacks.scenario.internal.stage;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.engine.Setup;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Links to an implementation that Bowfin does not control. It outlasts the cases that run on it. */
public interface Wire {
    List<Setup.Link> links();

    /** Nanoseconds on a clock that never goes back. */
    long now();

    /** What to add to {@link #now} for nanoseconds since 1970. */
    long epoch();

    /** The last peer that was heard on a link, in any case; null if there is none. */
    default @Nullable Address lastHeard(int link) {
        return null;
    }

    void send(Route to, Bytes message);

    /** The next message. Null if none has come by the deadline, which may have passed already. */
    @Nullable
    Delivery receive(long deadline);

    /** A message that owns its bytes, and when it came. */
    record Delivery(Route from, Address to, Bytes message, long time) {}
}

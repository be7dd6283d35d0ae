package dev.bowfin.stacks.engine;

import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.packet.Address;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that an engine is given at its start.
 *
 * @param links at least one
 * @param seed for keys, identifiers and incarnations; it differs between hosts and after a restart
 * @param inbox where received user data goes
 */
public record Setup(Role role, List<Link> links, Arguments parameters, long seed, Inbox inbox) {
    /**
     * An engine's place on one link. On {@link Carrier#UDP} there is no multicast: whatever is sent to an address of
     * another kind goes to the peer.
     *
     * @param peer the host or group that the user named, if any
     * @param maxMessage the largest message that it carries, in bytes
     */
    public record Link(
            Carrier carrier, Address local, @Nullable Address peer, int maxMessage) {}
}

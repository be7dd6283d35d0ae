package dev.bowfin.stacks.engine;

import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.packet.Address;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All that an engine is given at its start. Immutable. */
public final class Setup {
    private final Role role;
    private final List<Link> links;
    private final Arguments parameters;
    private final long seed;
    private final Inbox inbox;

    /** Each argument is as its accessor describes it. */
    public Setup(Role role, List<Link> links, Arguments parameters, long seed, Inbox inbox) {
        this.role = role;
        this.links = List.copyOf(links);
        this.parameters = parameters;
        this.seed = seed;
        this.inbox = inbox;
    }

    public Role role() {
        return role;
    }

    /** At least one; a {@link Route} names one by its index. */
    public List<Link> links() {
        return links;
    }

    /** Values for the stack's parameters. */
    public Arguments parameters() {
        return parameters;
    }

    /** For keys, identifiers and incarnations; it differs between hosts and after a restart. */
    public long seed() {
        return seed;
    }

    /** Where received user data goes. */
    public Inbox inbox() {
        return inbox;
    }

    /**
     * An engine's place on one link. On {@link Carrier#UDP} there is no multicast: whatever is sent to an address of
     * another kind goes to the peer.
     */
    public static final class Link {
        private final Carrier carrier;
        private final Address local;
        private final @Nullable Address peer;
        private final int maxMessage;

        /** Each argument is as its accessor describes it. */
        public Link(Carrier carrier, Address local, @Nullable Address peer, int maxMessage) {
            this.carrier = carrier;
            this.local = local;
            this.peer = peer;
            this.maxMessage = maxMessage;
        }

        public Carrier carrier() {
            return carrier;
        }

        /** This host's address on it. */
        public Address local() {
            return local;
        }

        /** The host or group that the user named; null if none was. */
        public @Nullable Address peer() {
            return peer;
        }

        /** The largest message that it carries, in bytes. */
        public int maxMessage() {
            return maxMessage;
        }
    }
}

package dev.bowfin.dissectors.packet;

import java.util.Set;

/**
 * A protocol's test of content, for payloads that no number announces. It is shown the messages of a flow in order,
 * and the flow is taken for its protocol once their weights add up to {@link #PROOF}.
 */
public interface Recogniser {
    /** The weight that settles a flow. A point is about one bit that other traffic would match only by chance. */
    int PROOF = 64;

    /** The weight of a message that is not this protocol's. A flow outlives a few, since links damage messages. */
    int FOREIGN = -16;

    /** The carriers in which to look, by their names in filters. */
    default Set<String> carriers() {
        return Set.of("udp", "atm");
    }

    /**
     * How strongly a message speaks for the protocol; 0 if it says nothing, as when the capture cut it short. It must
     * depend on the sample alone, and may not throw.
     */
    int weigh(Sample sample);
}

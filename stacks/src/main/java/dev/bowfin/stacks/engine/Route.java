package dev.bowfin.stacks.engine;

import dev.bowfin.dissectors.packet.Address;

/**
 * A way to another host or to a multicast group.
 *
 * @param link an index into {@link Setup#links}
 */
public record Route(int link, Address peer) {}

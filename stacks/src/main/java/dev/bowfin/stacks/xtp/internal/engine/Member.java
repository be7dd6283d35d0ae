package dev.bowfin.stacks.xtp.internal.engine;

import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.xtp.internal.Rules;

/** One receiving context, as the transmitter of its group knows it. */
final class Member {
    static final long KEEPING_UP = Long.MAX_VALUE;

    final Peer peer;
    /** The position at which it came in. */
    final long start;

    Standing standing;
    long behindSince = KEEPING_UP;

    Member(Peer peer, long start, Standing standing) {
        this.peer = peer;
        this.start = start;
        this.standing = standing;
    }

    enum Standing {
        ACTIVE,
        PASSIVE,
        /** It has gone with the whole stream, and still counts. */
        COMPLETE,
        LEFT,
        EJECTED
    }

    Address host() {
        return peer.route.peer();
    }

    /** Whether the user means it by an address, with or without a port. */
    boolean isAt(Address address) {
        return address.equals(host()) || address.equals(Addressing.host(host()));
    }

    boolean isPresent() {
        return standing == Standing.ACTIVE || standing == Standing.PASSIVE;
    }

    /** Whether its return key is known, so that a packet can be sent to it alone (5.3.8). */
    boolean isNamed() {
        return Rules.isReturnKey(peer.key);
    }
}

package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.D_KEY;
import static dev.bowfin.dissectors.st.internal.StFields.D_PORT;
import static dev.bowfin.dissectors.st.internal.StFields.S_PORT;

import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.engine.internal.Fingerprint;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.st.internal.Message;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds the end that an operation is meant for. Ports and Key identify it (5.1.1); addresses only break ties, since
 * they may change (B.1). The tables are keyed by a {@link Fingerprint} of what is asked.
 */
final class ConnectionIndex {
    /** A connection stops gaining entries for new addresses at this many. */
    private static final int MOST_ENTRIES = 64;

    private final Long2ObjectOpenHashMap<ObservedEnd> ends = new Long2ObjectOpenHashMap<>();

    /** The look-up that nearly every frame needs has a table of its own, which is small enough to stay in the cache. */
    private final Long2ObjectOpenHashMap<ObservedEnd> onPaths = new Long2ObjectOpenHashMap<>();

    private enum Way {
        TRIPLET_ON_PATH,
        TRIPLET,
        PORTS,
        OWNER,
        OWNER_ANYWHERE,
        KEY_TOWARD
    }

    /** The end that these Ports and this Key select. */
    @Nullable
    ObservedEnd addressed(Message message, Address from, Address to) {
        long triplet = triplet(message.get(D_PORT), message.get(D_KEY), message.get(S_PORT));
        long onPath = hash(Way.TRIPLET_ON_PATH, triplet, to, from);
        ObservedEnd end = onPaths.get(onPath);
        if (end != null) {
            return end;
        }
        end = ends.get(hash(Way.TRIPLET, triplet, Address.NONE, Address.NONE));
        if (end != null && end.connection.entries.size() < MOST_ENTRIES) {
            put(onPaths, onPath, end);
        }
        return end;
    }

    /** The newest end with these Ports between these hosts, whatever its Key. */
    @Nullable
    ObservedEnd withPorts(Message message, Address from, Address to) {
        return ends.get(hash(Way.PORTS, triplet(message.get(D_PORT), 0, message.get(S_PORT)), to, from));
    }

    @Nullable
    ObservedEnd owner(Address host, long port, long key) {
        return ends.get(hash(Way.OWNER, triplet(port, key, 0), host, Address.NONE));
    }

    @Nullable
    ObservedEnd ownerAnywhere(long port, long key) {
        return ends.get(hash(Way.OWNER_ANYWHERE, triplet(port, key, 0), Address.NONE, Address.NONE));
    }

    /** The newest end at a host that has used a Key toward another. */
    @Nullable
    ObservedEnd usedToward(Address host, long key, Address peer) {
        return ends.get(hash(Way.KEY_TOWARD, key, host, peer));
    }

    @Nullable
    ObservedEnd usedToward(ObservedEnd end) {
        return usedToward(end.address, end.key, end.peer().address);
    }

    /** Enters an end whose Key has become known. */
    void addKey(ObservedEnd end) {
        long own = triplet(end.port, end.key, 0);
        put(ends, hash(Way.OWNER, own, end.address, Address.NONE), end);
        put(ends, hash(Way.OWNER_ANYWHERE, own, Address.NONE, Address.NONE), end);
        put(ends, hash(Way.KEY_TOWARD, end.key, end.address, end.peer().address), end);
    }

    void addPorts(ObservedEnd end) {
        put(ends, hash(Way.PORTS, triplet(end.port, 0, end.peer().port), end.address, end.peer().address), end);
    }

    /** Enters an end whose Key and both Ports are known, and returns the one that had them before. */
    @Nullable
    ObservedEnd addTriplet(ObservedEnd end) {
        long triplet = triplet(end.port, end.key, end.peer().port);
        put(onPaths, hash(Way.TRIPLET_ON_PATH, triplet, end.address, end.peer().address), end);
        ObservedEnd before = put(ends, hash(Way.TRIPLET, triplet, Address.NONE, Address.NONE), end);
        return before == end ? null : before;
    }

    void remove(ObservedConnection connection) {
        for (int i = 0; i < connection.entries.size(); i++) {
            for (End role : End.values()) {
                ends.remove(connection.entries.getLong(i), connection.end(role));
                onPaths.remove(connection.entries.getLong(i), connection.end(role));
            }
        }
    }

    private static @Nullable ObservedEnd put(Long2ObjectOpenHashMap<ObservedEnd> table, long hash, ObservedEnd end) {
        ObservedEnd before = table.put(hash, end);
        if (before != end) {
            end.connection.entries.add(hash);
        }
        return before;
    }

    private static long triplet(long port, long key, long peerPort) {
        return port << 48 | key << 16 | peerPort;
    }

    private static long hash(Way way, long value, Address host, Address peer) {
        return Fingerprint.with(Fingerprint.with(Fingerprint.with(value, way.ordinal()), host), peer);
    }
}

package dev.bowfin.stacks.live.internal.wire;

import dev.bowfin.dissectors.packet.Address;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How to answer each peer. Past a limit it forgets the one that has been quiet longest, so a flood spares a busy peer. */
final class Callers<V> {
    private static final int MOST = 65_536;

    private final Map<Address, V> ways = new LinkedHashMap<>(16, 0.75f, true);

    @Nullable
    V get(Address peer) {
        return ways.get(peer);
    }

    void put(Address peer, V way) {
        if (ways.put(peer, way) == null && ways.size() > MOST) {
            ways.remove(ways.keySet().iterator().next());
        }
    }
}

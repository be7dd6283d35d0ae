package dev.bowfin.stacks.st.internal.observer;

import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The Blocks of one Transfer that are remembered. A short Transfer has one, and is spared the table. */
final class BlockIndex {
    private @Nullable ObservedBlock only;
    private @Nullable Long2ObjectOpenHashMap<ObservedBlock> table;

    @Nullable
    ObservedBlock get(long index) {
        if (table != null) {
            return table.get(index);
        }
        return only != null && only.index == index ? only : null;
    }

    void add(ObservedBlock block) {
        if (only != null) {
            table = new Long2ObjectOpenHashMap<>(4);
            table.put(only.index, only);
            only = null;
        }
        if (table == null) {
            only = block;
        } else {
            table.put(block.index, block);
        }
    }

    void remove(ObservedBlock block) {
        if (table != null) {
            table.remove(block.index, block);
        } else if (only == block) {
            only = null;
        }
    }

    /** The one Block that it has ever had; null if it has had several. */
    @Nullable
    ObservedBlock only() {
        return only;
    }

    boolean isEmpty() {
        return only == null && (table == null || table.isEmpty());
    }

    /** Whether any of them has been sent more than once. */
    boolean retried() {
        return table == null
                ? only != null && only.traffic.retried()
                : table.values().stream().anyMatch(block -> block.traffic.retried());
    }

    Collection<ObservedBlock> all() {
        return table != null ? table.values() : only != null ? List.of(only) : List.of();
    }
}

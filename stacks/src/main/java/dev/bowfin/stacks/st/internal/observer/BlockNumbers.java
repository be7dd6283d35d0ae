package dev.bowfin.stacks.st.internal.observer;

import dev.bowfin.stacks.engine.internal.RangeSet;
import org.jspecify.annotations.Nullable;

/** A set of the Blocks of one Transfer or region. Under endless loss the oldest gaps are forgotten. */
final class BlockNumbers {
    private static final int MOST_RANGES = 256;

    /** Null while it has no gap. */
    private @Nullable RangeSet indexes;

    private long inOrder;

    void add(long start, long end) {
        if (end <= inOrder) {
            return;
        }
        if (indexes == null && start <= inOrder) {
            inOrder = end;
            return;
        }
        indexes = indexes != null ? indexes : new RangeSet();
        indexes.add(Math.max(start, inOrder), end);
        inOrder = indexes.nextMissing(inOrder);
        if (indexes.ranges() > MOST_RANGES) {
            indexes.remove(0, indexes.nextMissing(indexes.nextHeld(0)));
        }
    }

    boolean has(long index) {
        return index >= 0 && (index < inOrder || (indexes != null && indexes.contains(index)));
    }

    /** How many Blocks from the first on are all in it. */
    long inOrder() {
        return inOrder;
    }

    /** One past the highest. */
    long end() {
        return indexes == null ? inOrder : indexes.end();
    }
}

package dev.bowfin.stacks.st.internal.engine;

import dev.bowfin.stacks.st.internal.Rules;
import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;

/** The identifiers that have been dealt with. They rise (6.2.1), so the oldest can be replaced by one bound. */
final class RecentIds {
    private static final int KEPT = 512;

    private final LongLinkedOpenHashSet kept = new LongLinkedOpenHashSet();
    private long bound = -1;

    void add(long id) {
        kept.add(id);
        if (kept.size() > KEPT) {
            long oldest = kept.removeFirstLong();
            bound = bound < 0 || Rules.after(oldest, bound) ? oldest : bound;
        }
    }

    boolean has(long id) {
        return kept.contains(id);
    }

    /** Whether it was dealt with, or is too old to tell. */
    boolean stale(long id) {
        return has(id) || (bound >= 0 && !Rules.after(id, bound));
    }
}

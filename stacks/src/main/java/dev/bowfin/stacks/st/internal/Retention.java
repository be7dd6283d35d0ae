package dev.bowfin.stacks.st.internal;

import java.util.ArrayDeque;
import java.util.Deque;

/** Bounds how many things of one kind the observer remembers. What has not been used for longest goes first. */
final class Retention<T extends Retention.Entry> {
    private final Deque<T> entries = new ArrayDeque<>();
    private final int most;

    /** Something that can be given up. */
    abstract static class Entry {
        /** To be set on each use; it earns another round. */
        boolean used;

        /** Reports what is still in doubt. Called at the end of the trace, or before it is forgotten. */
        abstract void settle();

        abstract void forget();
    }

    Retention(int most) {
        this.most = most;
    }

    T add(T entry) {
        while (entries.size() >= most) {
            T oldest = entries.remove();
            if (oldest.used) {
                oldest.used = false;
                entries.add(oldest);
            } else {
                oldest.settle();
                oldest.forget();
            }
        }
        entries.add(entry);
        return entry;
    }

    void settleAll() {
        entries.forEach(Entry::settle);
    }
}

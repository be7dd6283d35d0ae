package dev.bowfin.stacks.st.internal.observer;

import org.jspecify.annotations.Nullable;

/** Bounds how many things of one kind the observer remembers. What has not been used for longest goes first. */
final class Retention<T extends Retention.Entry> {
    private final int most;
    private @Nullable Entry oldest;
    private @Nullable Entry newest;
    private int size;

    /** Something that can be given up. It is in at most one {@code Retention}. */
    abstract static class Entry {
        /** To be set on each use; it earns another round. */
        boolean used;

        private @Nullable Entry older;
        private @Nullable Entry newer;

        /** Reports what is still in doubt. Called at the end of the trace, or before it is forgotten. */
        abstract void settle();

        abstract void forget();

        /** Whether its connection has been forgotten, so that no frame can lead to it. */
        boolean orphaned() {
            return false;
        }
    }

    Retention(int most) {
        this.most = most;
    }

    T add(T entry) {
        while (oldest != null && (size >= most || oldest.orphaned())) {
            Entry first = oldest;
            remove(first);
            if (first.used && !first.orphaned()) {
                first.used = false;
                append(first);
            } else {
                first.settle();
                first.forget();
            }
        }
        append(entry);
        return entry;
    }

    void remove(Entry entry) {
        if (entry.older == null) {
            oldest = entry.newer;
        } else {
            entry.older.newer = entry.newer;
        }
        if (entry.newer == null) {
            newest = entry.older;
        } else {
            entry.newer.older = entry.older;
        }
        entry.older = null;
        entry.newer = null;
        size--;
    }

    void settleAll() {
        for (Entry entry = oldest; entry != null; entry = entry.newer) {
            entry.settle();
        }
    }

    private void append(Entry entry) {
        entry.older = newest;
        if (newest == null) {
            oldest = entry;
        } else {
            newest.newer = entry;
        }
        newest = entry;
        size++;
    }
}

package dev.bowfin.stacks.observe;

import org.jspecify.annotations.Nullable;

/**
 * Bounds how many things of one kind an observer remembers. Those that have ended make way first, then what has not
 * been used for longest. The observer keeps its own index of them, from which {@link Entry#forget} removes one.
 */
public final class Retention<T extends Retention.Entry> {
    /** How many of the oldest entries are looked at for one that has ended. */
    private static final int LOOK_AHEAD = 8;

    private final Recorder recorder;
    private final int many;
    private final int most;
    private @Nullable Entry oldest;
    private @Nullable Entry newest;
    private int size;

    /** Something that can be given up. It is in at most one {@code Retention}. */
    public abstract static class Entry {
        private boolean used;
        private @Nullable Entry older;
        private @Nullable Entry newer;

        protected Entry() {}

        /** To be called on each use; it earns another round. */
        public final void touch() {
            used = true;
        }

        /** Reports what is still in doubt. Called at the end of the trace, or before it is forgotten. */
        protected abstract void settle();

        /** Takes it out of the observer's index. */
        protected abstract void forget();

        /** The conversation that a fault in {@link #settle} costs; null if it has none. */
        protected abstract @Nullable ConversationLog conversation();

        /** Whether only a late frame can still belong to it. */
        protected boolean ended() {
            return false;
        }

        /** Whether no frame can lead to it any more, as when its connection has been forgotten. */
        protected boolean orphaned() {
            return false;
        }
    }

    /**
     * @param many with more entries than this, a quiet one that has ended makes way for each new one
     * @param most with this many, the quietest makes way whatever its state
     */
    public Retention(Recorder recorder, int many, int most) {
        this.recorder = recorder;
        this.many = many;
        this.most = most;
    }

    /** Keeps an entry. Others may be settled and forgotten during the call. */
    public T add(T entry) {
        int looks = LOOK_AHEAD;
        while (oldest != null && (size >= most || oldest.orphaned() || (size >= many && looks-- > 0))) {
            Entry first = oldest;
            boolean goes = first.orphaned() || (!first.used && (size >= most || first.ended()));
            remove(first);
            if (goes) {
                settle(first);
                first.forget();
            } else {
                first.used = false;
                append(first);
            }
        }
        append(entry);
        return entry;
    }

    /** Lets go of an entry without settling it. Does nothing if it has gone already. */
    @SuppressWarnings("ReferenceEquality") // entries are links of a chain
    public void remove(Entry entry) {
        if (entry.older == null && oldest != entry) {
            return;
        }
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

    public int size() {
        return size;
    }

    /** For {@link Observer#onEnd}. */
    public void settleAll() {
        for (Entry entry = oldest; entry != null; ) {
            Entry next = entry.newer;
            settle(entry);
            entry = next;
        }
    }

    private void settle(Entry entry) {
        recorder.contain(entry.conversation(), entry::settle);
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

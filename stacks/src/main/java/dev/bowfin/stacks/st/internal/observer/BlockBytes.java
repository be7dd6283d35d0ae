package dev.bowfin.stacks.st.internal.observer;

import dev.bowfin.stacks.engine.internal.RangeSet;
import dev.bowfin.stacks.observe.PayloadLog;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import org.jspecify.annotations.Nullable;

/** Which bytes of one Block a trace holds, and in which frames. The first copy of each stands. */
final class BlockBytes {
    private static final int PIECE = 4;

    private final RangeSet held = new RangeSet();
    private @Nullable PayloadLog payload;
    private long shift;

    /** Position, frame, start in the frame and length of each piece that came before its place was known. */
    private @Nullable LongArrayList waiting;

    /** Position 0 lies at {@code shift} in the payload. */
    void place(PayloadLog payload, long shift) {
        if (this.payload != null) {
            return;
        }
        this.payload = payload;
        this.shift = shift;
        for (int i = 0; waiting != null && i < waiting.size(); i += PIECE) {
            keep(waiting.getLong(i), (int) waiting.getLong(i + 1), (int) waiting.getLong(i + 2), (int)
                    waiting.getLong(i + 3));
        }
        waiting = null;
    }

    boolean homeless() {
        return waiting != null;
    }

    /** -1 if that is not known. */
    long inPayload(long position) {
        return payload == null ? -1 : shift + position;
    }

    long end() {
        return held.end();
    }

    boolean holds(long start, long end) {
        return held.containsAll(start, end);
    }

    boolean holdsAny(long start, long end) {
        return start < held.end() && held.containsAny(start, end);
    }

    /** Returns whether any of the bytes is new. */
    boolean add(long position, int frame, int at, int size) {
        boolean fresh = size > 0 && held.add(position, position + size) > 0;
        if (fresh) {
            keep(position, frame, at, size);
        }
        return fresh;
    }

    /** Takes all its bytes out of the payload. */
    void withdraw() {
        if (payload != null) {
            payload.withdraw(shift, shift + held.end(), 0);
        }
        held.clear();
        waiting = null;
    }

    private void keep(long position, int frame, int at, int size) {
        if (payload != null) {
            payload.add(shift + position, frame, at, size);
            return;
        }
        if (waiting == null) {
            waiting = new LongArrayList();
        }
        waiting.addElements(waiting.size(), new long[] {position, frame, at, size});
    }
}

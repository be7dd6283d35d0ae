package dev.bowfin.stacks.st.internal.observer;

import dev.bowfin.stacks.engine.internal.RangeSet;
import dev.bowfin.stacks.observe.PayloadLog;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import org.jspecify.annotations.Nullable;

/** Which bytes of one Block a trace holds, and in which frames. Bytes that a checksum vouches for replace others. */
final class BlockBytes {
    private static final int PIECE = 4;
    /** Stands for the start in the frame where an entry takes back pieces; its last number is then an end. */
    private static final int WITHDRAWAL = -1;

    private final RangeSet seen = new RangeSet();
    private final RangeSet held = new RangeSet();
    private final RangeSet vouched = new RangeSet();
    private @Nullable PayloadLog payload;
    private long shift;
    private int firstFrame;
    private boolean copiesDiffer;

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
            long position = waiting.getLong(i);
            int frame = (int) waiting.getLong(i + 1);
            if (waiting.getLong(i + 2) == WITHDRAWAL) {
                withdraw(position, waiting.getLong(i + 3), frame);
            } else {
                payload.add(shift + position, frame, (int) waiting.getLong(i + 2), (int) waiting.getLong(i + 3));
            }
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

    boolean seen(long start, long end) {
        return seen.containsAll(start, end);
    }

    long end() {
        return held.end();
    }

    boolean holds(long start, long end) {
        return held.containsAll(start, end);
    }

    void add(long position, int frame, int at, int size) {
        firstFrame = firstFrame == 0 ? frame : firstFrame;
        if (seen.add(position, position + size) == size) {
            keep(position, frame, at, size);
            return;
        }
        if (!copiesDiffer && holds(position, position + size)) {
            return;
        }
        vouched.forEachMissing(position, position + size, (from, to) -> {
            withdraw(from, to, firstFrame);
            keep(from, frame, at + (int) (from - position), (int) (to - from));
            return true;
        });
    }

    /** Two copies of an STU have differed, so from now on the newer one is taken until one is vouched for. */
    void disagree() {
        copiesDiffer = true;
    }

    void vouch(long start, long end) {
        if (start >= 0) {
            vouched.add(start, end);
        }
    }

    /** Gives up what a bad segment brought. */
    void discredit(long start, long end, int sinceFrame) {
        vouched.forEachMissing(Math.max(0, start), end, (from, to) -> {
            withdraw(from, to, sinceFrame);
            held.remove(from, to);
            return true;
        });
    }

    /** The Block has turned out to end here. */
    void cutAt(long end) {
        discredit(end, held.end(), firstFrame);
    }

    private void keep(long position, int frame, int at, int size) {
        held.add(position, position + size);
        if (payload != null) {
            payload.add(shift + position, frame, at, size);
            return;
        }
        if (waiting == null) {
            waiting = new LongArrayList();
        }
        waiting.addElements(waiting.size(), new long[] {position, frame, at, size});
    }

    private void withdraw(long start, long end, int sinceFrame) {
        if (payload != null) {
            payload.withdraw(shift + start, shift + end, sinceFrame);
        } else if (waiting != null) {
            waiting.addElements(waiting.size(), new long[] {start, sinceFrame, WITHDRAWAL, end});
        }
    }
}

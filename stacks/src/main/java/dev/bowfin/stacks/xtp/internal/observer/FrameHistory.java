package dev.bowfin.stacks.xtp.internal.observer;

import dev.bowfin.stacks.observe.Recorder;
import java.util.Arrays;

/** Which recent frames carried which positions of a stream, in the order of their starts. */
final class FrameHistory {
    private static final int MOST_FRAMES = 4096;
    /** Acknowledged frames that are kept, for the retransmission that crosses its acknowledgement. */
    private static final int KEPT_ACKNOWLEDGED = 16;

    private long[] starts = new long[4];
    private int[] lengths = new int[4];
    /** Negative once the receiver has reported that frame missing. */
    private int[] frames = new int[4];

    private int count;

    /** Takes one frame's positions. */
    interface Visitor {
        void visit(long start, long end, int frame);
    }

    void add(long start, long end, int frame, long acknowledged) {
        if (count == starts.length) {
            makeRoom(acknowledged);
        }
        int at = count > 0 && starts[count - 1] > start ? after(start) : count;
        move(at, at + 1, count - at);
        starts[at] = start;
        lengths[at] = (int) (end - start);
        frames[at] = frame;
        count++;
    }

    /** The frame that carried the lowest of these positions; 0 if it is not known. */
    int first(long start, long end) {
        int i = overlapping(start);
        return i < count && starts[i] < end ? Math.abs(frames[i]) : 0;
    }

    void forEach(long start, long end, Visitor visitor) {
        for (int i = overlapping(start); i < count && starts[i] < end; i++) {
            if (starts[i] + lengths[i] > start) {
                visitor.visit(starts[i], starts[i] + lengths[i], Math.abs(frames[i]));
            }
        }
    }

    void markMissing(long start, long end) {
        for (int i = overlapping(start); i < count && starts[i] + lengths[i] <= end; i++) {
            frames[i] = starts[i] >= start ? -Math.abs(frames[i]) : frames[i];
        }
    }

    /** A frame that was reported missing and then sent again was lost, and not merely late. */
    void concludeLost(long start, long end, Recorder recorder) {
        for (int i = overlapping(start); i < count && starts[i] < end; i++) {
            if (frames[i] < 0) {
                frames[i] = -frames[i];
                recorder.lost(frames[i]);
            }
        }
    }

    /** The index from which frames reach past a position. */
    private int overlapping(long position) {
        int i = after(position);
        return i > 0 && starts[i - 1] + lengths[i - 1] > position ? i - 1 : i;
    }

    private int after(long position) {
        int found = Arrays.binarySearch(starts, 0, count, position);
        return found < 0 ? -found - 1 : found + 1;
    }

    private void makeRoom(long acknowledged) {
        int old = Math.max(0, after(acknowledged) - KEPT_ACKNOWLEDGED);
        if (old >= count / 4 || count == MOST_FRAMES) {
            old = Math.max(old, count / 4);
            count -= old;
            move(old, 0, count);
        } else {
            starts = Arrays.copyOf(starts, 2 * count);
            lengths = Arrays.copyOf(lengths, 2 * count);
            frames = Arrays.copyOf(frames, 2 * count);
        }
    }

    private void move(int from, int to, int entries) {
        if (entries > 0) {
            System.arraycopy(starts, from, starts, to, entries);
            System.arraycopy(lengths, from, lengths, to, entries);
            System.arraycopy(frames, from, frames, to, entries);
        }
    }
}

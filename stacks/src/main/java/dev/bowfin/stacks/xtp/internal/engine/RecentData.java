package dev.bowfin.stacks.xtp.internal.engine;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.stacks.engine.internal.RangeSet;
import java.util.Arrays;

/** The furthest part of an incoming stream, so that data which comes again can be compared with its first copy. */
final class RecentData {
    /** Twice the default window. */
    private static final int KEPT = 256 << 10;

    private final RangeSet held = new RangeSet();

    /** Each byte is at its position modulo KEPT. */
    private byte[] ring = {};

    /** The first position at which a segment differs from what is kept; -1 if there is none. */
    long difference(long start, Bytes segment) {
        long end = start + segment.length();
        for (long at = held.nextHeld(start); at < end; ) {
            int index = (int) (at % KEPT);
            int length = (int) Math.min(Math.min(end, held.nextMissing(at)) - at, KEPT - index);
            int from = segment.offset() + (int) (at - start);
            int differs = Arrays.mismatch(ring, index, index + length, segment.array(), from, from + length);
            if (differs >= 0) {
                return at + differs;
            }
            at = held.nextHeld(at + length);
        }
        return -1;
    }

    void add(long start, Bytes segment) {
        long end = start + segment.length();
        long oldest = Math.max(0, Math.max(end, held.end()) - KEPT);
        if (ring.length < Math.min(end, KEPT)) {
            ring = Arrays.copyOf(ring, (int) Math.min(2 * end, KEPT));
        }
        held.remove(0, oldest);
        for (long at = Math.max(start, oldest); at < end; ) {
            int index = (int) (at % KEPT);
            int length = (int) Math.min(end - at, KEPT - index);
            System.arraycopy(segment.array(), segment.offset() + (int) (at - start), ring, index, length);
            held.add(at, at + length);
            at += length;
        }
    }

    void clear() {
        held.clear();
        ring = new byte[0];
    }
}

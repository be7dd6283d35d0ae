package dev.bowfin.stacks.lastport.internal;

import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Which segments of one request or response have come, in any order. */
public class Segments {
    /** Segments below 64, which is nearly all of them, and the rest. */
    private long low;

    private @Nullable BitSet high;
    private int total;
    private int count;

    public void clear() {
        low = 0;
        high = null;
        total = 0;
        count = 0;
    }

    /** Whether a MAX_SEG_NUM agrees with those before it. */
    public boolean agrees(int segments) {
        return total == 0 || total == segments;
    }

    /** False if it had come before. */
    public boolean add(int segment, int segments) {
        if (has(segment)) {
            return false;
        }
        if (segment < Long.SIZE) {
            low |= 1L << segment;
        } else {
            high = high == null ? new BitSet() : high;
            high.set(segment);
        }
        total = segments;
        count++;
        return true;
    }

    public boolean has(int segment) {
        return segment < Long.SIZE ? (low & 1L << segment) != 0 : high != null && high.get(segment);
    }

    /** 0 until one has come. */
    public int total() {
        return total;
    }

    public int count() {
        return count;
    }

    public boolean complete() {
        return total > 0 && count == total;
    }
}

package dev.bowfin.stacks.lastport.internal;

import java.util.Arrays;

/** Which segments of one request or response have come, in any order. */
final class Segments {
    private final long[] bits = new long[4];
    private int total;
    private int count;

    void clear() {
        Arrays.fill(bits, 0);
        total = 0;
        count = 0;
    }

    /** Whether a MAX_SEG_NUM agrees with those before it. */
    boolean agrees(int segments) {
        return total == 0 || total == segments;
    }

    /** False if it had come before. */
    boolean add(int segment, int segments) {
        if (has(segment)) {
            return false;
        }
        bits[segment >>> 6] |= 1L << segment;
        total = segments;
        count++;
        return true;
    }

    boolean has(int segment) {
        return (bits[segment >>> 6] & 1L << segment) != 0;
    }

    /** 0 until one has come. */
    int total() {
        return total;
    }

    int count() {
        return count;
    }

    boolean complete() {
        return total > 0 && count == total;
    }
}

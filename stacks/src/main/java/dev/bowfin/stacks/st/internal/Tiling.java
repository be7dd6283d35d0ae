package dev.bowfin.stacks.st.internal;

import static dev.bowfin.dissectors.st.internal.StFields.BLOCKSIZE;
import static dev.bowfin.dissectors.st.internal.StFields.F_OFFSET;

import dev.bowfin.dissectors.Bytes;
import java.util.Collection;

/**
 * Where the Blocks of a Transfer lie (6.2.6).
 *
 * @param length T_len; 0 is unlimited
 * @param blocksize a legal exponent
 */
record Tiling(long length, int blocksize, long firstOffset) {
    /** Positions stop here, so that no sum of them overflows. */
    private static final long FARTHEST = 1L << 62;

    static Tiling of(long length, Bytes clearToSend) {
        return new Tiling(length, BLOCKSIZE.readInt(clearToSend), F_OFFSET.read(clearToSend));
    }

    /** For a trace with no Clear_To_Send: the smallest Blocks that hold these. A first one that is whole may be short. */
    static Tiling around(long length, Collection<ObservedBlock> blocks) {
        long longest = 1L << Rules.LEAST_EXPONENT;
        long first = 0;
        for (ObservedBlock block : blocks) {
            longest = Math.max(longest, block.reach());
            first = block.index == 0 && block.complete() ? block.reach() : first;
        }
        return new Tiling(length, Long.SIZE - Long.numberOfLeadingZeros(longest - 1), -first);
    }

    boolean unlimited() {
        return length == 0;
    }

    long blocks() {
        return blocksFor(end());
    }

    /** How many Blocks it takes to hold the Transfer's first bytes. */
    long blocksFor(long bytes) {
        return bytes == 0 ? 0 : ((Math.min(bytes, FARTHEST) + shortfall() - 1) >> blocksize) + 1;
    }

    boolean has(long index) {
        return index >= 0 && index < blocks();
    }

    long start(long index) {
        return index == 0 ? 0 : (index << blocksize) - shortfall();
    }

    long length(long index) {
        return Math.min(end(), start(index + 1)) - start(index);
    }

    private long end() {
        return unlimited() ? FARTHEST : Math.min(length, FARTHEST);
    }

    /** By how much the first Block is smaller than the others. */
    private long shortfall() {
        return firstOffset & ((1L << blocksize) - 1);
    }
}

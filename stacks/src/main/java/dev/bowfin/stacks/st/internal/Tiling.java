package dev.bowfin.stacks.st.internal;

import static dev.bowfin.dissectors.st.internal.StFields.BLOCKSIZE;
import static dev.bowfin.dissectors.st.internal.StFields.F_OFFSET;

import dev.bowfin.dissectors.Bytes;

/**
 * Where the Blocks of a Transfer lie (6.2.6).
 *
 * @param length T_len; 0 is unlimited
 * @param blocksize a legal exponent
 */
public record Tiling(long length, int blocksize, long firstOffset) {
    /** Positions stop here, so that no sum of them overflows. */
    private static final long FARTHEST = 1L << 62;

    public static Tiling of(long length, Bytes clearToSend) {
        return new Tiling(length, BLOCKSIZE.readInt(clearToSend), F_OFFSET.read(clearToSend));
    }

    public boolean unlimited() {
        return length == 0;
    }

    public long blocks() {
        return blocksFor(end());
    }

    /** How many Blocks it takes to hold the Transfer's first bytes. */
    public long blocksFor(long bytes) {
        return bytes == 0 ? 0 : ((Math.min(bytes, FARTHEST) + shortfall() - 1) >> blocksize) + 1;
    }

    public boolean has(long index) {
        return index >= 0 && index < blocks();
    }

    public long start(long index) {
        return index == 0 ? 0 : (index << blocksize) - shortfall();
    }

    public long length(long index) {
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

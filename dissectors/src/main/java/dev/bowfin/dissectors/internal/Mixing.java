package dev.bowfin.dissectors.internal;

/** Hashes of 64 bits, for keys that are too many to keep whole. */
public final class Mixing {
    private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

    private Mixing() {}

    /** A hash with one more number in it. */
    public static long add(long hash, long number) {
        long mixed = (hash ^ number) * GOLDEN_RATIO;
        mixed = (mixed ^ mixed >>> Integer.SIZE) * GOLDEN_RATIO;
        return mixed ^ mixed >>> Integer.SIZE;
    }
}

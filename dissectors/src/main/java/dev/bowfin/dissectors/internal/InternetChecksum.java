package dev.bowfin.dissectors.internal;

import dev.bowfin.dissectors.Bytes;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Objects;

/** The one's-complement sum of RFC 1071. Partial sums may be added together before they are folded. */
public final class InternetChecksum {
    /** What {@link #fold} gives for bytes that include their own correct checksum. */
    public static final int VALID = 0xFFFF;

    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private InternetChecksum() {}

    /** Sums big-endian 16-bit words; an odd last byte is the high half of a word. */
    public static int sum(Bytes bytes, int at, int length) {
        Objects.checkFromIndexSize(at, length, bytes.length());
        byte[] array = bytes.array();
        int i = bytes.offset() + at;
        int end = i + length;
        // The sum is the same in either byte order but for a final swap (RFC 1071, 2 B).
        long low = 0;
        long high = 0;
        for (; i < end - 7; i += 8) {
            long word = (long) LONGS.get(array, i);
            low += word & 0xFFFFFFFFL;
            high += word >>> 32;
        }
        for (int shift = 0; i < end; i++, shift ^= 8) {
            low += (long) (array[i] & 0xFF) << shift;
        }
        return swap(fold(low + high));
    }

    public static int fold(long sum) {
        long folded = sum;
        while (folded >>> 16 != 0) {
            folded = (folded & 0xFFFF) + (folded >>> 16);
        }
        return (int) folded;
    }

    /** The value to store, given the sum taken with the checksum field at zero. */
    public static int complement(long sum) {
        return ~fold(sum) & 0xFFFF;
    }

    /** The folded sum of the same bytes had they started at an odd position. */
    public static int swap(int folded) {
        return (folded << 8 | folded >>> 8) & 0xFFFF;
    }
}

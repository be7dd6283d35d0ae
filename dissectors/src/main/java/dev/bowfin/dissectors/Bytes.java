package dev.bowfin.dissectors;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;

/**
 * A movable window on a byte array. Positions count from the start of the window, and numbers are big-endian
 * unless the name ends in {@code le}. Readers reuse their windows, so {@link #copy} what must outlive a call.
 */
public final class Bytes {
    private static final byte[] NOTHING = {};
    private static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

    private byte[] array = NOTHING;
    private int offset;
    private int length;

    /** An empty window, to be moved with {@code wrap}. */
    public Bytes() {}

    public static Bytes of(byte[] array) {
        return new Bytes().wrap(array, 0, array.length);
    }

    public static Bytes of(byte[] array, int offset, int length) {
        return new Bytes().wrap(array, offset, length);
    }

    public static Bytes zeros(int length) {
        return of(new byte[length]);
    }

    public static Bytes utf8(String text) {
        return of(text.getBytes(StandardCharsets.UTF_8));
    }

    /** Parses pairs of hex digits; white space and colons between them are ignored. */
    public static Bytes hex(String digits) {
        return of(HexFormat.of().parseHex(digits.replaceAll("[\\s:]", "")));
    }

    public Bytes wrap(byte[] array, int offset, int length) {
        if ((offset | length) < 0 || length > array.length - offset) {
            throw new IndexOutOfBoundsException(length + " bytes at " + offset + " of " + array.length);
        }
        return move(array, offset, length);
    }

    /** Moves this window onto a part of another. */
    public Bytes wrap(Bytes outer, int at, int length) {
        return move(outer.array, outer.index(at, length), length);
    }

    public byte[] array() {
        return array;
    }

    /** Where the window starts in {@link #array}. */
    public int offset() {
        return offset;
    }

    public int length() {
        return length;
    }

    /** Whether the window holds {@code size} bytes at {@code at}. Safe for any value that a frame may claim. */
    public boolean has(long at, long size) {
        return at >= 0 && size >= 0 && size <= length - at;
    }

    public int u8(int at) {
        return array[index(at, 1)] & 0xFF;
    }

    public int u16(int at) {
        int i = index(at, 2);
        return (array[i] & 0xFF) << 8 | (array[i + 1] & 0xFF);
    }

    public int u24(int at) {
        int i = index(at, 3);
        return (array[i] & 0xFF) << 16 | (array[i + 1] & 0xFF) << 8 | (array[i + 2] & 0xFF);
    }

    public int s32(int at) {
        return (int) INTS.get(array, index(at, 4));
    }

    public long u32(int at) {
        return Integer.toUnsignedLong(s32(at));
    }

    public long u32le(int at) {
        return Integer.toUnsignedLong(Integer.reverseBytes(s32(at)));
    }

    public long u64(int at) {
        return (long) LONGS.get(array, index(at, 8));
    }

    /** An unsigned number of one to eight bytes. */
    public long number(int at, int size) {
        int i = index(at, size);
        // One load for any size, wherever the array goes on far enough.
        return i <= array.length - Long.BYTES ? (long) LONGS.get(array, i) >>> (8 * (8 - size)) : bytewise(i, size);
    }

    public long numberLe(int at, int size) {
        return Long.reverseBytes(number(at, size)) >>> (8 * (8 - size));
    }

    /** Writes the low {@code size} bytes of a number. */
    public Bytes put(int at, int size, long value) {
        int first = index(at, size);
        for (int i = 0; i < size; i++) {
            array[first + i] = (byte) (value >>> (8 * (size - 1 - i)));
        }
        return this;
    }

    public Bytes putLe(int at, int size, long value) {
        return put(at, size, Long.reverseBytes(value) >>> (8 * (8 - size)));
    }

    public Bytes put(int at, Bytes source) {
        System.arraycopy(source.array, source.offset, array, index(at, source.length), source.length);
        return this;
    }

    /** Sets {@code size} bytes to zero. */
    public Bytes clear(int at, int size) {
        int first = index(at, size);
        Arrays.fill(array, first, first + size, (byte) 0);
        return this;
    }

    /** A new window on the same array. */
    public Bytes slice(int at, int size) {
        return new Bytes().wrap(this, at, size);
    }

    /** The same contents in an array of their own. */
    public Bytes copy() {
        return of(toArray());
    }

    public byte[] toArray() {
        return Arrays.copyOfRange(array, offset, offset + length);
    }

    public boolean sameAs(Bytes other) {
        return Arrays.equals(array, offset, offset + length, other.array, other.offset, other.offset + other.length);
    }

    /** One character for each byte, so that nothing is lost whatever the sender's character set was. */
    public String latin1(int at, int size) {
        return new String(array, index(at, size), size, StandardCharsets.ISO_8859_1);
    }

    /** The contents in hex. */
    @Override
    public String toString() {
        return HexFormat.of().formatHex(array, offset, offset + length);
    }

    private Bytes move(byte[] array, int offset, int length) {
        // The array seldom changes, and a stored reference costs the collector far more than a comparison.
        if (this.array != array) {
            this.array = array;
        }
        this.offset = offset;
        this.length = length;
        return this;
    }

    private long bytewise(int first, int size) {
        long value = 0;
        for (int i = first; i < first + size; i++) {
            value = value << 8 | (array[i] & 0xFF);
        }
        return value;
    }

    private int index(int at, int size) {
        if ((at | size) < 0 || size > length - at) {
            throw outside(at, size);
        }
        return offset + at;
    }

    private IndexOutOfBoundsException outside(int at, int size) {
        return new IndexOutOfBoundsException(size + " bytes at " + at + " of " + length);
    }
}

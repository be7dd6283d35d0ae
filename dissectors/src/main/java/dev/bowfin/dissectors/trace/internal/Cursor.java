package dev.bowfin.dissectors.trace.internal;

import java.io.EOFException;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** One thread's buffer on a store. It reads more at a time while it moves forward, and little after a jump. */
class Cursor {
    private static final int SMALL = 1 << 12;
    private static final int LARGE = 1 << 18;
    private static final int NEAR = 1 << 14;
    private static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

    private final Store store;
    private byte[] array = {};
    private long start;
    private int length;
    private int stride = SMALL;

    Cursor(Store store) {
        this.store = store;
    }

    /** Where these bytes of the store are in {@link #array}, until the next call; negative if it ends before them. */
    final int load(long position, int size) throws IOException {
        long at = position - start;
        return at >= 0 && at + size <= length ? (int) at : refill(position, size);
    }

    /** The same for bytes that must be there. */
    final int need(long position, int size) throws IOException {
        int at = load(position, size);
        if (at < 0) {
            throw new EOFException();
        }
        return at;
    }

    /** Gives up the buffer. */
    final void release() {
        array = new byte[0];
        length = 0;
    }

    final byte[] array() {
        return array;
    }

    final int u8(int at) {
        return array[at] & 0xFF;
    }

    final int u16(int at, boolean big) {
        return big ? u8(at) << 8 | u8(at + 1) : u8(at + 1) << 8 | u8(at);
    }

    final int s32(int at, boolean big) {
        int little = (int) INTS.get(array, at);
        return big ? Integer.reverseBytes(little) : little;
    }

    final long u32(int at, boolean big) {
        return Integer.toUnsignedLong(s32(at, big));
    }

    final long s64(int at, boolean big) {
        return big ? u32(at, true) << 32 | u32(at + 4, true) : u32(at + 4, false) << 32 | u32(at, false);
    }

    /** Whether the store has this many bytes now. */
    final boolean holds(long size) throws IOException {
        return store.size() >= size;
    }

    /** Called before each read; false if the store ends too soon, which matters most when the buffer must grow. */
    boolean prepare(long end, boolean growing) throws IOException {
        return !growing || holds(end);
    }

    private int refill(long position, int size) throws IOException {
        // The buffer grows only for bytes that exist, whatever length a record claims.
        if (!prepare(position + size, size > LARGE)) {
            return -1;
        }
        boolean forward = length > 0 && position >= start && position <= start + length + NEAR;
        stride = forward ? Math.min(LARGE, stride * 2) : SMALL;
        int wanted = Math.max(size, stride);
        if (array.length < wanted + Long.BYTES) {
            // The spare bytes let Bytes.number read a whole word at any position.
            array = new byte[wanted + Long.BYTES];
        }
        start = position;
        length = 0;
        while (length < size) {
            int read = store.read(position + length, array, length, wanted - length);
            if (read == 0) {
                return -1;
            }
            length += read;
        }
        return 0;
    }
}

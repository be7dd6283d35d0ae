package dev.bowfin.stacks.analysis.internal;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Entries of varying size, made of numbers and strings. An entry is named by a handle that is never 0. */
final class Blobs {
    private static final int CHUNK = 1 << 16;
    private static final int LONGEST_STRING = 4096;
    private static final int LENGTH_BITS = 24;

    private final Spill spill;
    private volatile ByteBuffer[] chunks = {};
    private int chunkCount;
    private long size = 1;

    Blobs(Spill spill) {
        this.spill = spill;
    }

    /** Stores what has been written, and empties the writer. */
    long add(Writer entry) {
        long handle = size << LENGTH_BITS | entry.length;
        for (int done = 0; done < entry.length; ) {
            if (size / CHUNK == chunkCount) {
                ByteBuffer[] all = chunkCount < chunks.length ? chunks : Arrays.copyOf(chunks, 2 * chunkCount + 1);
                all[chunkCount++] = spill.take(CHUNK);
                chunks = all;
            }
            int at = (int) (size % CHUNK);
            int part = Math.min(entry.length - done, CHUNK - at);
            chunks[chunkCount - 1].put(at, entry.bytes, done, part);
            done += part;
            size += part;
        }
        entry.length = 0;
        return handle;
    }

    /** Handle 0 gives an empty entry. */
    Reader read(long handle) {
        byte[] bytes = new byte[(int) handle & ((1 << LENGTH_BITS) - 1)];
        long position = handle >>> LENGTH_BITS;
        for (int done = 0; done < bytes.length; ) {
            int at = (int) (position % CHUNK);
            int part = Math.min(bytes.length - done, CHUNK - at);
            chunks[(int) (position / CHUNK)].get(at, bytes, done, part);
            done += part;
            position += part;
        }
        return new Reader(bytes);
    }

    /** Numbers take seven bits a byte, so that small ones are short. */
    static final class Writer {
        private byte[] bytes = new byte[256];
        private int length;

        void clear() {
            length = 0;
        }

        boolean isEmpty() {
            return length == 0;
        }

        /** Whether an entry has grown so large that nothing optional should be added. */
        boolean isFull() {
            return length > CHUNK;
        }

        Writer number(long value) {
            makeRoom(10);
            long rest = value;
            for (; rest >>> 7 != 0; rest >>>= 7) {
                bytes[length++] = (byte) (rest | 0x80);
            }
            bytes[length++] = (byte) rest;
            return this;
        }

        Writer string(String value) {
            String kept = value.length() <= LONGEST_STRING ? value : value.substring(0, LONGEST_STRING) + "…";
            byte[] utf8 = kept.getBytes(StandardCharsets.UTF_8);
            number(utf8.length).makeRoom(utf8.length);
            System.arraycopy(utf8, 0, bytes, length, utf8.length);
            length += utf8.length;
            return this;
        }

        private void makeRoom(int more) {
            if (length + more > bytes.length) {
                bytes = Arrays.copyOf(bytes, 2 * (length + more));
            }
        }
    }

    static final class Reader {
        private final byte[] bytes;
        private int at;

        private Reader(byte[] bytes) {
            this.bytes = bytes;
        }

        boolean hasMore() {
            return at < bytes.length;
        }

        long number() {
            long value = 0;
            for (int shift = 0; ; shift += 7) {
                byte next = bytes[at++];
                value |= (long) (next & 0x7F) << shift;
                if (next >= 0) {
                    return value;
                }
            }
        }

        int integer() {
            return (int) number();
        }

        String string() {
            int length = integer();
            at += length;
            return new String(bytes, at - length, length, StandardCharsets.UTF_8);
        }
    }
}

package dev.bowfin.dissectors.trace.internal;

import java.io.IOException;
import java.io.RandomAccessFile;

/**
 * The bytes of a trace on disk. It uses a {@link RandomAccessFile}, because an interrupt of any one reader would close
 * a channel for all of them, and a mapped file that shrinks crashes its reader.
 */
class Store implements AutoCloseable {
    private final RandomAccessFile file;

    Store(RandomAccessFile file) {
        this.file = file;
    }

    /** Reads what is there now; 0 at the end. */
    final synchronized int read(long position, byte[] into, int at, int length) throws IOException {
        file.seek(position);
        return Math.max(0, file.read(into, at, length));
    }

    final synchronized void write(long position, byte[] from, int length) throws IOException {
        file.seek(position);
        file.write(from, 0, length);
    }

    final synchronized long size() throws IOException {
        return file.length();
    }

    /** Waits, if more can come, until there are this many bytes; false if there never will be. For the indexer only. */
    boolean reach(long size) throws IOException {
        return size() >= size;
    }

    /** From 0 to 1 when the indexer is at this position; negative if the size is not known. */
    double progress(long position) throws IOException {
        return Math.min(1, (double) position / Math.max(1, size()));
    }

    /** The indexer has finished, so whatever only it needed may go. */
    void release() throws IOException {}

    @Override
    public void close() {
        try {
            synchronized (this) {
                file.close();
            }
        } catch (IOException ignored) {
            // Nothing that is wanted remains to be written.
        }
    }
}

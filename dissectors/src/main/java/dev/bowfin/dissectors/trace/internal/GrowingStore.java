package dev.bowfin.dissectors.trace.internal;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.RandomAccessFile;
import java.util.function.BooleanSupplier;

/** A file that a capture is appending to. */
final class GrowingStore extends Store {
    private static final int POLL_MILLIS = 15;

    private final BooleanSupplier finished;

    GrowingStore(RandomAccessFile file, BooleanSupplier finished) {
        super(file);
        this.finished = finished;
    }

    @Override
    boolean reach(long size) throws IOException {
        // The end is asked about first, so that bytes written just before it are not missed.
        while (!finished.getAsBoolean() && size() < size) {
            try {
                Thread.sleep(POLL_MILLIS);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new InterruptedIOException("Waiting for the capture was interrupted");
            }
        }
        return size() >= size;
    }

    @Override
    double progress(long position) {
        return -1;
    }
}

package dev.bowfin.dissectors.trace;

/** Reads the frames of a trace for one thread, in any order; ascending order is the fastest. */
public interface FrameReader {
    /**
     * The frame with this number, from 1 to {@link Trace#count}. It is valid until the next call.
     *
     * @throws dev.bowfin.dissectors.Problem if the file no longer holds it
     */
    Frame read(int number);
}

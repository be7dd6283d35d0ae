package dev.bowfin.stacks.observe;

import dev.bowfin.dissectors.Provided;

/**
 * One payload, as its observer writes it: only where its bytes lie in the trace. Pieces may come in any order; where
 * they overlap, the one added first stands. One payload is built either from bytes or from units.
 */
@Provided
public interface PayloadLog {
    /**
     * Places bytes of a frame's message at a position in the payload.
     *
     * @param frame the current frame or an earlier one
     * @param length as it was sent; what the capture cut off becomes a gap
     */
    void add(long position, int frame, int at, int length);

    /** Adds a whole unit, such as an SDU, whose position follows from the units before it. They count from 0. */
    void addUnit(long ordinal, int frame, int at, int length);

    /** Takes back the pieces that start in a range and came in this frame or later, as after a bad checksum. */
    void withdraw(long start, long end, int sinceFrame);

    /** Says that it reaches at least up to this position or ordinal, so that a missing tail is a gap. */
    void expect(long end);

    /** Says that its start was not captured; it then begins with its lowest piece. */
    void startMissed();

    /** Says whether it may go on, for an unknown length, past what was seen and expected. At first it does not. */
    void unfinished(boolean unfinished);
}

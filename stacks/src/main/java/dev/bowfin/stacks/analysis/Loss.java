package dev.bowfin.stacks.analysis;

import java.util.Locale;

/**
 * What the link did to the data-bearing frames of one direction. Frames that only the capture lacks are not lost.
 *
 * @param sent those known to have been sent, retransmissions included
 * @param lost those of them that evidently never arrived
 */
public record Loss(long sent, long lost) {
    /** From 0 to 1. */
    public double rate() {
        return sent == 0 ? 0 : (double) lost / sent;
    }

    /** Such as "12 of 120 data frames lost (10.0%)". */
    @Override
    public String toString() {
        return String.format(
                Locale.ROOT, "%,d of %,d data frame%s lost (%.1f%%)", lost, sent, sent == 1 ? "" : "s", 100 * rate());
    }
}

package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.trace.Frame;

/** Turns an interface's timestamps into nanoseconds, by its {@code if_tsresol} and {@code if_tsoffset}. */
final class PcapngClock {
    private static final long SECOND = FileFormat.SECOND;
    private static final long MAX_SECONDS = Long.MAX_VALUE / SECOND - 1;

    private final boolean binary;
    private final int exponent;
    private final long offset;

    /** Nanoseconds in a tick or, for a finer clock, ticks in a nanosecond. */
    private final long scale;

    private final long maxTicks;

    PcapngClock(int resolution, long offsetSeconds) {
        binary = (resolution & 0x80) != 0;
        exponent = resolution & 0x7F;
        if (exponent > (binary ? 63 : 19)) {
            throw new Problem(
                    "an interface's clock is too fine to count one second in 64 bits, which is Bowfin's limit",
                    "Have the program that wrote it count nanoseconds");
        }
        offset = Math.max(-MAX_SECONDS, Math.min(MAX_SECONDS, offsetSeconds)) * SECOND;
        long power = 1;
        for (int i = 0; !binary && i < Math.abs(9 - exponent); i++) {
            power *= 10;
        }
        scale = power;
        maxTicks = Long.MAX_VALUE / scale;
    }

    /** {@link Frame#NO_TIME} for a time after the year 2262. */
    long nanos(long ticks) {
        long nanos;
        if (binary) {
            nanos = binaryNanos(ticks);
        } else if (exponent > 9) {
            nanos = Long.divideUnsigned(ticks, scale);
        } else {
            nanos = ticks < 0 || ticks > maxTicks ? -1 : ticks * scale;
        }
        return nanos < 0 || (offset > 0 && nanos + offset < 0) ? Frame.NO_TIME : nanos + offset;
    }

    private long binaryNanos(long ticks) {
        long seconds = ticks >>> exponent;
        if (seconds < 0 || seconds > MAX_SECONDS) {
            return -1;
        }
        long fraction = ticks - (seconds << exponent);
        return seconds * SECOND
                + (Math.multiplyHigh(fraction, SECOND) << (64 - exponent) | (fraction * SECOND) >>> exponent);
    }
}

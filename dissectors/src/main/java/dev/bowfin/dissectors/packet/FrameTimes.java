package dev.bowfin.dissectors.packet;

import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.FrameReader;
import dev.bowfin.dissectors.trace.Trace;
import org.jspecify.annotations.Nullable;

/** The times of the first and the previous frame, read from the file only when a pass has not just seen them. */
final class FrameTimes {
    private final Trace trace;
    private @Nullable FrameReader spare;
    private boolean firstKnown;
    private long firstTime;
    private int current;
    private long currentTime;
    private int previous;
    private long previousTime;

    FrameTimes(Trace trace) {
        this.trace = trace;
    }

    void visit(int number, long time) {
        previous = current;
        previousTime = currentTime;
        current = number;
        currentTime = time;
    }

    long sinceFirst(Frame frame) {
        if (!firstKnown) {
            firstTime = trace.count() == 0 ? Frame.NO_TIME : timeOf(1);
            firstKnown = true;
        }
        return between(firstTime, frame.time());
    }

    long sincePrevious(Frame frame) {
        int before = frame.number() - 1;
        return before < 1 || before > trace.count() ? 0 : between(timeOf(before), frame.time());
    }

    private long timeOf(int number) {
        if (number == previous || number == current) {
            return number == previous ? previousTime : currentTime;
        }
        if (spare == null) {
            spare = trace.reader();
        }
        return spare.read(number).time();
    }

    private static long between(long earlier, long later) {
        return earlier == Frame.NO_TIME || later == Frame.NO_TIME ? 0 : later - earlier;
    }
}

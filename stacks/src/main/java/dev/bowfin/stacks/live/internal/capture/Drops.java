package dev.bowfin.stacks.live.internal.capture;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Shares a capture's drops among its files. The system drops frames behind those that wait in its buffer, so a drop
 * belongs to the file that is being written when the capture has caught up with the time at which it was noticed.
 */
final class Drops {
    private final Deque<Reading> ahead = new ArrayDeque<>();
    private long total;
    private long reached;
    private long inEarlierFiles;

    private record Reading(long time, long total) {}

    /** Takes the system's count since the start. */
    void noticed(long time, long count) {
        if (count > total) {
            total = count;
            ahead.add(new Reading(time, count));
        }
    }

    /** Every frame from before this time has been written. */
    void reach(long time) {
        while (!ahead.isEmpty() && ahead.element().time <= time) {
            reached = ahead.remove().total;
        }
    }

    long inThisFile() {
        return reached - inEarlierFiles;
    }

    void nextFile() {
        inEarlierFiles = reached;
    }
}

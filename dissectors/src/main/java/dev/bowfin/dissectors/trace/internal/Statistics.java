package dev.bowfin.dissectors.trace.internal;

import java.util.Collection;
import java.util.List;

/** An interface's counts from the start of a capture until a time. All times are in nanoseconds. */
record Statistics(int interfaceId, long time, List<Option> options) {
    static long dropped(Collection<Statistics> all) {
        long sum = 0;
        for (Statistics each : all) {
            sum += each.count(Pcapng.ISB_IFDROP) + each.count(Pcapng.ISB_OSDROP);
        }
        return sum;
    }

    /** Counts only grow, so of those that share this, the latest stands for all. */
    List<Long> run() {
        return List.of((long) interfaceId, Option.find(options, Pcapng.ISB_STARTTIME, 0));
    }

    Statistics later(Statistics other) {
        return other.time >= time ? other : this;
    }

    /** Some writers give all ones for a count that they do not know. */
    private long count(int code) {
        long count = Option.find(options, code, 0);
        return count >>> 40 == 0 ? count : 0;
    }
}

package dev.bowfin.stacks.scenario.internal.driver;

import org.jspecify.annotations.Nullable;

/** The lines to and from a driver. */
public interface Pipe {
    void send(String line);

    /** The next line; null if none comes in this many nanoseconds. */
    @Nullable
    Said next(long wait);

    /** A line, and how many nanoseconds ago it came. */
    record Said(String line, long age) {}
}

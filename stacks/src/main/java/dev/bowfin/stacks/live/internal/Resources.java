package dev.bowfin.stacks.live.internal;

import org.jspecify.annotations.Nullable;

/** Closes what a failed close cannot harm. */
public final class Resources {
    private Resources() {}

    /** For a socket, a selector, or a stream that has already failed. */
    public static void closeQuietly(@Nullable AutoCloseable resource) {
        try {
            if (resource != null) {
                resource.close();
            }
        } catch (Exception ignored) {
            // It holds nothing that a failed close could lose.
        }
    }
}

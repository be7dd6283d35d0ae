package dev.bowfin.stacks.xtp.internal;

import java.util.Locale;

/** One stream's side of the association state machine (4.1). Its writer and its reader go through the same states. */
public enum StreamState {
    ACTIVE,
    /** WCLOSE has passed: old data may still be retransmitted. */
    WRITER_CLOSED,
    /** RCLOSE has passed, or the association is simplex. */
    INACTIVE;

    public StreamState afterWclose() {
        return this == ACTIVE ? WRITER_CLOSED : this;
    }

    /** RCLOSE before WCLOSE is a protocol error (4.2.7). */
    public boolean allowsRclose() {
        return this != ACTIVE;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
}

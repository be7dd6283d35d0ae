package dev.bowfin.stacks.sscop.internal;

/** The five timers of 7.6. */
public enum Timer {
    CC,
    POLL,
    KEEP_ALIVE,
    NO_RESPONSE,
    IDLE;

    @Override
    public String toString() {
        return "Timer_" + name().replace('_', '-');
    }
}

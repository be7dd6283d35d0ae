package dev.bowfin.stacks.xtp.internal.engine;

/** A context's timers: the four of 4.3, and one for waits that the specification leaves to the implementation. */
enum Timer {
    WTIMER,
    CTIMER,
    CTIMEOUT,
    RTIMER,
    /** Runs while the next move is the peer's and may have been lost: an opening window, an RCLOSE, an END. */
    PROBE
}

package dev.bowfin.stacks.xtp.internal.engine;

/** The timers that belong to a host and not to one of its contexts. */
enum HostTimer {
    /** Runs while packets wait for their turn. */
    TURN,
    /** Runs while a request of appendix C waits for its answer. */
    RESOLUTION
}

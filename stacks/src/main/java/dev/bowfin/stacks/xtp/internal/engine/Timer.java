package dev.bowfin.stacks.xtp.internal.engine;

/** A context's timers: the four of 4.3, and those for waits that the specification leaves to the implementation. */
enum Timer {
    WTIMER,
    CTIMER,
    CTIMEOUT,
    RTIMER,
    /** Runs while the next move is the peer's and may have been lost: an opening window, an RCLOSE, an END. */
    PROBE,
    /** Runs while the outgoing stream stands still though the peer answers. */
    MAX_PAUSE,
    /** Limits a handshake with a peer that has never answered. */
    CONNECT,
    /** Runs from the start of a handshake until the user is told of the silence. */
    SILENCE,
    /** Runs while a CNTL has answered the FIRST and the TCNTL may still follow. */
    OFFER,
    /** Delays a multicast receiver's answer (5.4.2). */
    SLOT,
    /** Runs while a receiver is behind its group (5.3.5). */
    LAG
}

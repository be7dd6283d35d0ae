package dev.bowfin.stacks.sim;

/** What can be done on purpose to a chosen message. */
public enum Fault {
    DROP,
    DUPLICATE,
    /** Flips one bit. */
    CORRUPT,
    DELAY
}

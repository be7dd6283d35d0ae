package dev.bowfin.stacks.lastport.internal;

/** Table 5-1. */
enum AssociationState {
    HALTED,
    STARTED,
    RUNNING,
    STOPPED
}

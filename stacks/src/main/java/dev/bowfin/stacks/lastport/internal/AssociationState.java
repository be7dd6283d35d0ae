package dev.bowfin.stacks.lastport.internal;

/** Table 5-1. */
public enum AssociationState {
    HALTED,
    STARTED,
    RUNNING,
    STOPPED
}

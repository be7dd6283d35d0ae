package dev.bowfin.stacks.observe;

/** What a frame is there for. A sequence diagram folds runs of data and of idle traffic. */
public enum Traffic {
    CONTROL,
    /** User data, and the routine messages that pace or acknowledge it. */
    DATA,
    /** Polls, keep-alives and their answers, when no data is under way. */
    IDLE
}

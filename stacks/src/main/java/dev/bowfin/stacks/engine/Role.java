package dev.bowfin.stacks.engine;

/** The part that an engine plays: it opens connections, or it waits for them. */
public enum Role {
    INITIATOR,
    RESPONDER
}

package dev.bowfin.stacks.observe;

import java.util.Locale;

/** One of the two ends of a conversation. */
public enum End {
    INITIATOR,
    RESPONDER;

    public End other() {
        return this == INITIATOR ? RESPONDER : INITIATOR;
    }

    /** As JSON and field names have it. */
    public String word() {
        return name().toLowerCase(Locale.ROOT);
    }
}

package dev.bowfin.stacks.live.internal.endpoint;

import dev.bowfin.stacks.engine.Engine;

/** Notices that an engine keeps sending and gets no answer, long before the engine's own timers give up. */
final class Silence {
    static final long NOTICED_AFTER = 3_000_000_000L;

    private static final long REPEATED_AFTER = 60_000_000_000L;

    private long due = Engine.NEVER;
    private long quietUntil;
    private boolean ignored;

    /** The messages sent since one arrived. An end that has heard nothing yet counts as having had the last word. */
    private long unanswered = 1;

    /** The last message of an exchange needs no answer, so the wait starts with the one after it. */
    void sent(long now) {
        if (++unanswered == 2 && !ignored) {
            due = Math.max(now + NOTICED_AFTER, quietUntil);
        }
    }

    void heard() {
        unanswered = 0;
        due = Engine.NEVER;
    }

    void ignore() {
        ignored = true;
        due = Engine.NEVER;
    }

    long due() {
        return due;
    }

    /** True once for each silence, and at most once a minute. */
    boolean hasLasted(long now) {
        if (now < due) {
            return false;
        }
        due = Engine.NEVER;
        quietUntil = now + REPEATED_AFTER;
        return true;
    }
}

package dev.bowfin.stacks.live.internal.endpoint;

import dev.bowfin.stacks.engine.Engine;

/** Notices that an engine keeps sending and gets no answer, long before the engine's own timers give up. */
final class Silence {
    static final long NOTICED_AFTER = 3_000_000_000L;

    private long due = Engine.NEVER;
    private boolean ignored;

    /** The messages sent since one arrived. An end that has heard nothing yet counts as having had the last word. */
    private long unanswered = 1;

    /** The last message of an exchange needs no answer, so the wait starts with the one after it. */
    void sent(long now) {
        if (++unanswered == 2 && !ignored) {
            due = now + NOTICED_AFTER;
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

    /** True once for each silence. */
    boolean hasLasted(long now) {
        boolean over = now >= due;
        due = over ? Engine.NEVER : due;
        return over;
    }
}

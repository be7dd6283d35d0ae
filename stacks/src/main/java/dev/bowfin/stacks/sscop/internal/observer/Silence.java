package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.stacks.observe.FindingType;

/**
 * POLLs or tries in a row that drew no answer. A link that is down looks the same, so the silent end is named only if
 * it is known to have been within reach, and random loss cannot explain the count.
 *
 * @param what such as "3 POLLs from A"
 * @param first the frame of the first of them
 */
record Silence(FindingType type, ObservedEnd silent, long count, String what, int first) {
    /** A correct end is named less often than this. */
    private static final double CHANCE = 0.001;

    /** However clean the trace, 5% of the questions and 5% of the answers are taken to be lost. */
    private static final double LEAST_LOSS = 0.05;

    /**
     * @param last the frame of the last of them
     * @param inReach whether the trace shows that the link worked meanwhile
     */
    void report(int last, boolean inReach) {
        ObservedConnection connection = silent.connection;
        String message = "The last " + what + " have no answer from " + silent;
        double arrives = 1 - Math.max(LEAST_LOSS, Duty.ANSWER_POLL.hidden(silent) / 2);
        boolean unlikely = Math.pow(1 - arrives * arrives, (double) count) < CHANCE;
        if (unlikely && inReach) {
            // A sender that gave up had no answer, whatever the capture missed.
            silent.suspect(last, type, message, first, connection.aborted && silent.lastFrame != 0 ? null : silent);
        } else if (silent.lastFrame != 0 && !connection.blind) {
            connection.recorder.report(last, type, message + "; the link may have lost them or the answers", first);
        }
        silent.silence = unlikely && !inReach ? this : null;
    }

    /** The end has confirmed the abort that its silence led to, so the link works both ways. */
    void onEndak(int frame) {
        String message = silent + " answers this END, but answered none of the last " + what;
        silent.suspect(frame, type, message, first, null);
    }
}

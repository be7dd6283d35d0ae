package dev.bowfin.stacks.lastport.internal.observer;

import dev.bowfin.stacks.lastport.internal.Rules;

/**
 * Tells whether two messages with one slot and sequence number can be of different tries. The number comes round again
 * after 256 tries, and a capture can miss all of those between.
 */
final class Recurrence {
    private static final int NUMBERS = 256;
    /** Until the trace shows a round trip. */
    private static final long USUAL_CYCLE = Rules.SECOND / 2500;
    /** A shorter one is the work of skew or of the capture's clock. */
    private static final long LEAST_CYCLE = Rules.SECOND / 50_000;

    /** The least time from one request to the next on a slot, or from the connect to the first; 0 if not known. */
    private long cycle;

    private long lastReference = -1;
    private boolean referencesVary;
    private boolean referencesRecur;

    void onCycle(long time) {
        cycle = time >= LEAST_CYCLE && (cycle == 0 || time < cycle) ? time : cycle;
    }

    void onReference(int reference) {
        referencesVary |= lastReference >= 0 && Integer.toUnsignedLong(reference) != lastReference;
        lastReference = Integer.toUnsignedLong(reference);
    }

    /** Two transactions on one slot have had the same reference. */
    void onSharedReference() {
        referencesRecur = true;
    }

    /** Whether each transaction has a reference of its own, so that an equal one means something. */
    boolean referencesIdentify() {
        return referencesVary && !referencesRecur;
    }

    /**
     * Whether the numbers cannot have come round in this time. After a second the ids may have been given out again.
     *
     * @param rate the Run messages a second that the sender keeps to; 0 for no limit
     */
    boolean rulesOut(long elapsed, int rate) {
        long round = Math.min(Rules.SECOND, NUMBERS * (cycle == 0 ? USUAL_CYCLE : cycle));
        return elapsed <= round || (rate > 0 && elapsed <= (NUMBERS / rate - 1) * Rules.SECOND);
    }

    /** Whether the client has been seen to go on much sooner than this, so that such a wait is not just its pace. */
    boolean isLongWait(long elapsed) {
        return cycle > 0 && elapsed > 2 * cycle;
    }

    /** Whether the time is too short even for a disconnect and a new connect with the same ids. */
    boolean isInstant(long elapsed) {
        return elapsed <= Math.min(Scene.IN_FLIGHT, 2 * (cycle == 0 ? Rules.SECOND / 200 : cycle));
    }
}

package dev.bowfin.stacks.sscop.internal.observer;

/** How many of one end's numbered PDUs vanish on each side of the capture point. That says how much an omission proves. */
final class Losses {
    /** The best and the worst that is assumed of a link before any PDU is counted, and how many PDUs that assumption is worth. */
    private static final double ASSUMED = 0.05;

    private static final double WORST = 0.2;
    private static final int WEIGHT = 10;

    /** Loss comes in bursts, so even a long clean record is taken to be no better than this. */
    private static final double LEAST = 0.005;

    private long seen;
    private long sds;
    private long unseen;
    private long lostAfter;

    /** An SD or POLL is in the trace. */
    void onSeen(boolean sd) {
        seen++;
        sds += sd ? 1 : 0;
    }

    /** Some are not: the link lost them before the capture point, or the capture missed them. */
    void onUnseen(long count) {
        unseen += count;
    }

    /** An SD that is in the trace never arrived. */
    void onLostAfter() {
        lostAfter++;
    }

    /** @param overall the share for the whole connection, which stands in for what this end's PDUs do not show */
    double before(double overall) {
        return share(unseen, seen + unseen, overall);
    }

    double after(double overall) {
        return share(lostAfter, sds, overall);
    }

    private static double share(long count, long of, double overall) {
        return Math.max(LEAST, (count + WEIGHT * Math.min(WORST, Math.max(ASSUMED, overall))) / (of + WEIGHT));
    }
}

package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.NONE;

import dev.bowfin.stacks.st.internal.Rules;

/** The values that one end gives to one identifier: whether they rise, and how fast. */
final class IdSeries {
    /** A lost request is retried within this time and this many later values, and then looks like a step back. */
    private static final long RETRY_TIME = 30_000_000_000L;

    private static final int RETRY_DISTANCE = 1024;

    final Kind kind;

    private long count;
    private long advance;
    private long lowest;
    private long highest;
    private int firstFrame;
    private int highestFrame;
    private long firstTime;
    private long highestTime;
    private boolean fell;
    private boolean judged;
    private int family;
    private boolean mixed;

    /** The identifiers of table 3. The first four can stand in a D_id field. */
    enum Kind {
        I_ID("I-id"),
        R_ID("R-id"),
        GET_ID("G-id"),
        FETCH_ID("F-id"),
        KEY("Key"),
        BLOCK("B_num"),
        PUT("B_num of Puts"),
        STU_NUMBER("STU_num");

        private final String title;

        Kind(String title) {
            this.title = title;
        }

        int bits() {
            return this == STU_NUMBER ? Rules.STU_NUM_BITS : Integer.SIZE;
        }

        @Override
        public String toString() {
            return title;
        }
    }

    /** How a new value stands to those before it. */
    enum Order {
        RISES,
        /** It is lower, but may be the retry of a request that the trace lacks. */
        LATE,
        /** The same, but too long afterwards for a retry, if the capture's clock is right. */
        STALE,
        FALLS
    }

    IdSeries(Kind kind) {
        this.kind = kind;
    }

    Order add(long value, int frame, long time) {
        if (count++ == 0) {
            lowest = value;
            firstFrame = frame;
            firstTime = time;
        } else if (Rules.after(value, highest)) {
            advance += (value - highest) & NONE;
        } else if (value != highest && (((highest - value) & NONE) <= RETRY_DISTANCE || skipped(value, time))) {
            fell |= time - highestTime > RETRY_TIME;
            return time - highestTime > RETRY_TIME ? Order.STALE : Order.LATE;
        } else {
            fell = true;
            return Order.FALLS;
        }
        highest = value;
        highestFrame = frame;
        highestTime = time;
        return Order.RISES;
    }

    /** Whether the series has just passed over a value. It may rise in steps of any size. */
    private boolean skipped(long value, long time) {
        return Rules.after(value, lowest) && time - highestTime <= RETRY_TIME;
    }

    /** Takes what the next value belongs to, and returns whether all so far have belonged to the same. */
    boolean follow(int next) {
        mixed |= count > 0 && next != family;
        family = next;
        return !mixed;
    }

    /** For a number that starts again with each Transfer or Block, so that only its rate of use means anything. */
    void tally(int frame, long time) {
        add((highest + 1) & NONE, frame, time);
    }

    /** A value has been used a second time. */
    void recur() {
        count++;
        fell = true;
    }

    long count() {
        return count;
    }

    long highest() {
        return highest;
    }

    int firstFrame() {
        return firstFrame;
    }

    int highestFrame() {
        return highestFrame;
    }

    boolean fell() {
        return fell;
    }

    /** Values used up each second; NaN until two have come at different times. */
    double rate() {
        return highestTime > firstTime ? advance * 1e9 / (highestTime - firstTime) : Double.NaN;
    }

    double secondsToWrap() {
        return Math.pow(2, kind.bits()) / rate();
    }

    /** True only the first time, for a series that several connections share. */
    boolean takeJudgement() {
        boolean first = !judged;
        judged = true;
        return first;
    }
}

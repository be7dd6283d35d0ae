package dev.bowfin.stacks.analysis.internal.judge;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.concurrent.TimeUnit;

/**
 * Tells whether one interface records each frame of a direction more than once. A link copies a frame now and then,
 * and an end repeats data when it is asked to; only a capture copies most frames, unasked, after a short delay.
 */
final class Doubling {
    /** The longest time between two capture points. */
    static final long MOST_LAG = TimeUnit.MILLISECONDS.toNanos(50);

    /** Where only one direction is doubled, a longer lag could be a sender's timer. */
    private static final long MOST_ONE_WAY_LAG = TimeUnit.MILLISECONDS.toNanos(2);

    private static final long QUEUEING = TimeUnit.MILLISECONDS.toNanos(1);

    /** How many messages of the direction are looked at on each side, and within how many frames. */
    private static final int MESSAGES = 12;

    private static final int FRAMES = 512;

    /** This many frames in a row, each there twice with one stamp, are the overlap of two pieces. */
    private static final int OVERLAP = 4;

    private final Recent recent;
    private final int original;
    private final long lag;
    private final long limit;
    private int looked;
    private int copies;
    private int until;

    /** Looks around a frame and its twin, which came a lag later in the same place. */
    Doubling(Recent recent, int original, long lag) {
        this.recent = recent;
        this.original = original;
        this.lag = lag;
        this.limit = 2 * lag + QUEUEING;
        this.until = original;
        IntArrayList before = walk(-1);
        IntArrayList after = walk(1);
        // The doubling may start or stop here, so each side is judged alone, filled up from the other.
        if (!holds(after, before) && !holds(before, after) && !(lag == 0 && overlaps())) {
            copies = 0;
        }
    }

    /** How many further sightings each frame has; 0 if the capture does not double them. */
    int copies() {
        return copies;
    }

    /** The longest lag that belongs to it. */
    long limit() {
        return limit;
    }

    /** The last original for which it holds without another look. */
    int until() {
        return until;
    }

    /** How many frames it cost. */
    int looked() {
        return looked;
    }

    /** The first sightings of both directions, outwards from the original, which comes first. */
    private IntArrayList walk(int step) {
        IntArrayList frames = new IntArrayList();
        int own = 0;
        for (int frame = original;
                own < MESSAGES && Math.abs(frame - original) < FRAMES && recent.has(frame);
                frame += step) {
            looked++;
            boolean same = recent.sameWay(original, frame);
            if ((same || recent.oppositeWay(original, frame)) && (frame == original || !isCopy(frame))) {
                frames.add(frame);
                own += same ? 1 : 0;
            }
        }
        return frames;
    }

    private boolean holds(IntArrayList side, IntArrayList otherSide) {
        Count own = new Count();
        Count reverse = new Count();
        int unasked = 0;
        int sightings = 0;
        int last = original;
        for (int i = 0; i < side.size() + otherSide.size() - 1 && own.all < MESSAGES; i++) {
            int frame = i < side.size() ? side.getInt(i) : otherSide.getInt(i - side.size() + 1);
            int found = copiesOf(frame);
            (recent.sameWay(original, frame) ? own : reverse).add(found > 0);
            sightings += found;
            unasked += found > 0 && !wasAsked(frame) ? 1 : 0;
            last = Math.max(last, frame);
        }
        int pairs = own.doubled + reverse.doubled;
        boolean both = pairs >= 3 && own.atLeast(85) && reverse.atLeast(85);
        boolean mostOfBoth =
                pairs >= 5 && own.atLeast(50) && reverse.atLeast(50) && 100 * pairs >= 55 * (own.all + reverse.all);
        boolean oneWay =
                lag <= MOST_ONE_WAY_LAG && (own.doubled >= 7 ? own.atLeast(60) : own.doubled >= 3 && own.atLeast(100));
        if (!both && !(unasked >= 2 && (mostOfBoth || oneWay))) {
            return false;
        }
        copies = Math.max(1, (int) ((double) sightings / pairs + 0.25));
        until = last;
        return true;
    }

    private boolean overlaps() {
        int run = 0;
        for (int step = -1; step <= 1; step += 2) {
            for (int frame = original + Math.max(0, step); run < OVERLAP && recent.has(frame); frame += step) {
                if (!recent.isMessage(frame) || isCopy(frame)) {
                    continue;
                }
                recent.readPast(frame, 0);
                int twin = recent.laterTwin(frame);
                if (twin == 0 || recent.stamp(twin) != recent.stamp(frame)) {
                    break;
                }
                run++;
            }
        }
        copies = 1;
        return run >= OVERLAP;
    }

    private boolean isCopy(int frame) {
        int twin = recent.twin(frame);
        return twin != 0 && near(twin, frame);
    }

    private int copiesOf(int frame) {
        recent.readPast(frame, limit);
        int count = 0;
        for (int twin = recent.laterTwin(frame); twin != 0 && near(frame, twin); twin = recent.laterTwin(twin)) {
            count += recent.place(twin) == recent.place(frame) ? 1 : 0;
        }
        return count;
    }

    private boolean near(int one, int other) {
        return Math.abs(recent.stamp(one) - recent.stamp(other)) <= limit;
    }

    /** Whether the peer said something new between a frame and its copy. */
    private boolean wasAsked(int frame) {
        for (int between = frame + 1; between < recent.laterTwin(frame); between++) {
            looked++;
            if (recent.oppositeWay(frame, between) && !isCopy(between)) {
                return true;
            }
        }
        return false;
    }

    private static final class Count {
        int all;
        int doubled;

        void add(boolean twice) {
            all++;
            doubled += twice ? 1 : 0;
        }

        boolean atLeast(int percent) {
            return all > 0 && 100 * doubled >= percent * all;
        }
    }
}

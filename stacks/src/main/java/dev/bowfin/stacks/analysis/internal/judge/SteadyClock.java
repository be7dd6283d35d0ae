package dev.bowfin.stacks.analysis.internal.judge;

import dev.bowfin.dissectors.trace.Frame;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.concurrent.TimeUnit;

/** Turns time stamps into a time that never goes back. */
public final class SteadyClock {
    /** Two ports, or the queues of one adapter, put stamps out of order by less than this. */
    static final long JITTER = TimeUnit.MILLISECONDS.toNanos(50);

    private static final long LEAST_SILENCE = TimeUnit.MILLISECONDS.toNanos(5);
    private static final int MOST_SILENCES = 256;

    /** Each silence is longer than all later ones. */
    private final LongArrayList silences = new LongArrayList();

    private final IntArrayList silenceEnds = new IntArrayList();
    private boolean started;
    private long now;
    private long offset;
    private long lastStep;

    public long now() {
        return now;
    }

    /** A stamp on this clock as it stands, which may be before {@link #now}. */
    public long read(long stamp) {
        return stamp == Frame.NO_TIME ? now : stamp + offset;
    }

    /** Whether a stamp is too far back to be mere disorder. */
    public boolean goesBack(long stamp) {
        return now - read(stamp) > JITTER;
    }

    /** Takes a frame's stamp. Returns by how much the capture's clock has stepped back; mostly 0. */
    public long advance(int frame, long stamp) {
        if (stamp == Frame.NO_TIME) {
            return 0;
        }
        long gap = started ? read(stamp) - now : 0;
        if (!started) {
            started = true;
            now = stamp;
        } else if (goesBack(stamp)) {
            offset -= gap;
            lastStep = -gap;
            return lastStep;
        } else if (lastStep > 0 && gap > lastStep / 2 && gap < lastStep + lastStep / 2) {
            // The clock has returned, as after one wrong stamp, or the other of two ports has its turn.
            offset -= lastStep;
            gap -= lastStep;
            lastStep = 0;
        }
        if (gap >= LEAST_SILENCE) {
            noteSilence(frame, gap);
        }
        now += Math.max(0, gap);
        return 0;
    }

    /** The longest time without a frame since this one. */
    public long silence(int since) {
        int at = firstAfter(since);
        return at < silences.size() ? silences.getLong(at) : 0;
    }

    /** The frame that ended that silence, or 0. */
    public int endOfSilence(int since) {
        int at = firstAfter(since);
        return at < silences.size() ? silenceEnds.getInt(at) : 0;
    }

    private int firstAfter(int frame) {
        int at = silenceEnds.size();
        while (at > 0 && silenceEnds.getInt(at - 1) > frame) {
            at--;
        }
        return at;
    }

    private void noteSilence(int frame, long length) {
        while (!silences.isEmpty() && silences.topLong() <= length) {
            silences.popLong();
            silenceEnds.popInt();
        }
        if (silences.size() == MOST_SILENCES) {
            // The last one then stands for this shorter one too, which errs towards doubt.
            silenceEnds.set(MOST_SILENCES - 1, frame);
        } else {
            silences.add(length);
            silenceEnds.add(frame);
        }
    }
}

package dev.bowfin.stacks.analysis.internal.judge;

import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.packet.Protocol;
import dev.bowfin.stacks.observe.Sighting;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.IntPredicate;
import java.util.function.Predicate;

/** Finds the cause of a message among the frames after it, where the merging of two ports can have put it. */
public final class Skew {
    private static final long MOST = TimeUnit.MILLISECONDS.toNanos(50);

    /** Searches that find nothing may cost this many frames at first, and then one for each frame of the trace. */
    private static final int FIRST_CREDIT = 1 << 20;

    /** What it costs to read a message, counted in frames that are passed over. */
    private static final int READING = 8;

    private final Recent recent;
    private final Scopes scopes;
    private long wasted;

    private record Later(int frame, Layer layer) implements Sighting {}

    public Skew(Recent recent, Scopes scopes) {
        this.recent = recent;
        this.scopes = scopes;
    }

    /**
     * The frames that have to be observed before one: its peer's, up to the cause. Empty if there is no cause.
     *
     * @param taken tells the frames that have been observed early already
     */
    public IntArrayList before(int frame, Protocol protocol, IntPredicate taken, Predicate<Sighting> cause) {
        IntArrayList frames = new IntArrayList(0);
        if (!recent.isMessage(frame) || wasted > FIRST_CREDIT + (long) frame) {
            return frames;
        }
        long cost = 0;
        for (int later = frame + 1;
                recent.has(later) && Math.abs(recent.stamp(later) - recent.stamp(frame)) <= MOST;
                later++) {
            cost++;
            if (!isFromPeer(frame, later) || taken.test(later) || scopes.of(later) != scopes.of(frame)) {
                continue;
            }
            cost += READING;
            Layer layer = recent.message(later);
            if (layer != null && layer.protocol().equals(protocol)) {
                frames.add(later);
                if (cause.test(new Later(later, layer))) {
                    int found = later;
                    frames.removeIf((IntPredicate) other -> recent.source(other) != recent.source(found));
                    return frames;
                }
            }
        }
        wasted += cost;
        frames.clear();
        return frames;
    }

    /** How much later one frame is stamped than another. */
    public long between(int frame, int later) {
        return Math.max(0, recent.stamp(later) - recent.stamp(frame));
    }

    private boolean isFromPeer(int frame, int later) {
        return recent.isMessage(later)
                && recent.source(later) != recent.source(frame)
                && (recent.isMulticast(frame) || recent.source(later) == recent.destination(frame))
                && (recent.isMulticast(later) || recent.destination(later) == recent.source(frame));
    }
}

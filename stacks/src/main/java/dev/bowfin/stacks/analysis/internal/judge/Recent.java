package dev.bowfin.stacks.analysis.internal.judge;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.stacks.engine.internal.Fingerprint;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * A few numbers for each frame near the one in hand, with links between equal messages of one direction. Frames ahead
 * are read only when someone asks for them.
 */
public final class Recent {
    private static final int BEHIND = 3072;
    private static final int AHEAD = 1024;

    /** How long one frame's analysis waits for a live capture to bring the frames after it. */
    private static final long PATIENCE = TimeUnit.MILLISECONDS.toNanos(150);

    private static final long POLL = TimeUnit.MILLISECONDS.toNanos(1);

    /** Every protocol's sequence numbers lie within this many bytes of a message's start or end. */
    private static final int ENDS = 128;

    private static final int DIGEST = 0;
    private static final int SOURCE = 1;
    private static final int DESTINATION = 2;
    private static final int STAMP = 3;
    private static final int LABEL = 4;
    private static final int LONGS = 5;

    private static final int BUCKET_MATE = 0;
    private static final int TWIN = 1;
    private static final int LATER_TWIN = 2;
    private static final int LENGTH = 3;
    private static final int INTERFACE = 4;
    private static final int FLAGS = 5;
    private static final int PIECE = 6;
    private static final int INTS = 7;

    private static final int MESSAGE = 1;
    private static final int MULTICAST = 2;
    private static final int FOLDED = 4;
    private static final int COPIES_SHIFT = 3;

    private final Dissection dissection;
    private final Trace trace;
    private final Function<Packet, @Nullable Layer> messages;
    private final boolean mayWait;
    private final int mask;
    private final long[] longs;
    private final int[] ints;
    private final int[] buckets;
    private final CRC32C crc = new CRC32C();
    private @Nullable Packet spare;
    private int current;
    private int newest;
    private long patience;
    private long lastStamp = Frame.NO_TIME;
    private long steps;

    /**
     * @param messages finds the layer that an observer would be given
     * @param mayWait whether nobody watches the results grow, so that frames ahead can be waited for however long
     */
    public Recent(Dissection dissection, Function<Packet, @Nullable Layer> messages, boolean mayWait) {
        this.dissection = dissection;
        this.trace = dissection.trace();
        this.messages = messages;
        this.mayWait = mayWait;
        int size = trace.complete() && trace.count() < AHEAD
                ? 2 * Integer.highestOneBit(trace.count() + 1)
                : BEHIND + AHEAD;
        mask = size - 1;
        longs = new long[size * LONGS];
        ints = new int[size * INTS];
        buckets = new int[2 * size];
    }

    /** Moves on to the next frame, whose message may be null. */
    public void advance(Packet packet, @Nullable Layer message) {
        current++;
        patience = PATIENCE;
        if (current > newest) {
            add(packet, message);
        }
    }

    /** Whether the frame in hand seems to be an earlier one again, stamp and all. */
    public boolean hasTwinAtItsTime() {
        return twin(current) != 0 && stamp(twin(current)) == stamp(current);
    }

    int current() {
        return current;
    }

    /** Whether a frame is near enough, and exists. The other methods take only such a frame. */
    boolean has(int frame) {
        if (frame < 1 || frame <= current - BEHIND || frame > current + AHEAD) {
            return false;
        }
        while (newest < frame && arrived(newest + 1)) {
            Packet packet = read(newest + 1);
            add(packet, messages.apply(packet));
        }
        return frame <= newest;
    }

    /** Valid until another frame is read ahead or asked for. */
    Packet read(int frame) {
        if (spare == null) {
            spare = dissection.packet();
        }
        return spare.read(frame);
    }

    @Nullable
    Layer message(int frame) {
        return messages.apply(read(frame));
    }

    /** Whether it has a message for an observer, with a direction. */
    boolean isMessage(int frame) {
        return (cell(frame, FLAGS) & MESSAGE) != 0;
    }

    boolean isMulticast(int frame) {
        return (cell(frame, FLAGS) & MULTICAST) != 0;
    }

    long source(int frame) {
        return wide(frame, SOURCE);
    }

    long destination(int frame) {
        return wide(frame, DESTINATION);
    }

    boolean sameWay(int frame, int other) {
        return isMessage(other) && source(other) == source(frame) && destination(other) == destination(frame);
    }

    boolean oppositeWay(int frame, int other) {
        return isMessage(other) && source(other) == destination(frame) && destination(other) == source(frame);
    }

    /** Stands for its addresses and its message. */
    long digest(int frame) {
        return wide(frame, DIGEST);
    }

    long stamp(int frame) {
        return wide(frame, STAMP);
    }

    /** Its {@link Packet#scope}. */
    long label(int frame) {
        return wide(frame, LABEL);
    }

    int interfaceId(int frame) {
        return cell(frame, INTERFACE);
    }

    /** Stands for its label and its interface. */
    long place(int frame) {
        return Fingerprint.with(label(frame), interfaceId(frame));
    }

    int piece(int frame) {
        return cell(frame, PIECE);
    }

    int length(int frame) {
        return cell(frame, LENGTH);
    }

    /** The nearest earlier frame that seems to have the same message and addresses, or 0. */
    int twin(int frame) {
        int twin = cell(frame, TWIN);
        return twin > current - BEHIND ? twin : 0;
    }

    /** The nearest such frame among the later ones that have been read, or 0. */
    int laterTwin(int frame) {
        return cell(frame, LATER_TWIN);
    }

    /** Reads ahead until the time stamps pass a frame's by some nanoseconds, or no further frame can be had. */
    void readPast(int frame, long time) {
        while (stamp(newest) - stamp(frame) <= time) {
            if (!has(newest + 1)) {
                return;
            }
        }
    }

    boolean folded(int frame) {
        return (cell(frame, FLAGS) & FOLDED) != 0;
    }

    /** How many frames have been folded into it. */
    int copies(int frame) {
        return cell(frame, FLAGS) >>> COPIES_SHIFT;
    }

    void fold(int frame, int into) {
        ints[(frame & mask) * INTS + FLAGS] |= FOLDED;
        ints[(into & mask) * INTS + FLAGS] += 1 << COPIES_SHIFT;
    }

    private boolean arrived(int frame) {
        if (mayWait || trace.progress() >= 0) {
            return trace.await(frame);
        }
        for (; trace.count() < frame && !trace.complete() && patience > 0; patience -= POLL) {
            LockSupport.parkNanos(POLL);
        }
        return trace.count() >= frame;
    }

    private void add(Packet packet, @Nullable Layer message) {
        int frame = ++newest;
        int wide = (frame & mask) * LONGS;
        int at = (frame & mask) * INTS;
        longs[wide + STAMP] = withoutSteps(packet.frame().time());
        ints[at + TWIN] = 0;
        ints[at + LATER_TWIN] = 0;
        Address.Kind kind = packet.source().kind();
        if (message == null || kind == Address.Kind.NONE) {
            // Without a direction, the two ends' equal messages would pass for copies.
            ints[at + FLAGS] = 0;
            return;
        }
        long source = packet.source().fingerprint();
        long destination = packet.destination().fingerprint();
        long digest = digest(message, Fingerprint.with(source, destination));
        longs[wide + DIGEST] = digest;
        longs[wide + SOURCE] = source;
        longs[wide + DESTINATION] = destination;
        longs[wide + LABEL] = packet.scope();
        ints[at + PIECE] = packet.frame().piece();
        ints[at + LENGTH] = message.wireLength();
        // A circuit's address has its interface in it already.
        ints[at + INTERFACE] = kind == Address.Kind.CIRCUIT ? 0 : packet.frame().interfaceId();
        ints[at + FLAGS] = packet.destination().isMulticast() ? MESSAGE | MULTICAST : MESSAGE;

        int bucket = (int) (digest >>> 40) & (buckets.length - 1);
        int twin = buckets[bucket];
        ints[at + BUCKET_MATE] = twin;
        buckets[bucket] = frame;
        for (int oldest = Math.max(0, frame - BEHIND); twin > oldest; twin = cell(twin, BUCKET_MATE)) {
            if (wide(twin, DIGEST) == digest) {
                ints[at + TWIN] = twin;
                ints[(twin & mask) * INTS + LATER_TWIN] = frame;
                return;
            }
        }
    }

    /** Takes out the clock's steps back, so that two frames on either side of one are still near each other. */
    private long withoutSteps(long stamp) {
        if (stamp != Frame.NO_TIME && lastStamp != Frame.NO_TIME && lastStamp - stamp > SteadyClock.JITTER) {
            steps += lastStamp - stamp;
        }
        lastStamp = stamp;
        return stamp + steps;
    }

    private long digest(Layer message, long way) {
        Bytes bytes = message.bytes();
        crc.reset();
        crc.update(bytes.array(), bytes.offset(), Math.min(bytes.length(), ENDS));
        if (bytes.length() > ENDS) {
            crc.update(bytes.array(), bytes.offset() + bytes.length() - ENDS, ENDS);
        }
        return (way + (crc.getValue() << 16) + message.wireLength()) * 0x9E3779B97F4A7C15L;
    }

    private long wide(int frame, int column) {
        return longs[(frame & mask) * LONGS + column];
    }

    private int cell(int frame, int column) {
        return ints[(frame & mask) * INTS + column];
    }
}

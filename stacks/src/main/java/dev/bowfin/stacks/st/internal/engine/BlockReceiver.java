package dev.bowfin.stacks.st.internal.engine;

import static dev.bowfin.dissectors.st.internal.StFields.CKSUM;
import static dev.bowfin.dissectors.st.internal.StFields.LAST;
import static dev.bowfin.dissectors.st.internal.StFields.STU_NUM;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.engine.internal.RangeSet;
import dev.bowfin.stacks.st.internal.Exposure;
import dev.bowfin.stacks.st.internal.Extent;
import dev.bowfin.stacks.st.internal.LoggedError;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Segment;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;

/**
 * Collects one Block. What a checksum has vouched for is kept, so STUs may come out of order and several tries may
 * each supply a part.
 */
final class BlockReceiver {
    /** A Block in more pieces than this is started afresh. */
    private static final int MOST_PIECES = 4096;

    private final Connection connection;
    private final Exposure exposure;
    private final Sink sink;
    private final Extent extent;
    private final Segment segment = new Segment();
    private final RangeSet held = new RangeSet();

    /** Where each STU that a checksum has vouched for lies, by STU_num: twice its position, plus one if it has Last. */
    private final Long2LongOpenHashMap places = new Long2LongOpenHashMap();

    private long start;
    private long end;
    private long furthest;
    private int doubtfulZeros;

    /** Whether the sink may hold bytes that no checksum has vouched for. */
    private boolean unproven;

    /** What became of a Data operation. */
    enum Outcome {
        DISCARDED,
        /** It was in order but brought nothing new that is certain. */
        TAKEN,
        PROGRESS
    }

    /** Where the bytes go. Those that are not yet vouched for may be written again. */
    @FunctionalInterface
    interface Sink {
        void write(long position, Bytes data);

        default void withdraw(long start, long end) {}
    }

    BlockReceiver(Connection connection, Exposure exposure, Extent extent, Sink sink) {
        this.connection = connection;
        this.exposure = exposure;
        this.extent = extent;
        this.sink = sink;
        this.start = extent == Extent.ANY ? -1 : 0;
        this.end = exposure.length();
    }

    static String lengthUnknown(String what, int zeros) {
        return "The length of " + what + " is unknown: its Ethernet II frame ends in " + Text.count(zeros, "zero byte")
                + ", which may be data or padding";
    }

    Outcome take(Message data) {
        // Ethernet II has no length field, so only a Block of known length can tell its last zeros from padding.
        int room = extent != Extent.WHOLE && data.padded() && data.has(LAST) ? room(data) : 0;
        int zeros = segment.unpad(data, exposure);
        int length = data.payloadLength();
        while (room > 0 && length > 0 && data.payload().u8(length - 1) == 0) {
            length--;
        }
        LoggedError error = exposure.checkStu(data.bytes(), data.payloadLength());
        if (error != null) {
            connection.log.add(error);
            return Outcome.DISCARDED;
        }
        long position = exposure.position(data.bytes());
        if (data.payloadLength() > 0) {
            furthest = Math.max(furthest, position + length);
        }
        int expected = segment.nextStu();
        Segment.Verdict verdict = segment.add(data, exposure.holds(position, 0) ? position : -1);
        if (data.has(STU_NUM) && data.get(STU_NUM) != expected) {
            connection.log.add(LoggedError.OUT_OF_ORDER_STU);
        }
        boolean trusted =
                !connection.device.attributes.checksums() || (!connection.peer().checksums() && !data.has(CKSUM));
        if (verdict == Segment.Verdict.BAD && !trusted) {
            connection.log.add(LoggedError.CKSUM);
            withdrawUnproven();
            return Outcome.DISCARDED;
        }
        boolean certain = trusted || verdict.good() || verdict == Segment.Verdict.UNCHECKED;
        if (verdict == Segment.Verdict.COPY || (!certain && verdict != Segment.Verdict.OPEN)) {
            return Outcome.TAKEN;
        }
        if (certain && length > 0) {
            long place = 2 * position + (data.has(LAST) ? 1 : 0);
            if (contradicts(data.get(STU_NUM), place, position, length)) {
                startAfresh();
                // The STUs before it in its segment may have been passed over in favour of what was held.
                if (segment.start() != position) {
                    return Outcome.DISCARDED;
                }
            }
            places.put(data.get(STU_NUM), place);
        }
        if (zeros > 0) {
            store(position - zeros, Bytes.zeros(zeros));
        }
        store(
                position,
                length == data.payloadLength() ? data.payload() : data.payload().slice(0, length));
        unproven |= !certain;
        if (!certain || segment.start() < 0) {
            return Outcome.TAKEN;
        }
        if (data.has(LAST)) {
            doubtfulZeros = Math.max(0, room - length);
        }
        return confirm(data, segment.end() - (data.payloadLength() - length)) ? Outcome.PROGRESS : Outcome.TAKEN;
    }

    /** Bytes past the end that Last marks contradict it, so such a Block is never whole. */
    boolean complete() {
        return start >= 0
                && start <= end
                && held.containsAll(start, end)
                && held.size() == end - start
                && (end > start || segment.nextStu() > 0);
    }

    boolean holds(long from, long to) {
        return held.containsAll(from, to);
    }

    /** Takes back from the sink what no checksum has vouched for. */
    void withdrawUnproven() {
        if (unproven) {
            unproven = false;
            held.forEachMissing(0, furthest, (from, to) -> {
                sink.withdraw(from, to);
                return true;
            });
        }
    }

    /** Delivers as incomplete what a checksum has vouched for, out of the memory that the sink filled. */
    void salvage(Delivery delivery, Source memory, String cause) {
        long first = Math.max(0, start);
        try {
            held.forEachHeld(first, exposure.length(), (from, to) -> {
                delivery.write(from - first, memory, from, to);
                return true;
            });
            delivery.abandon(cause, Math.max(0, furthest - first));
        } catch (StorageFailure ignored) {
            // The delivery has been abandoned with that cause, and the signal "failed" tells of the loss.
        }
    }

    /** How far any STU has reached, good or bad. */
    long furthest() {
        return furthest;
    }

    /** How many zero bytes after {@link #end} may be data as well as link padding. They have not been stored. */
    int doubtfulZeros() {
        return doubtfulZeros;
    }

    long start() {
        return start;
    }

    long end() {
        return end;
    }

    /** How much of a padded payload would fit where it is aimed. */
    private int room(Message data) {
        long position = exposure.position(data.bytes());
        return exposure.holds(position, 0)
                ? exposure.stuLength(position, exposure.length(), data.payloadLength())
                : data.payloadLength();
    }

    /** Whether an STU lies elsewhere than it did before, or where another does. Then either may be misplaced. */
    private boolean contradicts(long stu, long place, long position, int length) {
        long earlier = places.getOrDefault(stu, -1);
        return earlier < 0 ? held.containsAny(position, position + length) : earlier != place;
    }

    private void startAfresh() {
        held.forEachHeld(0, exposure.length(), (from, to) -> {
            sink.withdraw(from, to);
            return true;
        });
        held.clear();
        places.clear();
        end = exposure.length();
    }

    private void store(long position, Bytes payload) {
        if (payload.length() == 0) {
            return;
        }
        if (!held.containsAny(position, position + payload.length())) {
            sink.write(position, payload);
            return;
        }
        held.forEachMissing(position, position + payload.length(), (from, to) -> {
            sink.write(from, payload.slice((int) (from - position), (int) (to - from)));
            return true;
        });
    }

    private boolean confirm(Message data, long upTo) {
        if (extent == Extent.ANY && segment.firstStu() == 0) {
            start = segment.start();
        }
        if (extent != Extent.WHOLE && data.has(LAST)) {
            end = upTo;
        }
        if (held.ranges() > MOST_PIECES) {
            held.clear();
            unproven = true;
        }
        return held.add(segment.start(), upTo) > 0;
    }
}

package dev.bowfin.stacks.st.internal.engine;

import static dev.bowfin.dissectors.st.internal.StFields.CKSUM;
import static dev.bowfin.dissectors.st.internal.StFields.LAST;
import static dev.bowfin.dissectors.st.internal.StFields.STU_NUM;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.stacks.engine.internal.RangeSet;
import dev.bowfin.stacks.st.internal.Exposure;
import dev.bowfin.stacks.st.internal.Extent;
import dev.bowfin.stacks.st.internal.LoggedError;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Segment;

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
    private long start;
    private long end;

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
    }

    BlockReceiver(Connection connection, Exposure exposure, Extent extent, Sink sink) {
        this.connection = connection;
        this.exposure = exposure;
        this.extent = extent;
        this.sink = sink;
        this.start = extent == Extent.ANY ? -1 : 0;
        this.end = exposure.length();
    }

    Outcome take(Message data) {
        int zeros = segment.unpad(data, exposure);
        LoggedError error = exposure.checkStu(data.bytes(), data.payloadLength());
        if (error != null) {
            connection.log.add(error);
            return Outcome.DISCARDED;
        }
        long position = exposure.position(data.bytes());
        int expected = segment.nextStu();
        Segment.Verdict verdict = segment.add(data, exposure.holds(position, 0) ? position : -1);
        if (data.has(STU_NUM) && data.get(STU_NUM) != expected) {
            connection.log.add(LoggedError.OUT_OF_ORDER_STU);
        }
        boolean trusted =
                !connection.device.attributes.checksums() || (!connection.peer().checksums() && !data.has(CKSUM));
        if (verdict == Segment.Verdict.BAD && !trusted) {
            connection.log.add(LoggedError.CKSUM);
            return Outcome.DISCARDED;
        }
        boolean certain = trusted || verdict.good() || verdict == Segment.Verdict.UNCHECKED;
        if (verdict == Segment.Verdict.COPY || (!certain && verdict != Segment.Verdict.OPEN)) {
            return Outcome.TAKEN;
        }
        if (zeros > 0) {
            store(position - zeros, Bytes.zeros(zeros));
        }
        store(position, data.payload());
        return certain && confirm(data) ? Outcome.PROGRESS : Outcome.TAKEN;
    }

    boolean complete() {
        return start >= 0 && start <= end && held.containsAll(start, end) && (end > start || segment.nextStu() > 0);
    }

    boolean empty() {
        return held.isEmpty();
    }

    long start() {
        return start;
    }

    long end() {
        return end;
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

    private boolean confirm(Message data) {
        if (segment.start() < 0) {
            return false;
        }
        if (extent == Extent.ANY && segment.firstStu() == 0) {
            start = segment.start();
        }
        if (extent != Extent.WHOLE && data.has(LAST)) {
            end = segment.end();
        }
        if (held.ranges() > MOST_PIECES) {
            held.clear();
        }
        return held.add(segment.start(), segment.end()) > 0;
    }
}

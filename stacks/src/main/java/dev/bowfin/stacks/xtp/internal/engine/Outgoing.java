package dev.bowfin.stacks.xtp.internal.engine;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.BTAG;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.DREQ;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.EOM;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.xtp.internal.XtpLayout;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.engine.internal.RangeSet;
import dev.bowfin.stacks.xtp.internal.Rules;
import java.util.ArrayDeque;
import java.util.TreeMap;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** A context's outgoing stream: what has been written, how it is cut into packets, and what must be sent again. */
final class Outgoing {
    static final int MOST_WRITES = 65_536;

    private static final int MOST_REPAIRS = 64;
    private static final int MOST_GAPS = 4096;

    /** Whether the user has written its last. */
    boolean closing;

    int maxdata;

    /** The bytes that the address segment and traffic specifier take before the data. */
    final int header;

    private final ArrayDeque<Write> unacknowledged = new ArrayDeque<>();
    private final TreeMap<Long, Write> byStart = new TreeMap<>();
    private final RangeSet wanted = new RangeSet();
    private final ArrayDeque<Repair> repairs = new ArrayDeque<>();
    private @Nullable Write recent;
    private long written;
    private long next;
    private long acknowledged;
    private long firstLength;

    Outgoing(int header, int maxdata) {
        this.header = header;
        this.written = header;
        this.maxdata = maxdata;
    }

    /** One write of the user's; {@code options} are BTAG, EOM and DREQ. */
    record Write(long start, long end, Source data, long tag, int options) {
        long dataStart() {
            return end - data.length();
        }
    }

    /** Positions that were sent again before the status request with this sync. */
    private record Repair(RangeSet ranges, int sync) {}

    long next() {
        return next;
    }

    long written() {
        return written;
    }

    long acknowledged() {
        return acknowledged;
    }

    int writes() {
        return unacknowledged.size();
    }

    boolean repairing() {
        return !wanted.isEmpty();
    }

    void write(Source data, long tag, int options) {
        long end = written + ((options & BTAG) != 0 ? XtpLayout.TAG : 0) + data.length();
        Write write = new Write(written, end, data, tag, options);
        unacknowledged.add(write);
        if (end > written) {
            byStart.put(written, write);
        }
        written = end;
    }

    /** Where the FIRST ends. Each copy is the same, unless the peer has asked for smaller packets. */
    long firstEnd(boolean withData) {
        if (firstLength == 0) {
            firstLength = withData && written > header ? Math.min(at(header).end(), maxdata) : header;
            next = firstLength;
        }
        return firstLength;
    }

    boolean firstHasData() {
        return firstLength > header;
    }

    /** Lowers maxdata. What no longer fits the FIRST is to follow in DATA packets. */
    void shrink(int size) {
        maxdata = size;
        if (firstLength > size) {
            wanted.add(Math.max(size, acknowledged), firstLength);
            firstLength = size;
        }
    }

    /** Where the next packet starts: in the lowest gap, or else at the first new byte. */
    long nextStart() {
        if (wanted.isEmpty()) {
            return next;
        }
        long start = wanted.nextHeld(0);
        Write write = at(start);
        return start < write.dataStart() ? write.start() : start;
    }

    /** Where a packet that starts there ends; at its start if none fits below the limit. A tag is never split. */
    long cut(long start, long limit) {
        if (start == written) {
            return start;
        }
        Write write = at(start);
        long stop = start < next ? Math.max(wanted.nextMissing(wanted.nextHeld(start)), write.dataStart()) : written;
        long end = Math.min(Math.min(stop, write.end()), Math.min(limit, start + maxdata));
        return end < write.dataStart() ? start : Math.max(start, end);
    }

    /** BTAG, EOM and DREQ, as far as they belong to this part of a write. */
    int marks(long start, long end) {
        if (start == end) {
            return 0;
        }
        Write write = at(start);
        return write.options() & ((start == write.start() ? BTAG : 0) | (end == write.end() ? EOM | DREQ : 0));
    }

    /** Appends the data segment to the packet in the encoder. */
    void append(Wire wire, long start, long end) {
        if (start == end) {
            return;
        }
        Write write = at(start);
        if (start < write.dataStart()) {
            wire.encoder.append(Bytes.zeros(XtpLayout.TAG).put(0, XtpLayout.TAG, write.tag()));
        }
        long from = Math.max(start, write.dataStart());
        wire.append(write.data(), from - write.dataStart(), (int) (end - from));
    }

    /** @param sync that of the first status request that can show whether a retransmission arrived */
    void advance(long start, long end, int sync) {
        if (start >= next) {
            next = end;
            return;
        }
        wanted.remove(start, end);
        if (repairs.isEmpty()
                || repairs.getLast().sync() != sync
                || repairs.getLast().ranges().ranges() == MOST_GAPS) {
            if (repairs.size() == MOST_REPAIRS) {
                repairs.remove();
            }
            repairs.add(new Repair(new RangeSet(), sync));
        }
        repairs.getLast().ranges().add(start, end);
    }

    /** Takes a gap from a report, less what was sent again too late for that report to show (4.6.2). */
    void missing(long start, long end, int echo) {
        if (wanted.ranges() >= MOST_GAPS) {
            return;
        }
        RangeSet gap = new RangeSet();
        // A gap that takes in the address segment is filled by the FIRST itself.
        gap.add(Math.max(start, Math.max(acknowledged, start < header ? firstLength : header)), Math.min(end, next));
        for (Repair repair : repairs) {
            if (Rules.older(echo, repair.sync())) {
                repair.ranges().forEachHeld(start, end, (from, to) -> {
                    gap.remove(from, to);
                    return true;
                });
            }
        }
        gap.forEachHeld(start, end, (from, to) -> wanted.add(from, to) >= 0);
    }

    /** Lets go of everything below a position, and reports the size of each write that this completes. */
    void acknowledge(long position, LongConsumer completed) {
        acknowledged = Math.max(acknowledged, position);
        wanted.remove(0, acknowledged);
        while (!repairs.isEmpty() && repairs.element().ranges().end() <= acknowledged) {
            repairs.remove();
        }
        while (!unacknowledged.isEmpty() && unacknowledged.element().end() <= acknowledged) {
            Write write = unacknowledged.remove();
            byStart.remove(write.start(), write);
            completed.accept(write.data().length());
        }
    }

    private Write at(long position) {
        if (recent == null || position < recent.start() || position >= recent.end()) {
            recent = byStart.floorEntry(position).getValue();
        }
        return recent;
    }
}

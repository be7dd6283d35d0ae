package dev.bowfin.stacks.xtp.internal.engine;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.BTAG;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.EOM;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.FASTNAK;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOERR;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.RES;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.WCLOSE;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.xtp.internal.XtpEncoder;
import dev.bowfin.dissectors.xtp.internal.XtpLayout;
import dev.bowfin.stacks.engine.internal.RangeSet;
import dev.bowfin.stacks.xtp.internal.ContextMachine;
import dev.bowfin.stacks.xtp.internal.StateTable.StreamEvent;
import dev.bowfin.stacks.xtp.internal.StreamState;
import dev.bowfin.stacks.xtp.internal.XtpParameters;
import java.util.Map;
import java.util.TreeMap;

/** A context's incoming stream: reassembly, the window, and what the next control packet has to report. */
final class Incoming {
    private static final int MOST_SEGMENTS = 16_384;
    private static final int MOST_SPANS = 64;
    private static final long NONE = Long.MAX_VALUE;

    /** The sequence number of position 0. */
    long origin;

    final Delivery delivery;

    private final ContextMachine machine;
    private final long window;
    private final long clientBuffer;
    private final boolean goBackN;
    private final RangeSet held = new RangeSet();
    private final TreeMap<Long, Segment> segments = new TreeMap<>();
    private final Bytes part = new Bytes();
    private long buffered;
    private long rseq;
    private long delivered;
    private long highest;
    private long granted;
    private long closesAt = NONE;
    private long dreqAt = NONE;
    private long lastDreqAt;
    private boolean reserving;
    private boolean paused;
    private boolean nakSent;

    Incoming(ContextMachine machine, Settings settings, long origin, Delivery delivery) {
        this.machine = machine;
        this.origin = origin;
        this.delivery = delivery;
        window = settings.get(XtpParameters.WINDOW);
        clientBuffer = Math.min(window, settings.get(XtpParameters.CLIENT_BUFFER));
        goBackN = settings.get(XtpParameters.GO_BACK_N);
        paused = settings.get(XtpParameters.PAUSED);
    }

    private record Segment(Bytes bytes, int options) {}

    /** Steps over the address segment and traffic specifier of a FIRST. */
    void begin(long position) {
        rseq = position;
        delivered = position;
        highest = position;
    }

    long rseq() {
        return rseq;
    }

    /** The allocation to advertise, which never shrinks (4.4). */
    long alloc() {
        granted = Math.max(granted, delivered + (!reserving ? window : paused ? 0 : clientBuffer));
        return granted;
    }

    boolean hasGaps() {
        return highest > rseq;
    }

    /** Whether a packet that reaches this far would lengthen a stream that its writer has closed. */
    boolean overrunsClose(long end, int options) {
        return machine.input() == StreamState.INACTIVE ? end > rseq : end > closesAt && (options & WCLOSE) == 0;
    }

    /** Takes a data segment. What does not fit the buffer is dropped, and later asked for again. */
    void data(long start, Bytes segment, int options) {
        long end = start + segment.length();
        if ((options & NOERR) != 0) {
            skipTo(start);
        }
        if (end <= rseq) {
            return;
        }
        if (start <= rseq && !paused) {
            deliver(start, segment, options);
            rseq = end;
        } else if (end <= delivered + window
                && buffered < 2 * window
                && segments.size() < MOST_SEGMENTS
                && held.add(start, end) > 0) {
            Segment shorter = segments.put(start, new Segment(segment.copy(), options));
            buffered +=
                    segment.length() - (shorter == null ? 0 : shorter.bytes().length());
        }
        advance();
    }

    /**
     * Takes what the header of any packet says of the stream, after its data.
     *
     * @return whether FASTNAK calls for an ECNTL now (4.6.2)
     */
    boolean header(long start, long end, int options, boolean expected) {
        if (machine.input() == StreamState.INACTIVE) {
            return false;
        }
        reserving = (options & RES) != 0;
        if ((options & NOERR) != 0) {
            skipTo(end);
        }
        highest = Math.max(highest, Math.max(rseq, Math.min(end, delivered + window)));
        if ((options & WCLOSE) != 0) {
            machine.onInput(StreamEvent.WCLOSE);
            closesAt = Math.max(closesAt == NONE ? highest : closesAt, end);
        }
        if (rseq >= closesAt) {
            machine.onInput(StreamEvent.RCLOSE);
        }
        nakSent &= !expected;
        boolean nak = (options & FASTNAK) != 0 && start > rseq && hasGaps() && !nakSent;
        nakSent |= nak;
        return nak;
    }

    /** Of several DREQs that wait, the lowest and the highest are answered. */
    void awaitDelivery(long position) {
        lastDreqAt = dreqAt == NONE ? position : Math.max(lastDreqAt, position);
        dreqAt = Math.min(dreqAt, position);
    }

    /** Whether a DREQ has just become due. */
    boolean takeDreq() {
        if (delivered < dreqAt) {
            return false;
        }
        dreqAt = lastDreqAt > delivered ? lastDreqAt : NONE;
        return true;
    }

    /** Whether the user has been given the whole stream. */
    boolean drained() {
        return machine.input() == StreamState.INACTIVE && delivered == rseq;
    }

    boolean paused() {
        return paused;
    }

    void pause() {
        paused = true;
    }

    void resume() {
        paused = false;
        advance();
    }

    /** Adds the spans to an ECNTL. An empty one at the end shows that the stream's tail is missing too. */
    void spans(XtpEncoder out, int room) {
        int left = Math.min(room, MOST_SPANS);
        long end = rseq;
        for (long start = held.nextHeld(end); !goBackN && start < highest && left > 0; start = held.nextHeld(end)) {
            end = held.nextMissing(start);
            out.span(origin + start, origin + end);
            left--;
        }
        if (end < highest && left > 0) {
            out.span(origin + highest, origin + highest);
        }
    }

    /** Frees the buffer, after giving the user what had arrived in order. */
    void release() {
        delivery.relay(null);
        resume();
        segments.clear();
        held.clear();
    }

    private void skipTo(long position) {
        if (position > rseq) {
            rseq = position;
            advance();
        }
    }

    private void advance() {
        if (!held.isEmpty()) {
            rseq = held.nextMissing(rseq);
            held.remove(Long.MIN_VALUE, rseq);
        }
        while (!paused && !segments.isEmpty() && segments.firstKey() < rseq) {
            Map.Entry<Long, Segment> first = segments.pollFirstEntry();
            buffered -= first.getValue().bytes().length();
            deliver(first.getKey(), first.getValue().bytes(), first.getValue().options());
        }
        if (!paused && delivered < rseq) {
            delivery.lose(rseq - delivered);
            delivered = rseq;
        }
    }

    private void deliver(long start, Bytes segment, int options) {
        if (start + segment.length() <= delivered) {
            return;
        }
        if (start > delivered) {
            delivery.lose(start - delivered);
        }
        int from = (int) Math.max(0, delivered - start);
        if ((options & BTAG) != 0 && from < XtpLayout.TAG) {
            delivery.tag(segment.u64(0));
            from = XtpLayout.TAG;
        }
        delivered = start + segment.length();
        delivery.data(part.wrap(segment, from, segment.length() - from), (options & EOM) != 0);
    }
}

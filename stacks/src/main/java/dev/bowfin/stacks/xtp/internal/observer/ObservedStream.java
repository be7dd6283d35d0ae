package dev.bowfin.stacks.xtp.internal.observer;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.END;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOCHECK;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOERR;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.NOFLOW;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.RCLOSE;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.WCLOSE;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.xtp.internal.XtpFields;
import dev.bowfin.dissectors.xtp.internal.XtpLayout;
import dev.bowfin.dissectors.xtp.internal.XtpOptions;
import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.dissectors.xtp.internal.XtpView;
import dev.bowfin.stacks.engine.internal.RangeSet;
import dev.bowfin.stacks.observe.ConversationLog;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.PartLog;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.observe.Traffic;
import dev.bowfin.stacks.xtp.internal.Profile;
import dev.bowfin.stacks.xtp.internal.Rate;
import dev.bowfin.stacks.xtp.internal.Rules;
import dev.bowfin.stacks.xtp.internal.StreamState;
import dev.bowfin.stacks.xtp.internal.XtpFindings;
import dev.bowfin.stacks.xtp.internal.XtpVariables;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One stream as a trace shows it: what was sent and sent again, what was acknowledged, and where it closed. */
final class ObservedStream {
    private static final int MOST_RANGES = 4096;
    /** Leaves room below the first number seen, for what is retransmitted later. */
    private static final long HEADROOM = 1L << 41;

    private final Scene scene;
    private final ConversationLog log;
    private final End writer;
    private final Limits limits;
    private @Nullable Data data;
    private StreamState state = StreamState.ACTIVE;
    private boolean anchored;
    private boolean shown;

    private long origin;
    /** The positions that the FIRST's address segment and traffic specifier take; negative while that is not known. */
    private int header = -1;

    private long highest;
    private long acknowledged;
    private int ackFrame;
    private long missingUpTo;
    private long closesAt;
    private int closeFrame;
    /** Whether no retransmitted DATA can have put the close too early. */
    private boolean closeCertain;

    private int options;
    private int lastData;
    private boolean departed;
    /** Whether the latest packet evidently was sent for the first time, and so shows how far the stream had come. */
    private boolean original;
    /** Whether its reader has acknowledged bytes that were never sent. */
    private boolean overclaimed;

    ObservedStream(Scene scene, ConversationLog log, End writer) {
        this.scene = scene;
        this.log = log;
        this.writer = writer;
        limits = new Limits(scene);
    }

    /** What only a stream with data needs. */
    private record Data(RangeSet held, FrameHistory history, Reassembly reassembly) {}

    long origin() {
        return origin;
    }

    long highest() {
        return highest;
    }

    long position(long seq) {
        anchor(seq);
        return seq - origin;
    }

    boolean ignoresAlloc() {
        return (options & NOFLOW) != 0;
    }

    boolean startSeen() {
        return header >= 0;
    }

    StreamState state() {
        return state;
    }

    /** Whether all that it has sent is acknowledged. */
    boolean settled() {
        return acknowledged >= highest;
    }

    boolean mayStartAt(long firstSeq) {
        return !anchored || origin == firstSeq;
    }

    /** The FIRST has shown where it starts. */
    void start(int headerLength) {
        origin = anchored ? origin : scene.firstSeq;
        anchored = true;
        shown = true;
        header = headerLength;
    }

    void neverOpened(int first) {
        state = StreamState.INACTIVE;
        closeFrame = first;
        closeCertain = true;
    }

    void permit(long position, boolean received) {
        limits.permit(position, received);
    }

    void limit(Rate rate) {
        limits.limit(rate, log, writer);
    }

    /** Its writer has ended the association, and the seq of a control packet says where the stream stops. */
    void end() {
        if (scene.type.isControl() && !closeCertain) {
            close(true);
        }
    }

    /**
     * Takes its writer's packet, and returns how far that shows it to reach.
     *
     * @param inStep whether sync shows that no status request is missing before it
     */
    long take(boolean inStep) {
        anchor(scene.type == XtpType.FIRST ? scene.firstSeq : scene.seq);
        long start = Rules.start(scene.packet, scene.type, origin);
        long end = Rules.end(scene.packet, scene.type, origin);
        if (start < 0 || !Rules.within(start, shown ? highest : start)) {
            return highest;
        }
        options = scene.options;
        if (shown && start > highest) {
            scene.step().followsGap();
            scene.report(XtpFindings.GAP, "The trace lacks " + range(highest, start) + " before this " + scene.type);
        }
        // Nothing is sent again until the receiver has reported a loss.
        original = inStep && shown && start == highest && missingUpTo <= acknowledged;
        boolean afterClose = state != StreamState.ACTIVE && end > closesAt && (closeCertain || !scene.has(WCLOSE));
        if (scene.type.bearsData()) {
            if (afterClose) {
                scene.report(
                        XtpFindings.DATA_AFTER_WCLOSE,
                        closesAt == 0
                                ? "DATA is sent on a stream that was closed before its first byte"
                                : "DATA reaches " + number(end) + ", but the stream was closed at " + number(closesAt),
                        closeFrame);
            }
            data(start, end);
        }
        highest = Math.max(highest, end);
        shown = true;
        if (scene.has(WCLOSE) && !closeCertain) {
            close(scene.type != XtpType.DATA || original);
        }
        return end;
    }

    /** Holds the reader's claims against the packet just taken, if that shows how far the stream had come. */
    void weigh(Doubts doubts, long end) {
        if (scene.reports || (original && scene.type == XtpType.DATA)) {
            overclaimed |= doubts.weighAcknowledgement(end, origin);
        }
    }

    void checkProfile(Profile profile, boolean initiator) {

        int extra = scene.options & profile.forbidden;
        int lacking = initiator ? profile.required & ~scene.options : 0;
        if ((extra | lacking) != 0 && !departed) {
            departed = true;
            scene.report(
                    XtpFindings.PROFILE,
                    "The " + scene.type
                            + (extra != 0 ? " has " + XtpOptions.names(extra) : " lacks " + XtpOptions.names(lacking))
                            + ", which the " + profile + " service " + (extra != 0 ? "does not use" : "requires"));
        }
    }

    /**
     * Takes a reader's control packet. Returns whether its numbers make sense.
     *
     * @param sole whether that is the stream's only reader
     */
    boolean reported(boolean allocShrank, boolean sole) {
        XtpView packet = scene.packet;
        anchor(packet.rseq());
        String bad = scene.type == XtpType.ECNTL ? Rules.badSpans(packet) : null;
        if (bad != null) {
            scene.report(XtpFindings.BAD_SPANS, bad);
        }
        long rseq = packet.rseq() - origin;
        long top = Rules.reported(packet, scene.type, origin);
        long reference = shown ? highest : rseq;
        if (bad != null || rseq < 0 || !Rules.within(rseq, reference) || !Rules.within(top, reference)) {
            return false;
        }
        scene.step().received(rseq);
        if (state != StreamState.INACTIVE && !ignoresAlloc()) {
            limits.granted(rseq, top, packet.alloc() - origin, allocShrank || !sole, sole);
        }
        if (scene.type == XtpType.ECNTL) {
            gaps(sole);
        }
        if (sole) {
            acknowledge(rseq);
        }
        return true;
    }

    /** Holds a sensible report against what its peer is known to have sent. */
    void judgeReport(Doubts doubts) {
        long top = Rules.reported(scene.packet, scene.type, origin);
        if (closeCertain && top > Math.max(closesAt, highest)) {
            scene.report(
                    XtpFindings.BAD_ACKNOWLEDGEMENT,
                    "It acknowledges up to " + number(top) + ", but the stream was closed at " + number(closesAt),
                    closeFrame);
        } else if (top > highest) {
            doubts.acknowledgement(top);
        }
        long rseq = scene.packet.rseq() - origin;
        if (scene.has(RCLOSE) && state == StreamState.WRITER_CLOSED && (options & NOERR) == 0 && rseq < closesAt) {
            scene.report(
                    XtpFindings.EARLY_RCLOSE,
                    "RCLOSE is set, but rseq is " + number(rseq) + " and the stream ends at " + number(closesAt),
                    closeFrame);
        }
    }

    /** Every reader has everything below this position. */
    void acknowledge(long position) {
        if (position <= acknowledged) {
            return;
        }
        if (data != null) {
            if (scene.recorder.detailed()) {
                data.history.forEach(
                        acknowledged,
                        position,
                        (start, end, frame) -> scene.step().acknowledges(end <= position ? frame : 0));
            }
            // Without error control a packet that was overtaken may still pass.
            if ((options & NOERR) == 0) {
                data.reassembly.giveUpBelow(Math.min(position, highest), header);
            }
        }
        acknowledged = position;
        ackFrame = scene.frame;
    }

    void finish() {
        limits.finish();
        // What was acknowledged was sent, though the capture may have missed it.
        long reach = header < 0 || closeCertain || overclaimed ? highest : Math.max(highest, acknowledged);
        if (reach > highest) {
            scene.recorder.report(
                    ackFrame,
                    XtpFindings.GAP,
                    "The trace lacks " + range(highest, reach) + ", which this acknowledges");
        }
        if (data == null && header >= 0 && reach > header) {
            data = newData();
        }
        if (data == null) {
            return;
        }
        data.reassembly.finish(reach, header);
        long lowest = header >= 0 ? 0 : Math.min(highest, data.held.nextHeld(0));
        long lacking = highest - lowest - data.held.size();
        if ((options & NOERR) != 0 && lacking > 0 && lastData != 0 && data.held.ranges() < MOST_RANGES) {
            scene.recorder.report(
                    lastData,
                    XtpFindings.DATA_LOST,
                    "The trace lacks " + Text.count(lacking, "byte") + " of a stream that is never retransmitted");
        }
    }

    private void close(boolean certain) {
        state = state.afterWclose();
        closesAt = highest;
        closeCertain = certain;
        closeFrame = closeFrame == 0 || certain ? scene.frame : closeFrame;
    }

    private void anchor(long seq) {
        if (!anchored) {
            anchored = true;
            origin = (seq - scene.firstSeq) >>> 61 == 0 ? scene.firstSeq : seq - HEADROOM;
        }
    }

    private Data newData() {
        return new Data(new RangeSet(), new FrameHistory(), new Reassembly(scene, log, writer));
    }

    private void data(long start, long end) {
        Data known = data == null ? newData() : data;
        data = known;
        lastData = scene.frame;
        Step step = scene.step();
        step.carries(start, end - start);
        if (scene.type == XtpType.DATA && !scene.has(WCLOSE | END)) {
            step.traffic(Traffic.DATA);
        }
        if (acknowledged > 0 || header >= 0) {
            step.annotate(XtpVariables.OUTSTANDING, Math.max(0, Math.max(highest, end) - acknowledged));
        }
        long fresh = known.held.add(start, end);
        if (fresh < end - start) {
            repeated(known.history, start, end);
        }
        if (fresh > 0) {
            limits.sent(end, fresh, end > highest, origin, header >= 0);
            known.history.add(start, end, scene.frame, acknowledged);
            known.reassembly.add(start, end, header);
        }
        if (known.held.ranges() > MOST_RANGES) {
            known.held.remove(0, known.held.nextMissing(known.held.nextHeld(0)));
        }
    }

    private void repeated(FrameHistory history, long start, long end) {
        int original = history.first(start, end);
        scene.step().retransmits(original);
        scene.report(XtpFindings.RETRANSMISSION, "The " + scene.type + " repeats " + range(start, end), original);
        PartLog part = scene.recorder.partOf(original);
        if (part != null) {
            scene.step().partOf(part);
        }
        history.forEach(
                start, end, (from, to, frame) -> compare(start, Math.max(start, from), Math.min(end, to), from, frame));
        history.concludeLost(start, end, scene.recorder);
    }

    /** Compares the positions that the packet shares with an earlier one, as far as both were captured. */
    private void compare(long start, long from, long to, long earlierStart, int frame) {
        Bytes now = scene.packet.bytes();
        Bytes then = scene.recorder.message(frame).bytes();
        long first = Math.max(from, header);
        int at = XtpLayout.HEADER + (int) (first - start);
        int earlierAt = XtpLayout.HEADER + (int) (first - earlierStart);
        int length = (int) Math.min(to - first, Math.min(now.length() - at, then.length() - earlierAt));
        int differs = length <= 0
                ? -1
                : Arrays.mismatch(
                        now.array(),
                        now.offset() + at,
                        now.offset() + at + length,
                        then.array(),
                        then.offset() + earlierAt,
                        then.offset() + earlierAt + length);
        if (differs >= 0) {
            boolean unchecked = ((scene.options | XtpFields.OPTIONS.readInt(then)) & NOCHECK) != 0
                    || scene.step().layer().snapped();
            scene.report(
                    XtpFindings.CHANGED_DATA.as(unchecked ? Severity.WARNING : Severity.ERROR),
                    "Byte " + number(first + differs) + " differs from what was sent before",
                    frame);
        }
    }

    private void gaps(boolean sole) {
        RangeSet missing = new RangeSet();
        long before = missingUpTo;
        Rules.forEachGap(scene.packet, origin, (start, end) -> {
            missing.add(start, end);
            if (data != null && sole && end > before) {
                data.history.markMissing(Math.max(start, before), end);
            }
            return true;
        });
        scene.step().annotate(XtpVariables.MISSING, missing.size());
        if (missing.end() > before) {
            missingUpTo = missing.end();
            scene.report(
                    XtpFindings.GAP,
                    "The receiver lacks " + Text.count(missing.size(), "byte") + "; the new loss starts at "
                            + number(missing.nextHeld(before)));
        }
    }

    private String number(long position) {
        return Long.toUnsignedString(origin + position);
    }

    private String range(long start, long end) {
        return "bytes " + number(start) + " to " + number(end - 1);
    }
}

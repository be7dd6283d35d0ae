package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.B_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.CKSUM;
import static dev.bowfin.dissectors.st.internal.StFields.LAST;
import static dev.bowfin.dissectors.st.internal.StFields.STU_NUM;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.observe.PartLog;
import dev.bowfin.stacks.observe.PayloadLog;
import dev.bowfin.stacks.observe.Traffic;
import dev.bowfin.stacks.st.internal.Exposure;
import dev.bowfin.stacks.st.internal.Extent;
import dev.bowfin.stacks.st.internal.LoggedError;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Segment;
import dev.bowfin.stacks.st.internal.StFindings;
import dev.bowfin.stacks.st.internal.StVariables;
import org.jspecify.annotations.Nullable;

/** One Block in a trace, be it of a Transfer or a whole Put, Get or FetchOp: its STUs, checksums and repetitions. */
final class ObservedBlock extends Retention.Entry {

    final PartLog part;
    final long index;
    final BlockPlace place;

    private final Owner owner;
    private final Scene scene;
    private final ObservedEnd source;
    private final Extent extent;
    private final Segment segment = new Segment();
    private final BlockBytes bytes = new BlockBytes();
    private final StuHistory history;

    private @Nullable StrayStus strays;
    private long limit = Long.MAX_VALUE;
    private long start;
    private long end = -1;
    private int exposedIn;
    private int askedIn;
    private int latestData;
    /** Where the STU of that frame ends in its message. */
    private int latestEnd;

    private int segmentFrame;
    private boolean repeated;

    private boolean complete;
    private boolean acknowledged;

    /** The sequence that a Block belongs to. */
    interface Owner {
        /** A Put has shown where it starts. */
        default void started(ObservedBlock block) {}

        /** The Data in hand has gone straight to the Block that the one before went to. */
        default void continued(Scene scene) {}

        default void completed(ObservedBlock block) {}

        default void forget(ObservedBlock block) {}

        /** Whether a later Block has been seen, so that this one cannot be short. */
        default boolean followed(ObservedBlock block) {
            return false;
        }

        /** A payload for bytes that never got their place; null to drop them. */
        default @Nullable PayloadLog shelter(ObservedBlock block) {
            return null;
        }

        /** The STU in hand lies at this position of its payload. */
        default void carried(long position, int size) {}

        /** Reports that the STU in hand differs from an earlier one with its identity. */
        default void differs(Scene scene, int original) {
            scene.report(
                    StFindings.ALIAS_DATA,
                    "STU " + scene.message.get(STU_NUM) + " of Block " + scene.message.get(B_NUM)
                            + " differs from an earlier one with the same identifiers",
                    original);
        }
    }

    ObservedBlock(Owner owner, ObservedEnd source, PartLog part, long index, Extent extent) {
        this.owner = owner;
        this.scene = source.connection.scene;
        this.source = source;
        this.history = new StuHistory(owner, source, bytes);
        this.place = new BlockPlace(source, segment);
        this.part = part;
        this.index = index;
        this.extent = extent;
        this.start = extent == Extent.ANY ? -1 : 0;
    }

    /** Whether a header can be believed: from an end that seals each operation, only if its checksum is right. */
    static boolean credible(Message data, ObservedEnd source) {
        return source.sendsUnsealed || !data.whole() || data.provenSound();
    }

    /** Takes Data for a Block that was whole and is no longer remembered. */
    static void takeForgotten(Scene scene) {
        if (scene.message.payloadLength() > 0) {
            scene.step().retransmits(0);
        }
    }

    /** Sets the most bytes that it can have. */
    void limit(long length) {
        limit = length;
        end = extent == Extent.ANY || end >= 0 ? end : length;
    }

    /** Says where its first byte lies in a payload. */
    void place(PayloadLog payload, long position) {
        bytes.place(payload, position - Math.max(0, start));
        part.range(position, end < 0 ? -1 : end - Math.max(0, start));
    }

    /** Sets where its bytes may go, as an earlier frame said. */
    void aim(Exposure target, int frame) {
        place.aim(target);
        exposedIn = frame;
        limit(target.length());
    }

    /** Takes the Clear_To_Send in hand, and returns whether it is the first. */
    boolean expose(Exposure target) {
        used = exposedIn != 0;
        scene.step().partOf(part);
        int before = askedIn;
        askedIn = scene.frame();
        if (exposedIn == 0) {
            aim(target, askedIn);
            if (scene.recorder.detailed()) {
                part.state(complete ? "complete" : "exposed")
                        .note("Mx " + target.mx() + ", Bufx " + target.bufx() + ", Offset " + target.offset());
            }
            return true;
        }
        repeated = true;
        scene.step().repeats(exposedIn);
        scene.step().traffic(Traffic.CONTROL);
        scene.report(StFindings.BLOCK_ASKED_AGAIN, "Block " + index + " is asked for again", exposedIn);
        if (complete && history.single() && latestData > before) {
            scene.recorder.lost(latestData);
        }
        if (place.move(target)) {
            scene.report(StFindings.ALIAS_B_NUM, "Block " + index + " is exposed again in another place", exposedIn);
        }
        return false;
    }

    int exposedIn() {
        return exposedIn;
    }

    boolean complete() {
        return complete;
    }

    boolean partial() {
        return !complete && latestData != 0;
    }

    /** How far the bytes that the trace holds reach into it. */
    long reach() {
        return strays == null || complete ? bytes.end() : Math.max(bytes.end(), strays.end());
    }

    /** Where it starts in its exposure; negative until that is known. */
    long start() {
        return start;
    }

    /** The Request_State_Response in hand confirms it. */
    void acknowledge() {
        if (!acknowledged) {
            acknowledged = true;
            scene.step().acknowledges(latestData);
        }
    }

    /** Its sequence has ended. */
    void close() {
        if (!complete) {
            part.state(latestData == 0 ? "unused" : "incomplete");
        }
    }

    void takeFurtherData() {
        owner.continued(scene);
        takeData();
    }

    void takeData() {
        Message data = scene.message;
        used = repeated;
        scene.step().partOf(part);
        Exposure target = place.target(data, limit);
        if (target == null) {
            takeStray(data);
            return;
        }
        int zeros = segment.unpad(data, target);
        int size = data.payloadLength();
        LoggedError error = target.checkStu(data.bytes(), size);
        if (error != null && exposedIn != 0) {
            scene.reportMisplaced(error, target, size, exposedIn);
        }
        if (error != null) {
            return;
        }
        long position = target.position(data.bytes());
        int stu = data.getInt(STU_NUM);
        int due = segment.nextStu();
        boolean atStart = position == 0 && extent != Extent.ANY;
        boolean misnumbered =
                size > 0 && stu != due && (atStart ? stu != 0 : position == segment.end() && !mayLackTrailer(stu, due));
        if (zeros > 0) {
            bytes.add(position - zeros, latestData, latestEnd, zeros);
        }
        Segment.Verdict verdict = segment.add(data, target.holds(position, 0) ? position : -1);
        if (verdict != Segment.Verdict.COPY && segment.firstStu() == stu) {
            segmentFrame = scene.frame();
        }
        if (stu == 0 && !begin(position, size)) {
            return;
        }
        if (latestData == 0 && !complete) {
            scene.step().answers(askedIn);
            part.state("receiving");
        }
        int stray = strays == null ? 0 : strays.remove(stu);
        if (history.add(data, stu, position)) {
            repeated = true;
        } else if (stray != 0 && size > 0) {
            scene.step().retransmits(stray);
        } else if (misnumbered && !repeated && source.sentIntact(data)) {
            source.stus.recur();
            String where = atStart ? "its Block starts" : "STU " + (due - 1) + " ends";
            scene.report(
                    StFindings.ALIAS_STU_NUM,
                    "STU " + stu + " starts where " + where,
                    atStart ? exposedIn : latestData);
        } else if (stu != 0 && stu != due) {
            scene.report(StFindings.OUT_OF_ORDER_STU, Scene.outOfTurn("STU", stu, due), latestData);
            if (stu > due) {
                scene.step().followsGap();
            }
        }
        latestData = scene.frame();
        latestEnd = scene.payloadStart() + size;
        record(data, stu, position);
        judge(data, verdict, position);
        if (!complete && start >= 0 && end >= start && bytes.holds(start, end)) {
            complete = true;
            part.state("complete");
            owner.completed(this);
        }
    }

    boolean settled() {
        return strays == null && !bytes.homeless();
    }

    @Override
    void settle() {
        Exposure exposure = place.exposure();
        if (strays != null && exposure != null && source.peer().bufsize == exposure.bufsize()) {
            strays.place(bytes, exposure);
        } else if (strays != null && bytes.end() == 0) {
            strays.estimate(bytes, limit, end >= 0 && (extent == Extent.WHOLE || owner.followed(this)));
        }
        if (bytes.homeless()) {
            PayloadLog shelter = owner.shelter(this);
            if (shelter != null) {
                shelter.startMissed();
                bytes.place(shelter, 0);
            }
        }
    }

    @Override
    boolean orphaned() {
        return source.connection.forgotten;
    }

    @Override
    void forget() {
        owner.forget(this);
    }

    private void takeStray(Message data) {
        if (credible(data, source)) {
            strays = strays != null ? strays : new StrayStus(scene);
            strays.add();
        }
    }

    private boolean mayLackTrailer(int stu, int due) {
        return stu == due + 1
                && segment.awaitsChecksum()
                && (source.attributes == null || source.attributes.checksums());
    }

    /** Takes STU 0, and returns whether it is where the Block starts. */
    private boolean begin(long position, int size) {
        if (start < 0 && position >= 0) {
            start = position;
            owner.started(this);
        }
        if (position == start || size == 0) {
            return true;
        }
        if (extent == Extent.ANY && (complete || !bytes.seen(position - 1, position))) {
            scene.report(
                    StFindings.ALIAS_PUT, "B_num " + index + " is used for a second Put, at another place", latestData);
        } else {
            source.stus.recur();
            scene.report(
                    StFindings.ALIAS_STU_NUM,
                    "STU_num is 0 at byte " + (position - start) + " of Block " + index,
                    latestData,
                    exposedIn);
        }
        return false;
    }

    private void record(Message data, int stu, long position) {
        int size = data.payloadLength();
        if (size > 0 && (end < 0 || position + size <= end)) {
            bytes.add(position, scene.frame(), scene.payloadStart(), size);
        }
        long at = size > 0 ? bytes.inPayload(position) : -1;
        if (at >= 0) {
            scene.step().annotate(StVariables.POSITION, at);
            owner.carried(at, size);
        }
        if (scene.recorder.detailed()) {
            int original = history.frameOf(stu);
            PartLog known = original == scene.frame() ? null : scene.recorder.partOf(original);
            scene.step()
                    .partOf(
                            known != null
                                    ? known
                                    : part.part(StVariables.STU_PART, stu)
                                            .range(at, size)
                                            .state(size == 0 ? "empty" : "seen"));
        }
    }

    private void judge(Message data, Segment.Verdict verdict, long position) {
        if (data.has(CKSUM)) {
            scene.reportChecksum(segment, verdict, segmentFrame, repeated);
        } else if (data.has(LAST) && source.attributes != null && source.attributes.checksums()) {
            scene.report(StFindings.MISSING_CKSUM, "The last Data of a Block has no checksum", source.setUpFrame);
        }
        if (verdict == Segment.Verdict.BAD) {
            bytes.discredit(segment.start(), segment.end(), segmentFrame);
            return;
        }
        if (verdict.good() || (source.attributes != null && !source.attributes.checksums())) {
            bytes.vouch(segment.start(), segment.end());
        }
        if (data.has(LAST) && (verdict.good() || credible(data, source))) {
            takeLast(position);
        }
    }

    /** A trailer that comes out of order has only its own Bufx and Offset to say where the Block ends. */
    private void takeLast(long position) {
        boolean certain = segment.end() >= 0;
        long last = certain ? segment.end() : position;
        if (last == end || (!certain && (extent == Extent.WHOLE || last < Math.max(1, bytes.end()) || last > limit))) {
            return;
        }
        if (extent == Extent.WHOLE && end >= 0) {
            scene.report(
                    StFindings.SHORT_BLOCK,
                    "Last is set after " + Text.count(last, "byte") + " of a Block that has " + Text.count(end, "byte"),
                    exposedIn);
        } else if (!complete) {
            end = last;
            bytes.cutAt(end);
            part.range(start < 0 ? -1 : bytes.inPayload(start), start < 0 ? -1 : end - start);
        }
    }
}

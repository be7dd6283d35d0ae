package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.BUFX;
import static dev.bowfin.dissectors.st.internal.StFields.CKSUM;
import static dev.bowfin.dissectors.st.internal.StFields.HEADER;
import static dev.bowfin.dissectors.st.internal.StFields.HEADER_LENGTH;
import static dev.bowfin.dissectors.st.internal.StFields.MX;
import static dev.bowfin.dissectors.st.internal.StFields.OFFSET;
import static dev.bowfin.dissectors.st.internal.StFields.STU_NUM;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.st.internal.StChecksum;
import dev.bowfin.dissectors.st.internal.StProtocol;
import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.st.internal.Exposure;
import dev.bowfin.stacks.st.internal.LoggedError;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Segment;
import dev.bowfin.stacks.st.internal.StFindings;
import dev.bowfin.stacks.st.internal.StVariables;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What all parts of the observer share: the frame in hand, where results go, and the bounds on memory. */
final class Scene {
    static final int MOST_CONNECTIONS = 32_768;
    static final int MOST_CLOSED = 4096;
    static final int MOST_SEQUENCES = 16_384;
    static final int MOST_BLOCKS = 32_768;
    /** How long the trace has to explain an apparent fault. It is longer than all retries of an operation take. */
    private static final long PATIENCE = Duration.ofSeconds(10).toNanos();

    final Recorder recorder;
    final AliasingAudit audit;
    final Message message = new Message();
    final Retention<ObservedConnection> connections = new Retention<>(MOST_CONNECTIONS);
    final Retention<ObservedConnection> closed = new Retention<>(MOST_CLOSED);
    final Retention<ObservedSequence> sequences = new Retention<>(MOST_SEQUENCES);
    final Retention<ObservedBlock> blocks = new Retention<>(MOST_BLOCKS);

    private final Message earlier = new Message();
    private final ArrayDeque<Suspect> suspects = new ArrayDeque<>();
    private @Nullable Step step;

    private record Suspect(ObservedSequence sequence, long since) {}

    Scene(Recorder recorder, long msl) {
        this.recorder = recorder;
        this.audit = new AliasingAudit(this, msl);
    }

    /** Takes a frame that has a whole Schedule Header. */
    void enter(Step step) {
        this.step = step;
        view(step.layer(), message);
        while (!suspects.isEmpty() && time() - suspects.element().since > PATIENCE) {
            suspects.remove().sequence.accuse();
        }
    }

    Step step() {
        return Objects.requireNonNull(step);
    }

    int frame() {
        return step().frame();
    }

    long time() {
        return step().time();
    }

    /** Says how an STU, Block or Put stands to the one that was due. */
    static String outOfTurn(String noun, long number, long due) {
        if (number < due) {
            return noun + " " + number + " comes after " + noun + " " + (due - 1);
        }
        String missing = number == due + 1 ? " " + due + " is" : "s " + due + " to " + (number - 1) + " are";
        return noun + missing + " missing before " + noun + " " + number;
    }

    /** Where the payload of the operation in hand starts in its message. */
    int payloadStart() {
        return StProtocol.headerStart(step().layer()) + HEADER_LENGTH;
    }

    /** Has a sequence's faults reported soon, unless the trace explains them first. */
    void suspect(ObservedSequence sequence) {
        if (suspects.size() < MOST_SEQUENCES) {
            suspects.add(new Suspect(sequence, time()));
        }
    }

    void report(FindingType type, String text, int... evidence) {
        step().report(type, text, evidence);
    }

    /** An operation that was observed before. It is valid until the next call. */
    Message earlier(int frame) {
        return view(recorder.message(frame), earlier);
    }

    /** Whether the header in hand is that of an earlier frame, but for its checksum. */
    boolean repeats(int frame) {
        Bytes before = earlier(frame).bytes();
        Bytes now = message.bytes();
        for (Field field : HEADER) {
            if (!field.equals(CKSUM) && field.read(before) != field.read(now)) {
                return false;
            }
        }
        return before.u8(0) == now.u8(0);
    }

    /** Reports an error that {@link Exposure} found in the operation in hand. */
    void reportMisplaced(LoggedError error, Exposure exposure, int size, int exposedIn) {
        String what = message.operation() + " for " + Text.count(size, "byte") + " at Bufx " + message.get(BUFX)
                + ", Offset " + message.get(OFFSET);
        switch (error) {
            case INVALID_MX ->
                report(
                        StFindings.INVALID_MX,
                        "Data carries Mx " + message.get(MX) + " where Mx " + exposure.mx() + " was assigned",
                        exposedIn);
            case OVERSIZED_OFFSET ->
                report(
                        StFindings.OVERSIZED_OFFSET,
                        what + " starts outside a buffer of 2^" + exposure.bufsize() + " bytes",
                        exposedIn);
            default ->
                report(
                        StFindings.OUT_OF_RANGE_BUFX,
                        exposure.holds(exposure.position(message.bytes()), size)
                                ? what + " crosses the end of a buffer of 2^" + exposure.bufsize() + " bytes"
                                : what + " is not within the " + Text.count(exposure.length(), "byte")
                                        + " exposed at Bufx " + exposure.bufx() + ", Offset " + exposure.offset(),
                        exposedIn);
        }
    }

    /** Reports on the checksum in hand, whose segment began in a frame of a Block that may have been repeated. */
    void reportChecksum(Segment segment, Segment.Verdict verdict, int segmentFrame, boolean repeated) {
        int status = verdict.good()
                ? StChecksum.GOOD
                : verdict == Segment.Verdict.BAD ? StChecksum.BAD : StChecksum.UNVERIFIED;
        step().annotate(StVariables.SEGMENT_STATUS, status);
        boolean several = segment.firstStu() != message.get(STU_NUM);
        if (several && status != StChecksum.UNVERIFIED) {
            step().annotate(StVariables.SEGMENT_FIRST, segmentFrame);
        }
        if (status == StChecksum.BAD) {
            // Operations of two tries may have followed each other, and their headers need not be alike.
            report(
                    several && repeated ? StFindings.BAD_CKSUM.as(Severity.WARNING) : StFindings.BAD_CKSUM,
                    "The checksum " + Text.hex(message.get(CKSUM), 4) + " over STU"
                            + (several ? "s " + segment.firstStu() + " to " : " ") + message.get(STU_NUM) + " is wrong",
                    several ? segmentFrame : 0);
        } else if (verdict == Segment.Verdict.GOOD_UNPADDED) {
            report(
                    StFindings.UNPADDED,
                    "The checksum is right only without padding after an STU of odd length",
                    segmentFrame);
        } else if (status == StChecksum.UNVERIFIED && message.whole()) {
            report(
                    StFindings.UNVERIFIABLE,
                    "The segment that ends at STU " + message.get(STU_NUM) + " did not come whole and in order");
        }
    }

    private static Message view(Layer layer, Message into) {
        into.wrap(
                layer.bytes(),
                StProtocol.headerStart(layer),
                StProtocol.payloadLength(layer),
                StProtocol.mayEndInPadding(layer));
        return into;
    }
}

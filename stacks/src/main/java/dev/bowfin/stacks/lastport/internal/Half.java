package dev.bowfin.stacks.lastport.internal;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.SEGMENT;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SEGMENTS;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.PartLog;
import dev.bowfin.stacks.observe.PayloadLog;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The request or the response of one try, and its payload. */
final class Half {
    private static final int SAMPLE = 32;

    final End sender;
    final Segments segments = new Segments();
    int firstFrame;
    int lastFrame;
    /** Where it starts in its sender's stream, for graphs; -1 until it has. */
    long position;

    private Marks marks = new Marks();

    private @Nullable PayloadLog payload;
    /** A last segment that cannot be placed until the segment size is known. */
    private int waitingFrame;

    private int waitingLength;

    /** For each segment of any try of the transaction: a digest of its data, then its first frame. */
    private static final class Marks {
        long[] of = new long[1];
        boolean shared;
    }

    Half(End sender) {
        this.sender = sender;
    }

    String kind() {
        return sender == End.INITIATOR ? "request" : "response";
    }

    String portion() {
        return segments.count() + " of " + Text.count(segments.total(), "segment");
    }

    int firstMissing() {
        return IntStream.rangeClosed(1, segments.total())
                .filter(segment -> !segments.has(segment))
                .findFirst()
                .orElse(0);
    }

    /** @param before the same half of the try that this one repeats, if any */
    void reset(@Nullable Half before) {
        segments.clear();
        firstFrame = 0;
        lastFrame = 0;
        payload = null;
        waitingFrame = 0;
        position = before == null ? -1 : before.position;
        if (before != null) {
            marks = before.marks;
            marks.shared = true;
        } else if (marks.shared) {
            marks = new Marks();
        } else {
            Arrays.fill(marks.of, 0);
        }
    }

    /** The frame in which a segment first came; 0 if it has not. */
    int frameOf(int segment) {
        return segment <= marks.of.length ? (int) marks.of[segment - 1] : 0;
    }

    /** Above zero if the message's segment has come before, below if other data has, and zero if that is unknown. */
    int compare(LastportMessage message) {
        int segment = message.get(SEGMENT);
        if (frameOf(segment) == 0) {
            return 0;
        }
        return (int) (marks.of[segment - 1] >>> 32) == digest(message) ? 1 : -1;
    }

    /** Adds the new segment in view. */
    void add(Scene scene, PartLog part, int segmentSize) {
        LastportMessage message = scene.message;
        int segment = message.get(SEGMENT);
        int total = message.get(SEGMENTS);
        if (segment > marks.of.length) {
            marks.of = Arrays.copyOf(marks.of, Math.min(total, 2 * segment));
        }
        long digest = (long) digest(message) << 32;
        if (frameOf(segment) == 0 || (marks.of[segment - 1] ^ digest) >>> 32 != 0) {
            marks.of[segment - 1] = digest | scene.frame;
        }
        segments.add(segment, total);
        lastFrame = scene.frame;
        if (payload == null) {
            firstFrame = scene.frame;
            payload = part.payload(kind(), sender);
        }
        payload.unfinished(!segments.has(total));
        if (segment > 1 && segmentSize == 0) {
            waitingFrame = scene.frame;
            waitingLength = message.dataLength();
            return;
        }
        payload.add((segment - 1L) * segmentSize, scene.frame, message.dataAt(), message.dataLength());
        payload.expect((total - 1L) * segmentSize);
        if (segmentSize > 0) {
            settle(segmentSize);
        }
    }

    /** Places a last segment that has been waiting. */
    void settle(int segmentSize) {
        if (payload != null && waitingFrame > 0) {
            payload.add((segments.total() - 1L) * segmentSize, waitingFrame, Rules.DATA_HEADER, waitingLength);
            if (segmentSize == 0) {
                payload.startMissed();
            }
            waitingFrame = 0;
        }
    }

    /** From the lengths and both ends of the data: enough to tell a retry from the next request, at a fixed cost. */
    private static int digest(LastportMessage message) {
        Bytes data = message.data();
        byte[] bytes = data.array();
        int head = Math.min(SAMPLE, data.length());
        int digest = message.dataLength() << 8 | message.get(SEGMENTS);
        for (int i = 0; i < head; i++) {
            digest = digest * 0x01000193 + bytes[data.offset() + i];
        }
        for (int i = Math.max(head, data.length() - SAMPLE / 4); i < data.length(); i++) {
            digest = digest * 0x01000193 + bytes[data.offset() + i];
        }
        return digest;
    }
}

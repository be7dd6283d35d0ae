package dev.bowfin.stacks.lastport.internal.observer;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.SEGMENT;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SEGMENTS;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.stacks.lastport.internal.Rules;
import dev.bowfin.stacks.lastport.internal.Segments;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.PartLog;
import dev.bowfin.stacks.observe.PayloadLog;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The request or the response of one try, and its payload. */
final class ObservedHalf extends Segments {
    private static final int SAMPLE = 32;

    final End sender;
    int firstFrame;
    int lastFrame;
    int bytes;
    /** Where it starts in its sender's stream, for graphs; -1 until it has. */
    long position;

    /** Of segment 1, while the transaction has no other segment and no other try. */
    private long firstMark;

    private @Nullable Marks marks;

    private @Nullable PayloadLog payload;
    /** A last segment that cannot be placed until the segment size is known. */
    private int waitingFrame;

    private int waitingLength;

    /** For each segment of any try of the transaction: a digest of its data, then its first frame. */
    private static final class Marks {
        long[] of;

        Marks(long first) {
            of = new long[] {first};
        }
    }

    ObservedHalf(End sender) {
        this.sender = sender;
    }

    String kind() {
        return sender == End.INITIATOR ? "request" : "response";
    }

    String portion() {
        return count() + " of " + Text.count(total(), "segment");
    }

    int firstMissing() {
        return IntStream.rangeClosed(1, total())
                .filter(segment -> !has(segment))
                .findFirst()
                .orElse(0);
    }

    /** @param before the same half of the try that this one repeats, if any */
    void reset(@Nullable ObservedHalf before) {
        clear();
        firstFrame = 0;
        lastFrame = 0;
        bytes = 0;
        payload = null;
        waitingFrame = 0;
        position = before == null ? -1 : before.position;
        firstMark = 0;
        marks = before == null ? null : before.marks();
    }

    /** The frame in which a segment first came; 0 if it has not. */
    int frameOf(int segment) {
        return (int) mark(segment);
    }

    /** Above zero if the message's segment has come before, below if other data has, and zero if that is unknown. */
    int compare(Scene scene) {
        LastportMessage message = scene.message;
        int segment = message.get(SEGMENT);
        if (frameOf(segment) == 0) {
            return 0;
        }
        return (int) (mark(segment) >>> 32) == digest(message) && scene.hasDataOf(frameOf(segment)) ? 1 : -1;
    }

    /** Adds the segment in view, which is new to this try; {@code again} if an earlier try had it. */
    void take(Scene scene, PartLog part, int segmentSize, boolean again) {
        LastportMessage message = scene.message;
        int segment = message.get(SEGMENT);
        int total = message.get(SEGMENTS);
        if (!again) {
            mark(segment, total, (long) digest(message) << 32 | scene.frame);
        }
        bytes += message.dataLength();
        add(segment, total);
        lastFrame = scene.frame;
        if (payload == null) {
            firstFrame = scene.frame;
            payload = part.payload(kind(), sender);
        }
        payload.unfinished(!has(total));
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
            payload.add((total() - 1L) * segmentSize, waitingFrame, Rules.DATA_HEADER, waitingLength);
            if (segmentSize == 0) {
                payload.startMissed();
            }
            waitingFrame = 0;
        }
    }

    private long mark(int segment) {
        if (marks == null) {
            return segment == 1 ? firstMark : 0;
        }
        return segment <= marks.of.length ? marks.of[segment - 1] : 0;
    }

    private void mark(int segment, int total, long mark) {
        if (marks == null && segment == 1) {
            firstMark = mark;
            return;
        }
        Marks all = marks();
        if (segment > all.of.length) {
            all.of = Arrays.copyOf(all.of, Math.min(total, 4 * segment));
        }
        all.of[segment - 1] = mark;
    }

    private Marks marks() {
        marks = marks == null ? new Marks(firstMark) : marks;
        return marks;
    }

    /** From the lengths and both ends of the data. It saves reading the earlier frame when the data differ. */
    private static int digest(LastportMessage message) {
        Bytes data = message.data();
        int head = Math.min(SAMPLE, data.length());
        int digest = message.dataLength() << 8 | message.get(SEGMENTS);
        return digest(digest(digest, data, 0, head), data, Math.max(head, data.length() - SAMPLE / 4), data.length());
    }

    private static int digest(int start, Bytes data, int from, int to) {
        int digest = start;
        for (int at = from; at < to; at += Integer.BYTES) {
            digest = Integer.rotateLeft(digest, 5) * 0x01000193
                    + (int) data.number(at, Math.min(Integer.BYTES, to - at));
        }
        return digest;
    }
}

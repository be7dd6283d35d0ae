package dev.bowfin.dissectors.trace;

import dev.bowfin.dissectors.Bytes;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One frame of a trace. A {@link FrameReader} fills the same object again and again; {@link #copy} keeps one. */
public final class Frame {
    /** The time of a frame whose file gives none. */
    public static final long NO_TIME = Long.MIN_VALUE;

    private final Bytes bytes = new Bytes();
    private int number;
    private long time;
    private int wireLength;
    private int pseudoHeaderLength;
    private int linkType;
    private int interfaceId;
    private int piece;
    private int fcsLength;
    private long dropCount;
    private int otherFlags;
    private @Nullable Bytes otherOptions;
    private Direction direction = Direction.UNKNOWN;
    private @Nullable List<String> comments;

    /** An empty frame, for a reader to fill. */
    public Frame() {}

    /** A whole frame that belongs to no file; it shares the given bytes. */
    public static Frame of(int linkType, long time, Bytes bytes) {
        Frame frame = new Frame().reset(1, time, linkType, bytes.length());
        frame.bytes.wrap(bytes, 0, bytes.length());
        return frame;
    }

    /** Starts afresh with nothing but these. */
    public Frame reset(int number, long time, int linkType, int wireLength) {
        this.number = number;
        this.time = time;
        this.linkType = linkType;
        this.wireLength = wireLength;
        pseudoHeaderLength = 0;
        interfaceId = 0;
        piece = 0;
        fcsLength = 0;
        dropCount = 0;
        otherFlags = 0;
        if (direction != Direction.UNKNOWN || comments != null || otherOptions != null) {
            otherOptions = null;
            direction = Direction.UNKNOWN;
            comments = null;
        }
        return this;
    }

    /** The captured bytes, laid out as a pcap file of this link type has them. */
    public Bytes bytes() {
        return bytes;
    }

    /** Counts from 1. */
    public int number() {
        return number;
    }

    public Frame number(int number) {
        this.number = number;
        return this;
    }

    /** Nanoseconds since 1970 UTC, or {@link #NO_TIME}. */
    public long time() {
        return time;
    }

    public Frame time(long time) {
        this.time = time;
        return this;
    }

    public int linkType() {
        return linkType;
    }

    /** How long {@link #bytes} would be had nothing been cut off. */
    public int wireLength() {
        return wireLength;
    }

    public Frame wireLength(int length) {
        wireLength = length;
        return this;
    }

    /** Leading bytes that the capture added, such as SunATM's four; {@code frame.len} leaves them out. */
    public int pseudoHeaderLength() {
        return pseudoHeaderLength;
    }

    public Frame pseudoHeaderLength(int length) {
        pseudoHeaderLength = length;
        return this;
    }

    /** Counts from 0 through all the sections of a file. */
    public int interfaceId() {
        return interfaceId;
    }

    public Frame interfaceId(int id) {
        interfaceId = id;
        return this;
    }

    /** Which file it is from, counting from 0, when a capture is opened in several pieces. */
    public int piece() {
        return piece;
    }

    public Frame piece(int piece) {
        this.piece = piece;
        return this;
    }

    /** Bytes of frame check sequence at the end; 0 if there are none or the file does not say. */
    public int fcsLength() {
        return fcsLength;
    }

    public Frame fcsLength(int length) {
        fcsLength = length;
        return this;
    }

    /** Frames that the capture lost just before this one; 0 if it lost none or the file does not say. */
    public long dropCount() {
        return dropCount;
    }

    public Frame dropCount(long count) {
        dropCount = count;
        return this;
    }

    /** pcapng's {@code epb_flags} without the direction and the FCS length: the kind of reception, and link errors. */
    public int otherFlags() {
        return otherFlags;
    }

    public Frame otherFlags(int flags) {
        otherFlags = flags;
        return this;
    }

    /** The pcapng options that no other method gives, such as a hash, as a little-endian file has them; or null. */
    public @Nullable Bytes otherOptions() {
        return otherOptions;
    }

    /** The bytes are kept, and must not change. */
    public Frame otherOptions(@Nullable Bytes options) {
        otherOptions = options;
        return this;
    }

    public Direction direction() {
        return direction;
    }

    public Frame direction(Direction direction) {
        this.direction = direction;
        return this;
    }

    public List<String> comments() {
        return comments == null ? List.of() : comments;
    }

    public Frame comments(List<String> comments) {
        this.comments = comments.isEmpty() ? null : List.copyOf(comments);
        return this;
    }

    public Frame copy() {
        Frame copy = new Frame()
                .reset(number, time, linkType, wireLength)
                .pseudoHeaderLength(pseudoHeaderLength)
                .interfaceId(interfaceId)
                .piece(piece)
                .fcsLength(fcsLength)
                .dropCount(dropCount)
                .otherFlags(otherFlags)
                .otherOptions(otherOptions)
                .direction(direction)
                .comments(comments());
        copy.bytes.wrap(bytes.toArray(), 0, bytes.length());
        return copy;
    }

    /** As seen from the capturing interface. */
    public enum Direction {
        UNKNOWN,
        INBOUND,
        OUTBOUND
    }
}

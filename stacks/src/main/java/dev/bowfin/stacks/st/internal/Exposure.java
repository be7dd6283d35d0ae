package dev.bowfin.stacks.st.internal;

import static dev.bowfin.dissectors.st.internal.StFields.BUFX;
import static dev.bowfin.dissectors.st.internal.StFields.GET_LEN;
import static dev.bowfin.dissectors.st.internal.StFields.I_BUFX;
import static dev.bowfin.dissectors.st.internal.StFields.I_OFFSET;
import static dev.bowfin.dissectors.st.internal.StFields.MX;
import static dev.bowfin.dissectors.st.internal.StFields.NONE;
import static dev.bowfin.dissectors.st.internal.StFields.OFFSET;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.st.internal.Operation;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of consecutive buffers that an end has opened to its peer: a Block or a persistent memory region
 * (6.2.8). Positions count from its first byte.
 *
 * @param bufsize a legal exponent
 */
public record Exposure(int mx, long bufx, long offset, long length, int bufsize) {
    /** As Clear_To_Send and Memory_Region_Available give it. */
    public static Exposure read(Bytes header, long length, int bufsize) {
        return new Exposure(MX.readInt(header), BUFX.read(header), OFFSET.read(header), length, bufsize);
    }

    /** Where the answer to a Get or FetchOp is to go. */
    public static Exposure forAnswer(Bytes request, int bufsize) {
        long length = Operation.of(request) == Operation.GET ? GET_LEN.read(request) : Rules.FETCH_OP_LENGTH;
        return new Exposure(MX.readInt(request), I_BUFX.read(request), I_OFFSET.read(request), length, bufsize);
    }

    public long bufxAt(long position) {
        return (bufx + ((offset + position) >>> bufsize)) & NONE;
    }

    public long offsetAt(long position) {
        return (offset + position) & (bufferLength() - 1);
    }

    /** Writes Mx, Bufx and Offset. */
    public void aim(Bytes header, long position) {
        MX.write(header, mx);
        BUFX.write(header, bufxAt(position));
        OFFSET.write(header, offsetAt(position));
    }

    /** Where a header's Bufx and Offset point, which may be outside. */
    public long position(Bytes header) {
        return position(BUFX.read(header), OFFSET.read(header));
    }

    public long position(long atBufx, long atOffset) {
        long buffers = (atBufx - bufx) & NONE;
        return buffers >= 1L << (62 - bufsize) ? -1 : (buffers << bufsize) + atOffset - offset;
    }

    public Exposure withBufsize(int exponent) {
        return exponent == bufsize ? this : new Exposure(mx, bufx, offset, length, exponent);
    }

    /** The longest STU at a position that crosses neither a buffer boundary nor {@code end} (6.2.7). */
    public int stuLength(long position, long end, int limit) {
        return (int) Math.min(limit, Math.min(end - position, bufferLength() - offsetAt(position)));
    }

    public boolean holds(long position, long size) {
        return position >= 0 && size <= length - position;
    }

    /** Why a Get or FetchOp may not have the bytes that it asks for (10.7.4); null if it may. */
    public @Nullable LoggedError checkRange(Bytes header, long size) {
        return checkRange(BUFX.read(header), OFFSET.read(header), size);
    }

    /** Why an STU may not go where it says (10.7.2, 10.7.4); null if it may. An empty one goes nowhere. */
    public @Nullable LoggedError checkStu(Bytes header, int size) {
        return checkStu(MX.readInt(header), BUFX.read(header), OFFSET.read(header), size);
    }

    public @Nullable LoggedError checkStu(int itsMx, long atBufx, long atOffset, int size) {
        if (itsMx != mx) {
            return LoggedError.INVALID_MX;
        }
        if (size == 0) {
            return null;
        }
        LoggedError error = checkRange(atBufx, atOffset, size);
        return error == null && atOffset + size > bufferLength() ? LoggedError.OUT_OF_RANGE_BUFX : error;
    }

    private @Nullable LoggedError checkRange(long atBufx, long atOffset, long size) {
        if (atOffset >= bufferLength()) {
            return LoggedError.OVERSIZED_OFFSET;
        }
        return holds(position(atBufx, atOffset), size) ? null : LoggedError.OUT_OF_RANGE_BUFX;
    }

    /** How much of a payload that may end in link padding fits where it is aimed. */
    int unpadded(Bytes header, int size) {
        long position = position(header);
        return holds(position, 0) ? stuLength(position, length, size) : size;
    }

    public long bufferLength() {
        return 1L << bufsize;
    }
}

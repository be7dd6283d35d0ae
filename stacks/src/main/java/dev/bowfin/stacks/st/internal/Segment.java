package dev.bowfin.stacks.st.internal;

import static dev.bowfin.dissectors.st.internal.StFields.CKSUM;
import static dev.bowfin.dissectors.st.internal.StFields.LAST;
import static dev.bowfin.dissectors.st.internal.StFields.STU_NUM;

import dev.bowfin.dissectors.internal.InternetChecksum;
import dev.bowfin.dissectors.st.internal.StChecksum;

/** Follows one Block's Data operations as they come, and checks each segment that comes whole (8.3.2, 8.3.3). */
public final class Segment {
    private int nextStu;
    private int firstStu;
    private long start;
    private long end = -1;
    private long sum;
    private long unpaddedSum;
    private boolean odd;
    private boolean sealed = true;
    private boolean whole = true;
    /** Zero bytes after the latest STU, which may be its own or link padding. */
    private int slack;
    /** How many of those the operation in hand has shown to be data. */
    private int zeros;

    /** What is known after an operation. */
    public enum Verdict {
        /** The segment goes on. */
        OPEN,
        /** A second copy of the open segment's latest operation. */
        COPY,
        GOOD,
        /** Right only if an odd-length STU is not padded before the next header is added. */
        GOOD_UNPADDED,
        BAD,
        /** The Block ends without a checksum. */
        UNCHECKED,
        /** Part of the segment is missing. */
        UNVERIFIABLE;

        public boolean good() {
            return this == GOOD || this == GOOD_UNPADDED;
        }
    }

    /**
     * Takes link padding off the next operation. Ethernet II has no length, so the room in the Block sizes a last STU.
     * Whether an earlier one ends in zeros shows only by where the next one starts.
     *
     * @return how many zero bytes the STU before turns out to end in
     */
    public int unpad(Message data, Exposure exposure) {
        zeros = 0;
        if (slack == 0 && !data.padded()) {
            return 0;
        }
        long position = exposure.position(data.bytes());
        boolean follows = end >= 0 && data.get(STU_NUM) == nextStu;
        if (follows && position > end && position - end <= slack) {
            zeros = (int) (position - end);
            end = position;
            odd ^= zeros % 2 != 0;
        }
        slack = 0;
        if (data.padded()) {
            int room = exposure.unpadded(data.bytes(), data.payloadLength());
            boolean unsure = !data.has(LAST) || (follows && position != end);
            int length = room;
            while (unsure && length > 0 && data.whole() && data.payload().u8(length - 1) == 0) {
                length--;
            }
            slack = room - length;
            data.cut(length);
        }
        return zeros;
    }

    /** @param position where its STU lies; ignored if that is empty */
    public Verdict add(Message data, long position) {
        int stu = data.getInt(STU_NUM);
        int length = data.payloadLength();
        if (!sealed && stu != 0 && stu == nextStu - 1 && !data.has(CKSUM)) {
            return Verdict.COPY;
        }
        boolean inOrder = stu == 0 || (stu == nextStu && (length == 0 || end < 0 || position == end));
        long from = length > 0 || stu == 0 ? position : inOrder ? end : -1;
        if (stu == 0 || sealed || !inOrder) {
            begin(stu, from - zeros);
            whole = inOrder;
        }
        nextStu = stu + 1;
        end = from < 0 ? -1 : from + length;
        start = start < 0 ? from : start;
        whole &= data.whole();
        sealed = data.has(CKSUM);
        if (!sealed && data.has(LAST)) {
            return whole ? Verdict.UNCHECKED : Verdict.UNVERIFIABLE;
        }
        int own = data.sum();
        sum += own;
        unpaddedSum += odd ? InternetChecksum.swap(own) : own;
        boolean shifted = odd;
        odd ^= length % 2 != 0;
        if (!sealed) {
            return whole ? Verdict.OPEN : Verdict.UNVERIFIABLE;
        }
        if (whole && StChecksum.valid(sum)) {
            return Verdict.GOOD;
        }
        if (data.whole() && StChecksum.valid(own)) {
            begin(stu, from);
            return Verdict.GOOD;
        }
        if (!whole) {
            return Verdict.UNVERIFIABLE;
        }
        // A sender computes with Cksum at zero, so the field's own place in the stream does not count.
        int cksum = data.getInt(CKSUM);
        long aligned = shifted ? unpaddedSum + cksum + (~InternetChecksum.swap(cksum) & 0xFFFF) : unpaddedSum;
        return StChecksum.valid(aligned) ? Verdict.GOOD_UNPADDED : Verdict.BAD;
    }

    public int nextStu() {
        return nextStu;
    }

    /** Whether the next STU may skip one number, for a trailer that the trace lacks. */
    public boolean awaitsChecksum() {
        return !sealed;
    }

    /** The STU_num with which the latest operation's segment began. */
    public int firstStu() {
        return firstStu;
    }

    /** Where that segment's bytes start; negative if it has none and its place is unknown. */
    public long start() {
        return start;
    }

    public long end() {
        return end;
    }

    private void begin(int stu, long position) {
        firstStu = stu;
        start = position;
        sum = 0;
        unpaddedSum = 0;
        odd = false;
    }
}

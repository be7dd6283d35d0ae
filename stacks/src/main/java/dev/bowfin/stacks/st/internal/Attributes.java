package dev.bowfin.stacks.st.internal;

import static dev.bowfin.dissectors.st.internal.StFields.BUFSIZE;
import static dev.bowfin.dissectors.st.internal.StFields.CKSUM;
import static dev.bowfin.dissectors.st.internal.StFields.LITTLE_ENDIAN;
import static dev.bowfin.dissectors.st.internal.StFields.MAX_STU;
import static dev.bowfin.dissectors.st.internal.StFields.MEMORY;
import static dev.bowfin.dissectors.st.internal.StFields.OUT_OF_ORDER;
import static dev.bowfin.dissectors.st.internal.StFields.SLOTS;

import dev.bowfin.dissectors.Bytes;

/** What an end declares about itself in Request_Connection or Connection_Answer (5.1.1). Sizes are exponents. */
public record Attributes(
        int slots, int bufsize, int maxStu, boolean outOfOrder, int memory, boolean littleEndian, boolean checksums) {
    public static final int PUT_AND_GET = 1;
    public static final int WITH_FETCH_OP = 3;

    public static Attributes read(Bytes header) {
        return new Attributes(
                SLOTS.readInt(header),
                (int) Math.min(BUFSIZE.read(header), Integer.MAX_VALUE),
                (int) Math.min(MAX_STU.read(header), Integer.MAX_VALUE),
                OUT_OF_ORDER.isSet(header),
                MEMORY.readInt(header),
                LITTLE_ENDIAN.isSet(header),
                CKSUM.isSet(header));
    }

    public void write(Bytes header) {
        SLOTS.write(header, slots);
        BUFSIZE.write(header, bufsize);
        MAX_STU.write(header, maxStu);
        OUT_OF_ORDER.write(header, outOfOrder);
        MEMORY.write(header, memory);
        LITTLE_ENDIAN.write(header, littleEndian);
    }

    public boolean legalBufsize() {
        return bufsize >= Rules.LEAST_EXPONENT && bufsize <= Rules.LARGEST_BUFSIZE;
    }

    /** 5.2.3 and 5.2.4. */
    public boolean legalSizes() {
        return legalBufsize() && maxStu >= Rules.LEAST_EXPONENT && maxStu <= bufsize;
    }

    public boolean admitsStu(int length) {
        return length <= 1L << maxStu;
    }

    public boolean hasMemory() {
        return (memory & PUT_AND_GET) != 0;
    }

    public boolean hasFetchOp() {
        return memory == WITH_FETCH_OP;
    }
}

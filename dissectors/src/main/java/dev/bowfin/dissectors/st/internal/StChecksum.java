package dev.bowfin.dissectors.st.internal;

import static dev.bowfin.dissectors.st.internal.StFields.CKSUM;
import static dev.bowfin.dissectors.st.internal.StFields.STU_NUM;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.InternetChecksum;

/** The checksum of 8.3. Each operation of a segment is padded to an even length on its own. */
public final class StChecksum {
    /** Values of a checksum status field. */
    public static final int BAD = 0;

    public static final int GOOD = 1;
    public static final int UNVERIFIED = 2;
    public static final int NOT_PRESENT = 3;

    private StChecksum() {}

    /** What an operation adds to the sum of its segment. */
    public static int sum(Bytes operation) {
        return InternetChecksum.sum(operation, 0, operation.length());
    }

    /** Whether a sum that includes the Cksum field is right (8.3.3). */
    public static boolean valid(long sum) {
        return InternetChecksum.fold(sum) == InternetChecksum.VALID;
    }

    /**
     * Ends a segment at an operation whose Cksum is still zero.
     *
     * @param earlier the sum of the segment's earlier operations; 0 for a Control operation
     */
    public static void seal(Bytes operation, long earlier) {
        int checksum = InternetChecksum.complement(earlier + sum(operation));
        CKSUM.write(operation, checksum == 0 ? 0xFFFF : checksum);
    }

    /** What a whole operation shows on its own. Data after a Block's first may end a segment that began earlier. */
    public static int status(Bytes operation) {
        if (!CKSUM.isSet(operation)) {
            return NOT_PRESENT;
        }
        if (valid(sum(operation))) {
            return GOOD;
        }
        return Operation.of(operation) == Operation.DATA && STU_NUM.isSet(operation) ? UNVERIFIED : BAD;
    }
}

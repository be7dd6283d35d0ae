package dev.bowfin.stacks.st.internal.engine;

import static dev.bowfin.dissectors.st.internal.StFields.BUFX;
import static dev.bowfin.dissectors.st.internal.StFields.B_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.MX;
import static dev.bowfin.dissectors.st.internal.StFields.OFFSET;
import static dev.bowfin.dissectors.st.internal.StFields.STU_NUM;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.stacks.st.internal.Message;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Digests of a Transfer's latest sound STUs, which show when one comes again with other bytes (9.2). */
final class RecentStus {
    private static final int KEPT = 256;

    /** Keeps the STUs of neighbouring Blocks out of each other's slots. */
    private static final int BLOCK_STRIDE = 17;

    private final @Nullable Stu[] slots = new Stu[KEPT];
    private final long[] digests = new long[KEPT];
    private final CRC32C digest = new CRC32C();

    private record Stu(long block, long number, long mx, long bufx, long offset, int length) {}

    /** Takes Data for an unfinished Block, and returns whether it differs from an earlier copy. */
    boolean contradicts(Message data) {
        if (!data.provenSound() || data.padded()) {
            return false;
        }
        Bytes payload = data.payload();
        Stu stu = new Stu(
                data.get(B_NUM), data.get(STU_NUM), data.get(MX), data.get(BUFX), data.get(OFFSET), payload.length());
        digest.reset();
        digest.update(payload.array(), payload.offset(), payload.length());
        int slot = (int) ((stu.block * BLOCK_STRIDE + stu.number) % KEPT);
        boolean differs = stu.equals(slots[slot]) && digests[slot] != digest.getValue();
        slots[slot] = stu;
        digests[slot] = digest.getValue();
        return differs;
    }
}

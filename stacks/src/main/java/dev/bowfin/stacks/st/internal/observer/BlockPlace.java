package dev.bowfin.stacks.st.internal.observer;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.st.internal.Exposure;
import dev.bowfin.stacks.st.internal.LoggedError;
import dev.bowfin.stacks.st.internal.StFindings;
import org.jspecify.annotations.Nullable;

/** Where in its receiver's buffers an observed Block lies: as it was exposed, or else as its first STU shows. */
final class BlockPlace {
    private final ObservedEnd source;
    private @Nullable Exposure exposure;

    /** Where it was exposed before, which Data on its way may still aim at. */
    private @Nullable Exposure replaced;

    BlockPlace(ObservedEnd source) {
        this.source = source;
    }

    @Nullable
    Exposure exposure() {
        return exposure;
    }

    boolean moved() {
        return replaced != null;
    }

    /** Takes an exposure, and returns whether an earlier one named another place. */
    boolean aim(Exposure target) {
        boolean moves = exposure != null
                && (exposure.mx() != target.mx()
                        || exposure.bufx() != target.bufx()
                        || exposure.offset() != target.offset());
        replaced = moves ? exposure : replaced;
        exposure = target;
        return moves;
    }

    /** Takes an STU for the Block's first. */
    void startAt(Stu stu, long limit) {
        aim(new Exposure(stu.mx, stu.bufx, stu.offset, limit, source.peer().workingBufsize()));
    }

    /** The exposure that an STU is meant for; null if the trace does not tell where it lies in any. */
    @Nullable
    Exposure target(Stu stu) {
        if (exposure == null) {
            return null;
        }
        int bufsize = source.peer().workingBufsize();
        exposure = exposure.withBufsize(bufsize);
        Exposure target = exposure;
        if (replaced != null && !admits(target, stu) && replaced.mx() == stu.mx) {
            replaced = replaced.withBufsize(bufsize);
            target = replaced;
        }
        return source.peer().bufsize == 0 && stu.bufx != target.bufx() ? null : target;
    }

    /** Where an STU starts in the Block; negative if that is not known, or not in the Block. */
    long position(Stu stu) {
        Exposure target = target(stu);
        return target != null && admits(target, stu) ? target.position(stu.bufx, stu.offset) : -1;
    }

    /** Words an error that {@link Exposure} found in an STU. */
    static String describe(LoggedError error, Exposure exposure, Stu stu) {
        return error == LoggedError.INVALID_MX
                ? "Data carries Mx " + stu.mx + " where Mx " + exposure.mx() + " was assigned"
                : describe(error, exposure, Operation.DATA, stu.bufx, stu.offset, stu.least);
    }

    static String describe(
            LoggedError error, Exposure exposure, Operation operation, long bufx, long offset, long size) {
        String what = operation + " for " + Text.count(size, "byte") + " at Bufx " + bufx + ", Offset " + offset;
        if (error == LoggedError.OVERSIZED_OFFSET) {
            return what + " starts outside a buffer of 2^" + exposure.bufsize() + " bytes";
        }
        return exposure.holds(exposure.position(bufx, offset), size)
                ? what + " crosses the end of a buffer of 2^" + exposure.bufsize() + " bytes"
                : what + " is not within the " + Text.count(exposure.length(), "byte") + " exposed at Bufx "
                        + exposure.bufx() + ", Offset " + exposure.offset();
    }

    static FindingType finding(LoggedError error) {
        return switch (error) {
            case INVALID_MX -> StFindings.INVALID_MX;
            case OVERSIZED_OFFSET -> StFindings.OVERSIZED_OFFSET;
            default -> StFindings.OUT_OF_RANGE_BUFX;
        };
    }

    private static boolean admits(Exposure target, Stu stu) {
        return target.mx() == stu.mx && target.holds(target.position(stu.bufx, stu.offset), 0);
    }
}

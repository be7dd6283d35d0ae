package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.BUFX;
import static dev.bowfin.dissectors.st.internal.StFields.MX;
import static dev.bowfin.dissectors.st.internal.StFields.NONE;
import static dev.bowfin.dissectors.st.internal.StFields.OFFSET;
import static dev.bowfin.dissectors.st.internal.StFields.STU_NUM;

import dev.bowfin.stacks.st.internal.Exposure;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.Segment;
import org.jspecify.annotations.Nullable;

/** Where in its receiver's buffers an observed Block lies: as it was exposed, or else as its own STUs show. */
final class BlockPlace {
    private final ObservedEnd source;
    private final Segment segment;
    private @Nullable Exposure exposure;
    /** Where it was exposed before, which Data on its way may still aim at. */
    private @Nullable Exposure replaced;

    BlockPlace(ObservedEnd source, Segment segment) {
        this.source = source;
        this.segment = segment;
    }

    @Nullable
    Exposure exposure() {
        return exposure;
    }

    boolean hasMx(long mx) {
        return exposure != null && exposure.mx() == mx;
    }

    void aim(Exposure target) {
        exposure = target;
    }

    /** Takes a repeated exposure, and returns whether it names another place. */
    boolean move(Exposure target) {
        boolean moves = exposure != null
                && (exposure.mx() != target.mx()
                        || exposure.bufx() != target.bufx()
                        || exposure.offset() != target.offset());
        if (moves) {
            replaced = exposure;
            exposure = target;
        }
        return moves;
    }

    /** Where the Data in hand may go; null if the trace does not tell. */
    @Nullable
    Exposure target(Message data, long limit) {
        ObservedEnd destination = source.peer();
        if (exposure == null && !data.has(STU_NUM)) {
            exposure = Exposure.read(
                    data.bytes(), Math.min(limit, 1L << Rules.LARGEST_BLOCKSIZE), destination.workingBufsize());
        }
        Exposure target =
                replaced != null && replaced.mx() == data.get(MX) && !hasMx(replaced.mx()) ? replaced : exposure;
        if (target == null) {
            return null;
        }
        if (replaced != null && target.checkStu(data.bytes(), data.payloadLength()) != null) {
            return replaced;
        }
        if (destination.bufsize == 0 && data.get(BUFX) != target.bufx() && !learnBufsize(data, target)) {
            return null;
        }
        if (target.bufsize() != destination.workingBufsize()) {
            target = new Exposure(
                    target.mx(), target.bufx(), target.offset(), target.length(), destination.workingBufsize());
            exposure = target;
        }
        return target;
    }

    /** With the set-up missing, the first step from one buffer to the next shows their size. */
    private boolean learnBufsize(Message data, Exposure target) {
        long filled = target.offset() + segment.end();
        boolean next = data.has(STU_NUM)
                && data.get(STU_NUM) == segment.nextStu()
                && segment.end() > 0
                && data.get(BUFX) == ((target.bufx() + 1) & NONE)
                && !data.has(OFFSET);
        if (next
                && Long.bitCount(filled) == 1
                && filled >= 1 << Rules.LEAST_EXPONENT
                && ObservedBlock.credible(data, source)) {
            source.peer().bufsize = Long.numberOfTrailingZeros(filled);
        }
        return source.peer().bufsize != 0;
    }
}

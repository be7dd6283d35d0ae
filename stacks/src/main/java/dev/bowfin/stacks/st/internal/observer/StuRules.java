package dev.bowfin.stacks.st.internal.observer;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.observe.Claim;
import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.st.internal.Exposure;
import dev.bowfin.stacks.st.internal.LoggedError;
import dev.bowfin.stacks.st.internal.StFindings;
import org.jspecify.annotations.Nullable;

/** Checks each STU of a Block against its exposure and its neighbours (6.2.7, 6.2.8). */
final class StuRules {
    private final ObservedBlock block;
    private final ObservedEnd source;

    /** The STU that was judged last. */
    private @Nullable Stu previous;

    private @Nullable Claim lacksLast;
    private boolean sawLast;

    StuRules(ObservedBlock block, ObservedEnd source) {
        this.block = block;
        this.source = source;
    }

    @Nullable
    Stu previous() {
        return previous;
    }

    /** Its receiver still wants it, so an operation may have been lost. */
    void askedAgain() {
        withdrawLacksLast();
    }

    /** Returns whether its receiver would take an STU that is aimed at an exposure. */
    boolean checkPlace(Stu stu, Exposure target, int exposedIn) {
        LoggedError error = target.checkStu(stu.mx, stu.bufx, stu.offset, stu.least);
        if (error == null) {
            return true;
        }
        boolean certain = error == LoggedError.INVALID_MX || source.peer().declaredBufsize();
        if (exposedIn == 0 || !certain) {
            block.owner.flaw("An STU does not fit the Block that it names");
        } else if (!stu.prompt || (block.traffic.retried() && source.connection.mayReorderBlocks())) {
            suspectMove(stu, BlockPlace.finding(error), BlockPlace.describe(error, target, stu), exposedIn);
        } else {
            blame(stu, BlockPlace.finding(error), BlockPlace.describe(error, target, stu), exposedIn);
        }
        source.discarded(stu.frame);
        return false;
    }

    /** Takes an STU that has its position, and returns whether its bytes can belong there. */
    boolean checkOrder(Stu stu, int exposedIn) {
        Stu before = previous;
        previous = stu;
        checkLast(stu);
        if (stu.size > 0 && (stu.number == 0) != (stu.position == 0)) {
            source.stus.recur();
            blame(
                    stu,
                    StFindings.ALIAS_STU_NUM,
                    stu.number == 0
                            ? "STU_num is 0 at byte " + stu.position + " of Block " + block.index
                            : "STU " + stu.number + " starts where its Block starts",
                    exposedIn,
                    before == null ? 0 : before.frame);
            source.discarded(stu.frame);
            return false;
        }
        // Two tries may be cut into different STUs.
        if (before == null || !stu.prompt || block.traffic.retried() || !before.sized() || before.position < 0) {
            return true;
        }
        boolean adjoins = stu.position == before.end();
        if (stu.number != before.number + 1) {
            boolean trailerBetween = stu.number == before.number + 2 && !before.sealed() && source.mayChecksum();
            if (adjoins && stu.least > 0 && stu.number > 0 && before.size > 0 && !trailerBetween) {
                source.stus.recur();
                String text = "STU " + stu.number + " starts where STU " + before.number + " ends";
                blame(stu, StFindings.ALIAS_STU_NUM, text, before.frame);
            }
        } else if (before.last && before.proof == Stu.Proof.SOUND) {
            blame(stu, StFindings.WRONG_LAST, "STU " + stu.number + " follows the one that had Last", before.frame);
        } else if (!adjoins && stu.least > 0 && before.size > 0 && before.proof == Stu.Proof.SOUND) {
            long distance = stu.position - before.end();
            blame(
                    stu,
                    StFindings.STU_NOT_ADJACENT,
                    "STU " + stu.number + " starts " + Text.count(Math.abs(distance), "byte")
                            + (distance < 0 ? " before" : " after") + " the end of STU " + before.number,
                    before.frame);
            block.owner.flaw("Two of its STUs that follow each other do not adjoin");
            source.discarded(stu.frame);
        }
        return true;
    }

    /** Names the sender only where a checksum shows that the header is as it was sent. */
    void blame(Stu stu, FindingType type, String text, int... evidence) {
        if (stu.proof != Stu.Proof.DAMAGED && !block.owner.lenient()) {
            source.connection.scene.recorder.report(
                    stu.frame, type, stu.proof == Stu.Proof.SOUND ? source.role : null, text, evidence);
        }
    }

    /** The capture may have missed a second exposure, in another place. */
    private void suspectMove(Stu stu, FindingType type, String text, int exposedIn) {
        if (stu.proof == Stu.Proof.SOUND && !block.owner.lenient()) {
            Suspicions.Weight weight = block.traffic.retried() ? Suspicions.Weight.WEAK : Suspicions.Weight.STRONG;
            source.suspect(weight, stu.frame, type, text, source.peer(), exposedIn);
        }
    }

    /** An empty operation with Last may still follow an STU that fills the Block. */
    private void checkLast(Stu stu) {
        sawLast |= stu.last;
        source.sendsEmpty |= stu.least == 0;
        if (stu.last) {
            withdrawLacksLast();
        } else if (stu.end() == block.limit()
                && !sawLast
                && lacksLast == null
                && !source.sendsEmpty
                && stu.proof == Stu.Proof.SOUND
                && (stu.sealed() || !source.mayChecksum())
                && !block.owner.lenient()) {
            lacksLast = source.suspect(
                    Suspicions.Weight.STRONG_ONCE_HEARD,
                    stu.frame,
                    StFindings.WRONG_LAST,
                    "STU " + stu.number + " fills Block " + block.index + ", and no operation of it has Last",
                    source,
                    stu.frame);
        }
    }

    private void withdrawLacksLast() {
        if (lacksLast != null) {
            lacksLast.withdraw();
        }
    }
}

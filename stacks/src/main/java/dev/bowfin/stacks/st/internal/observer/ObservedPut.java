package dev.bowfin.stacks.st.internal.observer;

import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.observe.PayloadLog;
import dev.bowfin.stacks.st.internal.Exposure;
import dev.bowfin.stacks.st.internal.LoggedError;
import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.StFindings;
import dev.bowfin.stacks.st.internal.StVariables;
import org.jspecify.annotations.Nullable;

/** One Put in a trace (6.1.4.2). Its payload counts from its first STU, whose place only that STU tells. */
final class ObservedPut implements ObservedBlock.Owner {
    final ObservedBlock block;

    private final ObservedRegion region;
    private final ObservedEnd source;
    private final PayloadLog payload;
    private @Nullable String flaw;
    private boolean confirmed;

    ObservedPut(ObservedRegion region, long index) {
        this.region = region;
        this.source = region.initiator;
        this.block =
                new ObservedBlock(this, source, region.part.part(StVariables.PUT, Rules.blockNumber(index)), index);
        this.payload = block.part.payload("put", source.role);
        block.place(payload, 0);
        judge();
    }

    /** The response in hand confirms it. Returns whether the capture must have missed some of it. */
    boolean confirm() {
        confirmed = true;
        boolean missed = block.confirm();
        judge();
        return missed;
    }

    void conclude() {
        block.flush();
        if (block.place.exposure() == null && block.bytes().end() > 0) {
            payload.startMissed();
        }
        judge();
    }

    void judge() {
        payload.unfinished(!block.complete());
        payload.expect(Math.max(0, block.end()));
        if (region.inDoubt()) {
            payload.doubt("The trace lacks its region's Memory_Region_Available, so it may be a Block of a Write");
        } else if (confirmed && !block.complete()) {
            payload.doubt("Its receiver confirmed it, but the trace lacks part of it");
        } else {
            payload.doubt(flaw);
        }
        if (region.stoppedIn != 0 || source.connection.leaving()) {
            payload.aborted();
        }
    }

    @Override
    public void flaw(String reason) {
        flaw = flaw != null ? flaw : reason;
        judge();
    }

    @Override
    public void damaged() {
        payload.damaged(true);
    }

    @Override
    public void changed(ObservedBlock changed, boolean completed) {
        if (completed) {
            region.completed(block.index);
        }
        judge();
    }

    @Override
    public boolean admits(ObservedBlock ignored, Stu stu) {
        if (stu.proof == Stu.Proof.SOUND) {
            region.checkChannel(source, stu.frame, Operation.DATA, stu.channel);
        }
        Exposure bounds = region.bounds();
        LoggedError error = bounds == null ? null : bounds.checkStu(stu.mx, stu.bufx, stu.offset, stu.least);
        if (bounds != null && error != null) {
            block.rules.blame(
                    stu, BlockPlace.finding(error), BlockPlace.describe(error, bounds, stu), region.availableIn());
            source.discarded(stu.frame);
            flaw("Some of its Data lies outside its region");
            return false;
        }
        Exposure start = block.place.exposure();
        if (stu.number == 0
                && start != null
                && (start.bufx() != stu.bufx || start.offset() != stu.offset)
                && block.complete()) {
            block.rules.blame(
                    stu,
                    StFindings.ALIAS_PUT,
                    "B_num " + block.index + " is used for a second Put, at another place",
                    block.lastIn());
            return false;
        }
        if (stu.number == 0 && start == null && bounds != null && region.scene.recorder.detailed()) {
            block.part.note("at byte " + bounds.position(stu.bufx, stu.offset) + " of the region");
        }
        if (bounds != null && !stu.sized()) {
            stu.size = (int)
                    Math.max(stu.least, Math.min(stu.size, bounds.length() - bounds.position(stu.bufx, stu.offset)));
        }
        return true;
    }

    @Override
    public boolean differs(ObservedBlock ignored, Stu stu, int original) {
        flaw("A second Put has the same B_num and other bytes");
        block.rules.blame(
                stu,
                StFindings.ALIAS_PUT,
                "B_num " + block.index + " is used for a second Put, with other bytes",
                original);
        return true;
    }

    @Override
    public boolean running() {
        return region.stoppedIn == 0;
    }

    @Override
    public boolean lenient() {
        return region.inDoubt();
    }

    @Override
    public void forget(ObservedBlock forgotten) {
        conclude();
        region.forget(this);
    }
}

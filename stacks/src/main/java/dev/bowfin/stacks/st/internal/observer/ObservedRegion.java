package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.B_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.FUNCTION;
import static dev.bowfin.dissectors.st.internal.StFields.F_ID;
import static dev.bowfin.dissectors.st.internal.StFields.OFFSET;
import static dev.bowfin.dissectors.st.internal.StFields.S_ID;

import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.observe.PayloadLog;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.st.internal.Exposure;
import dev.bowfin.stacks.st.internal.Extent;
import dev.bowfin.stacks.st.internal.LoggedError;
import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.StFindings;
import dev.bowfin.stacks.st.internal.StVariables;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import org.jspecify.annotations.Nullable;

/** A persistent memory region in a trace, with its Puts; it starts its Gets and FetchOps too (6.1.4). */
final class ObservedRegion extends ObservedSequence {
    /** Negative if the request was not seen. */
    private final long length;

    private final Long2ObjectOpenHashMap<Put> puts = new Long2ObjectOpenHashMap<>(2);
    private final BlockNumbers whole = new BlockNumbers();
    private @Nullable Exposure exposure;
    private int availableIn;
    private long nextPut;

    ObservedRegion(ObservedEnd initiator, long id, long length) {
        super(initiator, IdSeries.Kind.I_ID, initiator.connection.log.part(StVariables.REGION, id));
        this.length = length;
        part.range(-1, length);
    }

    @Override
    String noun() {
        return "region";
    }

    @Override
    int ownSuitability(ObservedEnd sender) {
        return switch (message.operation()) {
            case MEMORY_REGION_AVAILABLE -> sender == initiator ? 0 : CERTAIN;
            case GET, FETCH_OP, FETCH_OP_COMPLETE -> sender == initiator ? CERTAIN : 0;
            case DATA -> sender != initiator ? 0 : byPlace(exposure, true);
            default -> 0;
        };
    }

    @Override
    void takeOwn(ObservedEnd sender) {
        switch (message.operation()) {
            case MEMORY_REGION_AVAILABLE -> takeAvailable(sender);
            case DATA -> takePut();
            case GET -> takeAccess(IdSeries.Kind.GET_ID);
            case FETCH_OP -> takeAccess(IdSeries.Kind.FETCH_ID);
            case FETCH_OP_COMPLETE -> {
                if (initiator.sequence(IdSeries.Kind.FETCH_ID, message.get(F_ID)) instanceof ObservedAccess access) {
                    access.takeComplete();
                }
            }
            default -> {
                Put put = puts.get(Rules.blockIndex(message.get(B_NUM), nextPut));
                if (put != null) {
                    scene.step().partOf(put.block.part);
                    if (message.operation() == Operation.REQUEST_STATE_RESPONSE) {
                        put.block.acknowledge();
                    }
                }
            }
        }
    }

    private void takeAvailable(ObservedEnd responder) {
        request.answer();
        if (availableIn != 0) {
            scene.step().repeats(availableIn);
            return;
        }
        availableIn = scene.frame();
        learnSenderId(responder);
        exposure = Exposure.read(message.bytes(), length < 0 ? Long.MAX_VALUE : length, responder.workingBufsize());
        if (stoppedIn == 0) {
            part.state("available")
                    .note("Mx " + exposure.mx() + ", Bufx " + exposure.bufx() + ", Offset " + exposure.offset());
        }
    }

    private void takePut() {
        scene.step().annotate(StVariables.SEQUENCE, "put");
        long index = Rules.blockIndex(message.get(B_NUM), nextPut);
        Put put = puts.get(index);
        if (index < 0) {
            scene.report(StFindings.OUT_OF_RANGE_B_NUM, "A Put has the reserved B_num");
        } else if (put != null) {
            put.block.takeData();
        } else if (whole.has(index)) {
            ObservedBlock.takeForgotten(scene);
        } else if (ObservedBlock.credible(message, initiator)) {
            if (index != nextPut && request.first() != 0) {
                boolean strict = initiator.connection.inOrderOnly();
                scene.report(
                        strict ? StFindings.OUT_OF_ORDER_B_NUM : StFindings.ALIAS_PUT.as(Severity.NOTE),
                        Scene.outOfTurn("Put", index, nextPut));
            }
            nextPut = Math.max(nextPut, index + 1);
            initiator.series(IdSeries.Kind.PUT).tally(scene.frame(), scene.time());
            put = new Put(index);
            puts.put(index, put);
            scene.blocks.add(put.block);
            put.block.takeData();
        }
    }

    private void takeAccess(IdSeries.Kind kind) {
        long id = message.get(S_ID);
        ObservedSequence before = initiator.sequence(kind, id);
        if (before != null && scene.repeats(before.request.first())) {
            before.requestedAgain();
            return;
        }
        // Table 3 asks only that the identifier rises within each region.
        boolean sameRegion = before instanceof ObservedAccess access && access.region == this;
        scene.audit.newId(initiator, kind, id, before, !sameRegion);
        Exposure target = Exposure.forAnswer(message.bytes(), initiator.workingBufsize());
        boolean placed = exposure != null && initiator.peer().bufsize == exposure.bufsize();
        LoggedError error = exposure != null && placed ? exposure.checkRange(message.bytes(), target.length()) : null;
        if (error != null && exposure != null) {
            scene.reportMisplaced(error, exposure, (int) target.length(), availableIn);
        }
        if (kind == IdSeries.Kind.FETCH_ID && !Rules.soundFetchOp(message.bytes())) {
            scene.report(
                    StFindings.BAD_FETCH_OP,
                    "FetchOp has function " + message.get(FUNCTION) + " and Offset " + message.get(OFFSET)
                            + "; it needs 1 to 3, and a multiple of 8");
        }
        long position = exposure != null && placed && error == null ? exposure.position(message.bytes()) : -1;
        ObservedAccess access = new ObservedAccess(this, kind, target, position);
        scene.sequences.add(access).name(initiator, id);
        access.touch();
        access.request.request();
    }

    /** One Put. Its payload counts from its first STU, whose place only that STU tells. */
    private final class Put implements ObservedBlock.Owner {
        final ObservedBlock block;
        final PayloadLog payload;

        Put(long index) {
            block = new ObservedBlock(
                    this, initiator, part.part(StVariables.PUT, Rules.blockNumber(index)), index, Extent.ANY);
            payload = block.part.payload("put", initiator.role);
            payload.unfinished(true);
            if (exposure != null && initiator.peer().bufsize != 0) {
                block.aim(exposure, availableIn);
            }
        }

        @Override
        public void started(ObservedBlock started) {
            started.place(payload, 0);
            if (started.exposedIn() != 0 && scene.recorder.detailed()) {
                started.part.note("at byte " + started.start() + " of the region");
            }
        }

        @Override
        public void completed(ObservedBlock completed) {
            whole.add(completed.index);
            payload.unfinished(false);
        }

        @Override
        public void forget(ObservedBlock forgotten) {
            puts.remove(forgotten.index, this);
        }

        @Override
        public PayloadLog shelter(ObservedBlock homeless) {
            return payload;
        }

        @Override
        public void differs(Scene scene, int original) {
            scene.report(
                    StFindings.ALIAS_PUT,
                    "B_num " + block.index + " is used for a second Put, with other bytes",
                    original);
        }
    }
}

package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.B_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.B_SEQ;
import static dev.bowfin.dissectors.st.internal.StFields.D_ID;
import static dev.bowfin.dissectors.st.internal.StFields.MX;
import static dev.bowfin.dissectors.st.internal.StFields.NONE;
import static dev.bowfin.dissectors.st.internal.StFields.STU_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.S_ID;
import static dev.bowfin.dissectors.st.internal.StFields.T_LEN;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.observe.PayloadLog;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.observe.Traffic;
import dev.bowfin.stacks.st.internal.Exposure;
import dev.bowfin.stacks.st.internal.Extent;
import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.StFindings;
import dev.bowfin.stacks.st.internal.StVariables;
import dev.bowfin.stacks.st.internal.Tiling;
import org.jspecify.annotations.Nullable;

/** A Write or Read in a trace (6.1.2, 6.1.3). Its Blocks may travel on any path, so a striped one is still one. */
final class ObservedTransfer extends ObservedSequence implements ObservedBlock.Owner {
    /** For graphs, a Transfer takes up no more of its sender's stream than this. */
    private static final long LONGEST_IN_STREAM = 1L << 40;

    private static final long HALF_THE_NUMBERS = 1L << 31;
    /** A request that comes this long after the last Data, in nanoseconds, was not merely overtaken by it. */
    private static final long QUIET = 1_000_000_000;

    final TransferTerms terms;

    private final ObservedEnd source;
    private final ObservedEnd destination;
    private final String kind;

    /** T_len: 0 if unlimited, and negative if the request was not seen. */
    private final long length;

    private final long streamStart;
    private final BlockIndex blocks = new BlockIndex();
    private final BlockNumbers whole = new BlockNumbers();
    private final EarlyData early = new EarlyData(this);
    private @Nullable PayloadLog payload;
    private @Nullable Tiling tiling;

    private long exposed;
    private long outstanding;
    private long latestBegun = -1;
    private boolean complete;
    private boolean confirmed;
    private boolean cutOff;
    private int firstData;
    /** The first Data of the Transfer that had its identifier a moment ago; 0 if there is none. */
    private int rivalData;

    /** A copy of its Request_To_Send that came after it was over. It began a new Transfer if it is answered. */
    private int lateRequest;

    ObservedTransfer(ObservedEnd initiator, long id, boolean read, long length) {
        super(initiator, IdSeries.Kind.I_ID, initiator.connection.log.part(StVariables.TRANSFER, id));
        this.source = read ? initiator.peer() : initiator;
        this.destination = source.peer();
        this.terms = new TransferTerms(destination);
        this.kind = read ? "read" : "write";
        this.length = length;
        this.streamStart = source.streamEnd;
        source.streamEnd += Math.min(Math.max(0, length), LONGEST_IN_STREAM);
        part.range(0, length > 0 ? length : -1)
                .note(length < 0 ? "start not captured" : length == 0 ? "unlimited " + noun() : noun());
    }

    boolean awaitsEcho() {
        return source != initiator && terms.requestFrame() == 0;
    }

    boolean awaitsId(ObservedEnd owner) {
        return owner == source && idAt(owner) == ObservedEnd.UNKNOWN;
    }

    @Override
    String noun() {
        return length < 0 ? "Transfer" : source == initiator ? "Write" : "Read";
    }

    @Override
    void requestedAgain() {
        boolean over = confirmed || (complete && scene.time() - lastTime >= QUIET);
        if (!over || source != initiator) {
            super.requestedAgain();
            return;
        }
        used = true;
        lateRequest = scene.frame();
        scene.report(StFindings.DUPLICATE, "Request_To_Send comes again after its Transfer was over", request.first());
    }

    @Override
    boolean mayBeAnsweredBy(ObservedEnd sender) {
        return sender != initiator || sender == destination;
    }

    @Override
    int ownSuitability(ObservedEnd sender) {
        return switch (message.operation()) {
            case REQUEST_TO_SEND -> sender == source && sender != initiator ? CERTAIN : 0;
            case CLEAR_TO_SEND -> {
                boolean awaited = idAt(sender) == ObservedEnd.UNKNOWN && !message.has(B_NUM);
                yield sender != destination ? 0 : awaited ? CERTAIN : bySenderId(sender);
            }
            case DATA -> {
                ObservedBlock block = blocks.get(index(B_NUM));
                yield sender != source
                        ? 0
                        : block == null ? POSSIBLE : byPlace(block.place.exposure(), !block.complete());
            }
            default -> 0;
        };
    }

    @Override
    void takeOwn(ObservedEnd sender) {
        switch (message.operation()) {
            case DATA -> takeData();
            case CLEAR_TO_SEND -> takeClearToSend();
            case REQUEST_TO_SEND -> takeEcho();
            default -> takeState(sender);
        }
    }

    @Override
    void ended() {
        closeBlocks();
        if (length <= 0 && seamless()) {
            finish();
        } else if (!complete) {
            part.state("ended");
            if (length < 0 && payload != null) {
                payload.unfinished(false);
            }
        }
    }

    @Override
    public void completed(ObservedBlock block) {
        whole.add(block.index);
        if (block.exposedIn() != 0 && stoppedIn == 0) {
            outstanding--;
            destination.blocksExposed--;
        }
        if (length > 0 && tiling != null && whole.inOrder() >= tiling.blocks()) {
            finish();
        }
    }

    @Override
    public void carried(long position, int size) {
        long start = streamStart + Math.min(position, LONGEST_IN_STREAM);
        source.streamEnd = Math.max(source.streamEnd, start + size);
        scene.step().carries(start, size);
    }

    @Override
    public void forget(ObservedBlock block) {
        blocks.remove(block);
        source.forgetLatestBlock();
    }

    /** A Block that is forgotten before anything has shown its place is a payload of its own. */
    @Override
    public @Nullable PayloadLog shelter(ObservedBlock block) {
        return inDoubt() ? null : block.part.payload(kind, source.role);
    }

    @Override
    public boolean followed(ObservedBlock block) {
        return latestBegun > block.index;
    }

    @Override
    void settle() {
        conclude();
        if (tiling == null && !inDoubt() && !blocks.all().isEmpty()) {
            place(smallestTiling());
        }
        if (payload != null && length <= 0 && stoppedIn == 0 && seamless()) {
            payload.unfinished(false);
        }
    }

    /** For a trace with no Clear_To_Send: the smallest Blocks that hold those seen. A first one that is whole may be short. */
    private Tiling smallestTiling() {
        long longest = 1L << Rules.LEAST_EXPONENT;
        long first = 0;
        for (ObservedBlock block : blocks.all()) {
            longest = Math.max(longest, block.reach());
            first = block.index == 0 && block.complete() ? block.reach() : first;
        }
        return new Tiling(Math.max(0, length), Long.SIZE - Long.numberOfLeadingZeros(longest - 1), -first);
    }

    /** No frame can lead to its Blocks any more, so those with nothing to settle need not wait their turn. */
    @Override
    void forget() {
        super.forget();
        for (ObservedBlock block : blocks.all()) {
            if (block.settled()) {
                scene.blocks.remove(block);
            }
        }
    }

    @Override
    void accuse() {
        super.accuse();
        early.accuse();
    }

    @Override
    void conclude() {
        super.conclude();
        if (!complete && length <= 0 && stoppedIn != 0 && tiling != null && seamless()) {
            // End overtook some of the Data.
            finish();
        }
        boolean over = stoppedIn != 0 || initiator.connection.leaving();
        if (!complete && !cutOff && over && length >= 0 && request.first() != 0 && tiling != null) {
            cutOff = true;
            part.state(stoppedIn != 0 ? "ended" : "cut off");
            scene.recorder.report(
                    stoppedIn != 0 ? stoppedIn : firstFrame,
                    StFindings.INCOMPLETE,
                    "The " + noun() + " stops with Block " + whole.inOrder() + " not whole in the trace",
                    firstFrame);
        }
    }

    private void takeEcho() {
        request.answer();
        if (terms.requestFrame() != 0) {
            scene.step().repeats(terms.requestFrame());
            return;
        }
        learnSenderId(source);
        terms.takeRequest();
        if (Rules.length(message.bytes()) != length) {
            scene.report(
                    StFindings.WRONG_T_LEN,
                    "Request_To_Send has T_len " + Long.toUnsignedString(message.get(T_LEN)) + " where " + length
                            + " was asked for",
                    request.first());
        }
    }

    private void takeClearToSend() {
        scene.step().traffic(Traffic.DATA);
        long known = idAt(destination);
        boolean renamed = known != ObservedEnd.UNKNOWN && known != message.get(S_ID);
        if (source == initiator && (renamed || (lateRequest != 0 && !message.has(B_NUM)))) {
            restart();
            return;
        }
        learnSenderId(destination);
        Tiling agreed = terms.agree(Math.max(0, length));
        if (agreed == null) {
            return;
        }
        if (tiling == null) {
            begin(agreed);
        }
        long index = index(B_NUM);
        if (!agreed.has(index)) {
            scene.report(
                    StFindings.OUT_OF_RANGE_B_NUM,
                    "Clear_To_Send exposes Block " + message.get(B_NUM) + " of a Transfer that has "
                            + Text.count(agreed.blocks(), "Block"),
                    firstFrame);
            return;
        }
        if (length >= 0 && index - whole.inOrder() >= HALF_THE_NUMBERS) {
            scene.report(
                    StFindings.ALIAS_B_NUM,
                    "Block " + index + " is exposed while Block " + whole.inOrder() + " is outstanding",
                    terms.tilingFrame());
            return;
        }
        early.exposed(index);
        exposed = Math.max(exposed, index + 1);
        ObservedBlock block = blocks.get(index);
        if (block == null && whole.has(index)) {
            return;
        }
        block = block != null ? block : newBlock(index);
        if (block.expose(Exposure.read(message.bytes(), agreed.length(index), destination.workingBufsize()))) {
            countExposed(block);
        }
        scene.step()
                .permits(streamStart
                        + Math.min(LONGEST_IN_STREAM, agreed.start(exposed - 1) + agreed.length(exposed - 1)));
    }

    /** The Clear_To_Send in hand shows that what looked like a repeated request began a second Transfer. */
    private void restart() {
        scene.audit.newId(source, IdSeries.Kind.I_ID, message.get(D_ID), this, true);
        if (idAt(destination) == message.get(S_ID)) {
            scene.audit.newId(destination, IdSeries.Kind.R_ID, message.get(S_ID), this, true);
        }
        ObservedTransfer next = new ObservedTransfer(source, message.get(D_ID), false, length);
        scene.sequences.add(next).name(source, message.get(D_ID));
        if (lateRequest != 0) {
            scene.recorder.place(lateRequest, next.part);
        }
        next.rivalData = scene.audit.withinLifetime(lastTime) ? firstData : 0;
        next.take(destination);
        scene.step().answers(lateRequest);
    }

    private void countExposed(ObservedBlock block) {
        destination.series(IdSeries.Kind.BLOCK).tally(scene.frame(), scene.time());
        if (block.complete() || stoppedIn != 0) {
            return;
        }
        destination.blocksExposed++;
        terms.checkWindow(++outstanding);
    }

    private void begin(Tiling agreed) {
        tiling = agreed;
        if (source == initiator) {
            request.answer();
        } else {
            scene.step().answers(terms.requestFrame());
        }
        if (stoppedIn == 0) {
            part.state("active");
        }
        if (!inDoubt()) {
            place(agreed);
        }
    }

    private void place(Tiling by) {
        PayloadLog log = payload();
        for (ObservedBlock block : blocks.all()) {
            if (by.has(block.index)) {
                block.limit(by.length(block.index));
                block.place(log, by.start(block.index));
            }
        }
    }

    private PayloadLog payload() {
        if (payload == null) {
            payload = part.payload(kind, source.role);
            payload.expect(Math.max(0, length));
            payload.unfinished(length <= 0);
            if (length < 0) {
                payload.startMissed();
            }
        }
        return payload;
    }

    private void takeData() {
        scene.step().annotate(StVariables.SEQUENCE, kind);
        long index = index(B_NUM);
        ObservedBlock block = blocks.get(index);
        if (block == null && whole.has(index)) {
            ObservedBlock.takeForgotten(scene);
            return;
        }
        if (block == null) {
            if (index < 0 || (tiling != null && !tiling.has(index))) {
                scene.report(
                        StFindings.OUT_OF_RANGE_B_NUM,
                        "Data is for Block " + message.get(B_NUM) + ", which this Transfer does not have",
                        firstFrame);
                return;
            }
            if (index >= exposed && request.first() != 0) {
                early.take(index);
            }
            if (!ObservedBlock.credible(message, source)) {
                return;
            }
            block = newBlock(index);
        }
        if (firstData == 0 && index == 0 && !message.has(STU_NUM)) {
            firstData = scene.frame();
            scene.audit.confirmIdReuse(source, rivalData);
        }
        if (!message.has(STU_NUM) && index != latestBegun) {
            if (index != latestBegun + 1 && length >= 0 && initiator.connection.inOrderOnly()) {
                scene.report(StFindings.OUT_OF_ORDER_B_NUM, Scene.outOfTurn("Block", index, latestBegun + 1));
            }
            latestBegun = Math.max(latestBegun, index);
        }
        if (block.place.hasMx(message.get(MX)) && !inDoubt()) {
            source.remember(message, block);
        }
        block.takeData();
    }

    @Override
    public void continued(Scene scene) {
        used = true;
        lastTime = scene.time();
        scene.step().annotate(StVariables.SEQUENCE, kind);
    }

    private ObservedBlock newBlock(long index) {
        ObservedBlock block = new ObservedBlock(
                this,
                source,
                part.part(StVariables.BLOCK, Rules.blockNumber(index)),
                index,
                length > 0 ? Extent.WHOLE : Extent.FROM_START);
        blocks.add(scene.blocks.add(block));
        if (tiling != null) {
            block.limit(tiling.length(index));
            if (!inDoubt()) {
                block.place(payload(), tiling.start(index));
            }
        }
        return block;
    }

    private void takeState(ObservedEnd sender) {
        boolean response = message.operation() == Operation.REQUEST_STATE_RESPONSE;
        if (response && (sender != destination || message.get(S_ID) == NONE)) {
            return;
        }
        long highest = response ? index(B_SEQ) : -1;
        long named = Math.max(highest, index(B_NUM));
        if (response) {
            early.confirmed(named);
        }
        if (tiling == null) {
            return;
        }
        confirmed |= length > 0 && highest + 1 == tiling.blocks();
        if (named >= exposed && request.first() != 0 && (!response || !tiling.has(named))) {
            scene.report(
                    tiling.has(named)
                            ? StFindings.OUT_OF_RANGE_B_NUM.as(Severity.WARNING)
                            : StFindings.OUT_OF_RANGE_B_NUM,
                    message.operation() + " names Block " + named + ", but only " + Text.count(exposed, "Block")
                            + " were exposed",
                    terms.tilingFrame());
        } else if (response && tiling.has(named)) {

            ObservedBlock block = blocks.get(named);
            if (block != null) {
                block.acknowledge();
            }
            scene.step()
                    .received(streamStart
                            + Math.min(
                                    LONGEST_IN_STREAM,
                                    highest < 0 ? 0 : tiling.start(highest) + tiling.length(highest)));
        }
    }

    /** Whether every Block up to the last that has Data is whole. */
    private boolean seamless() {
        return whole.inOrder() == whole.end() && blocks.all().stream().noneMatch(ObservedBlock::partial);
    }

    private void closeBlocks() {
        destination.blocksExposed -= outstanding;
        outstanding = 0;
        blocks.all().forEach(ObservedBlock::close);
    }

    private void finish() {
        complete = true;
        part.state(length < 0 ? "ended" : "complete");
        if (payload != null) {
            payload.unfinished(false);
        }
    }

    private long index(Field number) {
        return Rules.blockIndex(message.get(number), exposed);
    }
}

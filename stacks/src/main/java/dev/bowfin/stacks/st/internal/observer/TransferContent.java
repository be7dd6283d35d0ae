package dev.bowfin.stacks.st.internal.observer;

import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.observe.PayloadLog;
import dev.bowfin.stacks.st.internal.Exposure;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.StFindings;
import dev.bowfin.stacks.st.internal.StVariables;
import dev.bowfin.stacks.st.internal.Tiling;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A Transfer's Blocks, the payload that they make, and what the trace proves about that payload. */
final class TransferContent {
    final BlockIndex blocks = new BlockIndex();
    final BlockNumbers whole = new BlockNumbers();
    final Confirmations confirmed;

    /** T_len: 0 if unlimited, and negative if it is not known. */
    long length;

    /** Whether the trace shows that this is a Transfer, and not Puts or the answer to a Get. */
    boolean recognised;

    /** One past the highest Block that the Source has asked about, or may have in a frame that the trace lacks. */
    long askedAbout;

    private final ObservedTransfer transfer;
    private final ObservedEnd source;
    private final String kind;
    private @Nullable PayloadLog payload;

    /** As the Clear_To_Sends give it or, if the trace has none, as the Blocks suggest. */
    private @Nullable Tiling tiling;

    private boolean guessed;
    private @Nullable String flaw;
    private boolean damaged;

    /** How far the whole Blocks reach, and which of them is the highest. */
    private long reach;

    private long highest = -1;

    /** The lowest Block that Last has ended before its Blocksize, and the frame of that; 0 if there is none. */
    private long shortBlock;

    private int shortIn;
    private @Nullable ObservedEnd ender;
    /** Whether the trace has all of that end's End, and whether an End says that the Transfer was given up. */
    private boolean endSeen;

    private boolean aborted;
    private boolean complete;

    TransferContent(ObservedTransfer transfer, ObservedEnd source, String kind, long length) {
        this.transfer = transfer;
        this.source = source;
        this.kind = kind;
        this.length = length;
        this.recognised = length >= 0;
        this.confirmed = new Confirmations(source.peer());
    }

    boolean complete() {
        return complete;
    }

    /** Takes the tiling of the first Clear_To_Send. */
    void tile(Tiling agreed) {
        recognised = true;
        if (tiling == null) {
            place(agreed);
        } else if (tiling.start(1) != agreed.start(1) || tiling.blocksize() != agreed.blocksize()) {
            flaw("Its Blocks were placed before a Clear_To_Send showed their size");
        }
    }

    ObservedBlock newBlock(long index) {
        ObservedBlock block = new ObservedBlock(
                transfer, source, transfer.part.part(StVariables.BLOCK, Rules.blockNumber(index)), index);
        blocks.add(transfer.scene.blocks.add(block));
        if (tiling != null) {
            place(block, tiling);
        }
        return block;
    }

    void flaw(String reason) {
        if (flaw == null) {
            flaw = reason;
            judge();
        }
    }

    void damaged() {
        damaged = true;
        judge();
    }

    /** A Block's Data has turned out to be no part of it. */
    void disown(ObservedBlock block) {
        if (block.complete()) {
            flaw("A stray Block was taken for one of its own");
        }
        block.disown();
        blocks.remove(block);
        transfer.scene.blocks.remove(block);
        source.sequences.forgetLatestBlock();
    }

    void changed(ObservedBlock block, boolean completed) {
        if (completed) {
            whole.add(block.index, block.index + 1);
        }
        if (tiling == null || !tiling.has(block.index)) {
            return;
        }
        note(block, tiling);
        if (shortIn != 0 || ender != null || (length > 0 && reach >= length)) {
            judge();
        }
    }

    /** The Request_State_Response in hand confirms Blocks up to this one, not all of which the trace has. */
    void confirmedUnseen(long index) {
        if (tiling != null && !guessed && tiling.has(index)) {
            payload().expect(tiling.start(index) + (tiling.unlimited() ? 0 : tiling.length(index)));
        }
        judge();
    }

    /** Takes the End or End_Ack in hand. */
    void ended(ObservedEnd by) {
        Message end = transfer.message;
        ender = ender == null ? by : ender;
        if (end.operation() == Operation.END && end.whole()) {
            endSeen |= by == ender;
            aborted |= Rules.aborts(end);
        }
        blocks.all().forEach(ObservedBlock::close);
        judge();
    }

    /** Gives the Blocks a place if no Clear_To_Send has. */
    void shelter() {
        if (tiling == null && !blocks.isEmpty()) {
            guessed = true;
            place(guessTiling());
        }
    }

    /** Nothing more is to come. */
    void conclude() {
        List<ObservedBlock> all = List.copyOf(blocks.all());
        if (!source.peer().mayChecksum()) {
            all.stream().filter(ObservedBlock::sentSinceAsked).forEach(ObservedBlock::takeUnchecked);
        }
        all.forEach(ObservedBlock::flush);
        shelter();
        if (payload != null && transfer.request.first() == 0 && !whole.has(0) && !startsAtZero()) {
            payload.startMissed();
        }
        judge();
    }

    /** Works out the payload's status from all that is known so far. */
    void judge() {
        if (payload == null) {
            return;
        }
        boolean seamless = whole.inOrder() == highest + 1;
        boolean endsShort = shortIn != 0 && shortBlock == highest;
        boolean ends;
        String doubt = flaw;
        if (length > 0) {
            ends = reach == length;
            if (reach > length || (endsShort && !ends && transfer.terms.tiling() == null)) {
                doubt = "Its Data does not match the T_len of the request that it seems to answer";
            }
        } else if (length < 0) {
            ends = endsShort;
        } else {
            ends = ender != null && endsShort && !aborted;
            if (ender == source && !aborted && !endsShort && !hasPartBlock()) {
                // Only the Destination can tell whether a further Block was sent.
                ends = endSeen && highest >= 0 && confirmed.has(highest) && askedAbout <= highest + 1;
                doubt = ends
                        ? doubt
                        : "The trace cannot rule out that a further Block was sent, or was still to come, at its End";
            }
        }
        if (!ends && doubt == null && askedAbout > highest + 1) {
            doubt = "Its receiver was asked about a Block that the trace lacks in whole or in part";
        }
        if (confirmed.end() > whole.inOrder()) {
            doubt = "Its receiver confirmed Blocks that the trace lacks in whole or in part";
        }
        if (!recognised) {
            doubt = "The trace lacks its request and its Clear_To_Sends, so its Blocks may be separate Puts";
        }
        complete = ends && seamless && doubt == null && !damaged;
        payload.unfinished(!ends);
        payload.doubt(doubt);
        payload.damaged(damaged);
        if (ender != null || (length >= 0 && source.connection.leaving())) {
            payload.aborted();
        }
        if (complete || ender != null) {
            transfer.part.state(complete ? "complete" : "ended");
        }
    }

    private boolean startsAtZero() {
        ObservedBlock first = blocks.get(0);
        return first != null && first.bytes().holds(0, 1);
    }

    /** Whether a Block after the whole ones has begun. */
    private boolean hasPartBlock() {
        return blocks.all().stream().anyMatch(block -> block.index > highest && block.begun());
    }

    /** Only the last Block may be short (6.2.6). */
    private void note(ObservedBlock block, Tiling by) {
        if (block.end() >= 0) {
            payload().expect(by.start(block.index) + block.end());
        }
        if (block.end() >= 0 && block.end() < by.length(block.index) && (shortIn == 0 || block.index < shortBlock)) {
            shortBlock = block.index;
            shortIn = block.lastIn();
        }
        if (block.complete() && block.index > highest) {
            highest = block.index;
            reach = by.start(block.index) + block.reach();
        }
        if (shortIn != 0 && highest > shortBlock && reach > by.start(highest) && flaw == null) {
            flaw = "A Block before its last is short";
            if (!guessed && !transfer.lenient()) {
                source.blame(
                        shortIn,
                        StFindings.SHORT_BLOCK,
                        "Last ends Block " + shortBlock + " early, though Block " + highest + " follows",
                        block.traffic.latestFrame());
            }
        }
    }

    /** The smallest Blocks that hold those seen. A first one that is whole may be short. */
    private Tiling guessTiling() {
        long longest = 1L << Rules.LEAST_EXPONENT;
        long top = -1;
        for (ObservedBlock block : blocks.all()) {
            longest = Math.max(longest, block.reach());
            top = Math.max(top, block.index);
        }
        if (whole.inOrder() < top) {
            flaw = flaw != null ? flaw : "The trace lacks its Clear_To_Sends, which show where its Blocks lie";
        }
        int blocksize = Long.SIZE - Long.numberOfLeadingZeros(longest - 1);
        ObservedBlock first = blocks.get(0);
        Exposure start = first == null ? null : first.place.exposure();
        if (first == null || start == null || !first.complete()) {
            return new Tiling(0, blocksize, first != null && first.traffic.sawLast() ? -first.reach() : 0);
        }
        // A lone Block is short unless it ends where a first Block can (6.2.6).
        boolean full = top > 0 || (start.offset() + first.reach()) % (1L << blocksize) == 0;
        return full ? new Tiling(0, blocksize, -first.reach()) : new Tiling(0, blocksize + 1, 0);
    }

    private void place(Tiling by) {
        tiling = by;
        payload();
        if (blocks.isEmpty()) {
            return;
        }
        List<ObservedBlock> all = new ArrayList<>(blocks.all());
        all.sort(Comparator.comparingLong(block -> block.index));
        for (ObservedBlock block : all) {
            if (by.has(block.index)) {
                place(block, by);
                note(block, by);
            }
        }
        judge();
    }

    private void place(ObservedBlock block, Tiling by) {
        if (by.has(block.index)) {
            block.place(payload(), by.start(block.index));
            block.limit(by.length(block.index), !by.unlimited());
        }
    }

    private PayloadLog payload() {
        if (payload == null) {
            payload = transfer.part.payload(kind, source.role);
            payload.unfinished(true);
        }
        return payload;
    }
}

package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.B_NUM;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.observe.Traffic;
import dev.bowfin.stacks.st.internal.Attributes;
import dev.bowfin.stacks.st.internal.Exposure;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.StFindings;
import dev.bowfin.stacks.st.internal.Tiling;

/** The Clear_To_Sends of one Transfer: which Blocks they expose, in what order, and whether Data follows (6.2.4). */
final class Grants {
    private static final long HALF_THE_NUMBERS = 1L << 31;

    private final ObservedTransfer transfer;
    private final Scene scene;
    private final Message message;
    private final ObservedEnd source;
    private final ObservedEnd destination;

    /** One past the highest Block that has been exposed. */
    private long exposed;

    private long outstanding;
    private boolean closed;
    private boolean accused;

    /** The repeated Clear_To_Send for the lowest missing Block that no Data has followed yet; 0 if there is none. */
    private int repeatedIn;

    private long repeatedBlock;

    Grants(ObservedTransfer transfer) {
        this.transfer = transfer;
        this.scene = transfer.scene;
        this.message = scene.message;
        this.source = transfer.source;
        this.destination = source.peer();
    }

    long exposed() {
        return exposed;
    }

    /** Takes the Clear_To_Send in hand. */
    void take() {
        scene.step().traffic(Traffic.DATA);
        TransferTerms terms = transfer.terms;
        TransferContent content = transfer.content;
        boolean first = terms.tiling() == null;
        Tiling agreed = terms.agree(Math.max(0, content.length), transfer.twinned);
        if (source == transfer.initiator && (first || !transfer.request.answered())) {
            transfer.request.answer();
        }
        if (agreed == null) {
            return;
        }
        if (first) {
            begin(agreed);
        }
        long index = transfer.index(B_NUM);
        if (!admits(agreed, index)) {
            return;
        }
        if (transfer.early != null) {
            transfer.early.exposed(index);
        }
        ObservedBlock block = content.blocks.get(index);
        if (block == null && content.whole.has(index)) {
            return;
        }
        if (block == null) {
            transfer.state.exposed(index);
            block = content.newBlock(index);
        }
        if (block.exposedIn() != 0) {
            takeRepeated(block, agreed);
        }
        if (block.expose(Exposure.read(message.bytes(), agreed.length(index), destination.workingBufsize()))) {
            takeFirst(block);
        }
        exposed = Math.max(exposed, index + 1);
        destination.sequences.latestTarget = transfer;
        scene.step().permits(transfer.inStream(agreed.start(exposed - 1) + agreed.length(exposed - 1)));
    }

    /** Data for a Block has come. */
    void sent(ObservedBlock block) {
        if (repeatedIn != 0 && block.index == repeatedBlock) {
            source.duties.kept(Duty.SEND_BLOCK);
            repeatedIn = 0;
        }
    }

    void completed(ObservedBlock block) {
        if (block.exposedIn() != 0 && !closed) {
            outstanding--;
            destination.blocksExposed--;
        }
    }

    /** The Transfer has ended. */
    void close() {
        closed = true;
        destination.blocksExposed -= outstanding;
        outstanding = 0;
    }

    private void begin(Tiling agreed) {
        if (source != transfer.initiator) {
            scene.step().answers(transfer.terms.requestFrame());
            if (transfer.terms.requestFrame() == 0) {
                transfer.request.answeredUnseen();
            }
        }
        if (transfer.stoppedIn == 0) {
            transfer.part.state("active");
        }
        if (transfer.channel == 0) {
            // Which channels exist depends on the carrier, and 8.2 says that the Destination does not check.
            String text = "Clear_To_Send accepts a request for the reserved Data Channel 0";
            scene.report(StFindings.NOT_REJECTED.as(Severity.WARNING), destination, text, transfer.firstFrame);
        }
        transfer.content.tile(agreed);
    }

    private boolean admits(Tiling agreed, long index) {
        if (!agreed.has(index)) {
            String text = "Clear_To_Send exposes Block " + message.get(B_NUM)
                    + (index < 0
                            ? ", a reserved number"
                            : " of a Transfer that has " + Text.count(agreed.blocks(), "Block"));
            FindingType type = StFindings.OUT_OF_RANGE_B_NUM;
            transfer.terms.refuse(
                    transfer.terms.broken() ? type.as(Severity.WARNING) : type, text, transfer.firstFrame);
            return false;
        }
        long lowest = Math.max(transfer.content.whole.inOrder(), transfer.content.confirmed.covered());
        if (transfer.content.length >= 0 && index - lowest >= HALF_THE_NUMBERS) {
            scene.report(
                    StFindings.ALIAS_B_NUM,
                    destination,
                    "Block " + index + " is exposed while Block " + lowest + " is outstanding",
                    transfer.terms.tilingFrame());
            return false;
        }
        return true;
    }

    private void takeFirst(ObservedBlock block) {
        scene.novel(exposed == 0 ? transfer.terms.requestFrame() : 0);
        transfer.terms.checkOffset(block.index);
        if (block.index < exposed) {
            source.slots.overtaken();
        }
        destination.series(IdSeries.Kind.BLOCK).tally(scene.frame(), scene.time());
        if (!source.connection.mayReorderBlocks()
                && !block.begun()
                && transfer.request.first() != 0
                && !transfer.request.repeated()) {
            checkOrder(block);
        }
        if (!block.complete() && !closed) {
            destination.blocksExposed++;
            transfer.terms.checkWindow(++outstanding);
        }
    }

    /** The link may swap two Clear_To_Sends now and then, but hardly by a whole round trip. */
    private void checkOrder(ObservedBlock block) {
        if (block.index >= exposed) {
            destination.duties.kept(Duty.EXPOSE_IN_ORDER);
            return;
        }
        destination.duties.omitted(Duty.EXPOSE_IN_ORDER, scene.frame());
        ObservedBlock later = transfer.content.blocks.get(exposed - 1);
        if (!accused && later != null && later.begun()) {
            accused = true;
            destination.suspect(
                    Suspicions.Weight.STRONG,
                    scene.frame(),
                    StFindings.BLOCK_ORDER,
                    "Block " + block.index + " is exposed after Block " + later.index
                            + ", though the ends did not both declare Out_of_Order",
                    destination,
                    later.exposedIn());
        }
    }

    private void takeRepeated(ObservedBlock block, Tiling agreed) {
        if (closed || source.leaving()) {
            return;
        }
        Attributes sender = source.attributes;
        if (sender != null && !sender.outOfOrder()) {
            if (!accused
                    && block.sentSinceAsked()
                    && block.traffic.pause() >= Scene.PROMPT
                    && !transfer.request.repeated()) {
                accused = true;
                String text =
                        "Block " + block.index + " is asked for again, from a Source that did not declare Out_of_Order";
                scene.report(StFindings.BLOCK_ORDER.as(Severity.WARNING), destination, text, source.setUpFrame);
            }
            return;
        }
        // In an unlimited Transfer the Source need not have anything for a Block.
        boolean due = !agreed.unlimited() || block.begun();
        boolean lowest =
                block.index == Math.max(transfer.content.whole.inOrder(), transfer.content.confirmed.covered());
        boolean same = repeatedIn != 0 && block.index == repeatedBlock;
        if (due && (lowest || same || (repeatedIn == 0 && block.complete())) && source.connection.mayReorderBlocks()) {
            if (same && scene.time() - scene.recorder.time(repeatedIn) < Scene.PROMPT) {
                return;
            }
            if (same) {
                source.duties.omitted(Duty.SEND_BLOCK, repeatedIn);
            }
            repeatedIn = scene.frame();
            repeatedBlock = block.index;
        }
    }
}

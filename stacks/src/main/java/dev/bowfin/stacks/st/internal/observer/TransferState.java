package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.B_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.B_SEQ;
import static dev.bowfin.dissectors.st.internal.StFields.D_ID;
import static dev.bowfin.dissectors.st.internal.StFields.NONE;
import static dev.bowfin.dissectors.st.internal.StFields.S_ID;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.StFindings;
import dev.bowfin.stacks.st.internal.Tiling;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The Request_States and Request_State_Responses of one Transfer (6.1.1.2, 6.1.1.3). */
final class TransferState {
    /** One response is checked against this many Blocks that it confirms. */
    private static final int MOST_CHECKED = 4096;

    private final ObservedTransfer transfer;
    private final Grants grants;
    private final Scene scene;
    private final Message message;
    private final ObservedEnd source;

    /** A response that confirms a Block which is not seen to be exposed, and that Block; 0 if there is none. */
    private int prematureIn;

    private long premature;

    TransferState(ObservedTransfer transfer, Grants grants) {
        this.transfer = transfer;
        this.grants = grants;
        this.scene = transfer.scene;
        this.message = scene.message;
        this.source = transfer.source;
    }

    /** Tells the Data that the response in hand confirms and the trace lacks so far; null if there is none. */
    @Nullable
    Predicate<Message> unseenCause() {
        long id = message.get(S_ID);
        long highest = transfer.index(B_SEQ);
        long named = transfer.index(B_NUM);
        TransferContent content = transfer.content;
        long from = Math.max(content.whole.inOrder(), content.confirmed.covered());
        if (id == NONE || (highest < from && (named < 0 || content.whole.has(named)))) {
            return null;
        }
        return later -> {
            long index = Rules.blockIndex(later.get(B_NUM), from);
            ObservedBlock block = content.blocks.get(index);
            // A receiver without checksums may have had all that it needs of a Block that still awaits one here.
            boolean needed = source.peer().mayChecksum() || !source.mayChecksum() || block == null || !block.begun();
            return later.operation() == Operation.DATA
                    && later.get(D_ID) == id
                    && needed
                    && ((index >= from && index <= highest) || index == named)
                    && (index < grants.exposed() || grants.exposed() == 0)
                    && !content.whole.has(index);
        };
    }

    void take(ObservedEnd sender, Solicitations.@Nullable Solicitation asked) {
        if (message.operation() == Operation.REQUEST_STATE && sender == source) {
            takeRequest(transfer.index(B_NUM));
        } else if (message.operation() == Operation.REQUEST_STATE_RESPONSE
                && sender != source
                && message.get(S_ID) != NONE) {
            takeResponse(sender, asked);
        }
    }

    /** Accuses the Destination if it now exposes a Block that it has confirmed already. */
    void exposed(long index) {
        if (prematureIn != 0 && index <= premature && transfer.seenFromStart()) {
            source.peer()
                    .suspect(
                            Suspicions.Weight.STRONG,
                            prematureIn,
                            StFindings.WRONG_STATE,
                            "Block " + index + " is confirmed before it is exposed",
                            source.peer(),
                            scene.frame());
            prematureIn = 0;
        } else if (index >= premature) {
            conclude();
        }
    }

    void conclude() {
        if (prematureIn != 0) {
            prematureIn = 0;
            source.missed(transfer.firstFrame);
        }
    }

    private void takeRequest(long index) {
        Tiling tiling = transfer.terms.tiling();
        transfer.content.askedAbout = Math.max(transfer.content.askedAbout, index + 1);
        if (tiling == null || index < grants.exposed() || transfer.request.first() == 0 || transfer.lenient()) {
            return;
        }
        String text = "Request_State asks about Block " + index + ", but only " + Text.count(grants.exposed(), "Block")
                + " had been exposed";
        if (!tiling.has(index)) {
            scene.report(StFindings.OUT_OF_RANGE_B_NUM, source, text, transfer.terms.tilingFrame());
        } else if (transfer.content.blocks.get(index) == null) {
            source.suspect(
                    Suspicions.Weight.WEAK,
                    scene.frame(),
                    StFindings.OUT_OF_RANGE_B_NUM,
                    text,
                    source.peer(),
                    transfer.firstFrame);
        }
    }

    private void takeResponse(ObservedEnd destination, Solicitations.@Nullable Solicitation asked) {
        TransferContent content = transfer.content;
        Tiling tiling = transfer.terms.tiling();
        long highest = transfer.index(B_SEQ);
        long named = transfer.index(B_NUM);
        if (tiling != null && !transfer.lenient() && Math.max(highest, named) >= tiling.blocks()) {
            scene.report(
                    StFindings.OUT_OF_RANGE_B_NUM,
                    destination,
                    "Request_State_Response confirms Block " + Math.max(highest, named) + " of a Transfer that has "
                            + Text.count(tiling.blocks(), "Block"),
                    transfer.terms.tilingFrame());
            return;
        }
        if (transfer.twinned && message.get(S_ID) != transfer.idAt(destination)) {
            return;
        }
        if (asked == null && named < 0 && !destination.solicitations.isLateCopy() && !content.complete()) {
            // It may be the refusal of a Block whose Send_State the capture missed.
            content.askedAbout = Math.max(content.askedAbout, content.whole.end() + 1);
        }
        named = content.confirmed.check(highest, named, asked, transfer.stoppedIn == 0 && !transfer.twinned);
        long from = content.confirmed.covered();
        boolean namedAnew = named > highest && !content.confirmed.has(named);
        content.confirmed.add(highest, named);
        if (transfer.early != null) {
            transfer.early.confirmed(Math.max(highest, named));
        }
        for (long index = Math.max(from, highest - MOST_CHECKED); index <= highest; index++) {
            confirm(index, index == highest || index == named);
        }
        if (namedAnew) {
            confirm(named, true);
        }
        if (content.confirmed.end() > content.whole.inOrder()) {
            content.confirmedUnseen(content.confirmed.end() - 1);
        } else if (transfer.stoppedIn != 0) {
            content.judge();
        }
        if (tiling != null && tiling.has(highest)) {
            scene.step().received(transfer.inStream(tiling.start(highest) + tiling.length(highest)));
        }
    }

    /** @param linked whether the response in hand is to be shown as this Block's acknowledgement */
    private void confirm(long index, boolean linked) {
        TransferContent content = transfer.content;
        if (!linked && content.whole.has(index)) {
            return;
        }
        ObservedBlock block = content.blocks.get(index);
        if (block == null) {
            if (!content.whole.has(index) && transfer.request.first() != 0 && prematureIn == 0) {
                prematureIn = scene.frame();
                premature = index;
            }
        } else if (block.confirm() && (block.exposedIn() != 0 || transfer.request.first() != 0)) {
            source.missed(block.exposedIn() != 0 ? block.exposedIn() : transfer.firstFrame);
        }
    }
}

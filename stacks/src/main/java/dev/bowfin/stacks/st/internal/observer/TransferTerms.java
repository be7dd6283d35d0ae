package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.BLOCKSIZE;
import static dev.bowfin.dissectors.st.internal.StFields.CTS_REQ;
import static dev.bowfin.dissectors.st.internal.StFields.F_OFFSET;
import static dev.bowfin.dissectors.st.internal.StFields.MAX_BLOCK;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.st.internal.Attributes;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.StFindings;
import dev.bowfin.stacks.st.internal.Tiling;
import org.jspecify.annotations.Nullable;

/** What a Transfer's Request_To_Send and first Clear_To_Send lay down, and the checks of later ones against it. */
final class TransferTerms {
    private final Scene scene;
    private final Message message;
    private final ObservedEnd destination;
    private @Nullable Tiling tiling;
    private int requestFrame;
    private int tilingFrame;
    private int maxBlock = Rules.LARGEST_BLOCKSIZE;
    private int ctsReq;

    TransferTerms(ObservedEnd destination) {
        this.scene = destination.connection.scene;
        this.message = scene.message;
        this.destination = destination;
    }

    /** 0 until a Request_To_Send has been seen. */
    int requestFrame() {
        return requestFrame;
    }

    int tilingFrame() {
        return tilingFrame;
    }

    /** Takes the Request_To_Send in hand. */
    void takeRequest() {
        requestFrame = scene.frame();
        ctsReq = message.getInt(CTS_REQ);
        long wanted = message.get(MAX_BLOCK);
        if (Rules.legalBlocksize(wanted)) {
            maxBlock = (int) wanted;
            checkStuNumbers("Max_Block", maxBlock);
        } else {
            scene.report(StFindings.ILLEGAL_BLOCKSIZE, "Max_Block is " + wanted + "; it must be from 8 to 48");
        }
    }

    /** The tiling of the Clear_To_Send in hand; null if its Source has to discard it. */
    @Nullable
    Tiling agree(long length) {
        int blocksize = message.getInt(BLOCKSIZE);
        if (tiling != null && tiling.blocksize() == blocksize && tiling.firstOffset() == message.get(F_OFFSET)) {
            return tiling;
        }
        if (tiling != null || !Rules.legalBlocksize(blocksize)) {
            scene.report(
                    StFindings.ILLEGAL_BLOCKSIZE,
                    tiling == null
                            ? "Blocksize is " + blocksize + "; it must be from 8 to 48"
                            : "Blocksize " + blocksize + " and F_Offset " + message.get(F_OFFSET) + " were "
                                    + tiling.blocksize() + " and " + tiling.firstOffset(),
                    tilingFrame);
            return null;
        }
        if (blocksize > maxBlock) {
            scene.report(
                    StFindings.ALIAS_MAX_BLOCK,
                    "Blocksize " + blocksize + " exceeds Max_Block " + maxBlock,
                    requestFrame);
        }
        checkStuNumbers("Blocksize", blocksize);
        if (destination.attributes != null && blocksize < destination.attributes.maxStu()) {
            scene.report(
                    StFindings.SMALL_BLOCK,
                    "Blocksize " + blocksize + " is below Max_STU " + destination.attributes.maxStu());
        }
        tiling = Tiling.of(length, message.bytes());
        tilingFrame = scene.frame();
        return tiling;
    }

    /** Notes, once, that more Blocks are exposed than were asked for. */
    void checkWindow(long outstanding) {
        if (outstanding > ctsReq && ctsReq != 0) {
            scene.report(
                    StFindings.ALIAS_CTS_REQ,
                    Text.count(outstanding, "Block") + " are exposed where CTS_req asked for " + ctsReq,
                    requestFrame);
            ctsReq = 0;
        }
    }

    private void checkStuNumbers(String name, int exponent) {
        Attributes receiver = destination.attributes;
        if (receiver != null && exponent > Rules.largestBlock(receiver.maxStu())) {
            scene.report(
                    StFindings.ALIAS_BLOCK_SIZE,
                    name + " " + exponent + " takes more than 65,536 STUs of 2^" + receiver.maxStu() + " bytes",
                    destination.setUpFrame);
        }
    }
}

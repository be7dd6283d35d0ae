package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.BLOCKSIZE;
import static dev.bowfin.dissectors.st.internal.StFields.B_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.CTS_REQ;
import static dev.bowfin.dissectors.st.internal.StFields.F_OFFSET;
import static dev.bowfin.dissectors.st.internal.StFields.MAX_BLOCK;
import static dev.bowfin.dissectors.st.internal.StFields.OFFSET;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.observe.FindingType;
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
    private boolean broken;
    private int refusedIn;
    private long refusedNumber;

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

    /** Null until a Clear_To_Send has been seen. */
    @Nullable
    Tiling tiling() {
        return tiling;
    }

    /** Whether the ends have been given terms that contradict each other, so that neither is held to them. */
    boolean broken() {
        return broken;
    }

    /** The frame of the latest Clear_To_Send with an illegal Blocksize, if it was for this B_num; otherwise 0. */
    int refusal(long number) {
        return number == refusedNumber ? refusedIn : 0;
    }

    void breach() {
        broken = true;
    }

    /** Takes the Request_To_Send in hand. */
    void takeRequest() {
        ObservedEnd source = destination.peer();
        requestFrame = scene.frame();
        ctsReq = message.getInt(CTS_REQ);
        long wanted = message.get(MAX_BLOCK);
        if (Rules.legalBlocksize(wanted)) {
            maxBlock = (int) wanted;
            checkStuNumbers(source, "Max_Block", maxBlock);
        } else {
            scene.report(StFindings.ILLEGAL_BLOCKSIZE, source, "Max_Block is " + wanted + "; it must be from 8 to 48");
        }
    }

    /**
     * The tiling of the Clear_To_Send in hand; null if its Source has to discard it.
     *
     * @param twinned whether it may belong to a second version of the Transfer
     */
    @Nullable
    Tiling agree(long length, boolean twinned) {
        int blocksize = message.getInt(BLOCKSIZE);
        if (tiling != null && tiling.blocksize() == blocksize && tiling.firstOffset() == message.get(F_OFFSET)) {
            return tiling;
        }
        if (tiling != null || !Rules.legalBlocksize(blocksize)) {
            broken = true;
            if (tiling == null || !twinned) {
                refusedIn = scene.frame();
                refusedNumber = message.get(B_NUM);
                refuse(
                        StFindings.ILLEGAL_BLOCKSIZE,
                        tiling == null
                                ? "Blocksize is " + blocksize + "; it must be from 8 to 48"
                                : "Blocksize " + blocksize + " and F_Offset " + message.get(F_OFFSET) + " were "
                                        + tiling.blocksize() + " and " + tiling.firstOffset(),
                        tilingFrame);
            }
            return null;
        }
        if (blocksize > maxBlock) {
            String text = "Blocksize " + blocksize + " exceeds Max_Block " + maxBlock;
            scene.report(StFindings.ALIAS_MAX_BLOCK, destination, text, requestFrame);
        } else if (requestFrame == 0) {
            checkStuNumbers(destination, "Blocksize", blocksize);
        }
        Attributes own = destination.attributes;
        if (own != null && own.legalSizes() && blocksize < own.maxStu()) {
            scene.report(StFindings.SMALL_BLOCK, "Blocksize " + blocksize + " is below Max_STU " + own.maxStu());
        }
        tiling = Tiling.of(length, message.bytes());
        tilingFrame = scene.frame();
        return tiling;
    }

    /** Checks where the Clear_To_Send in hand, the first for its Block, puts that Block (6.2.8). */
    void checkOffset(long index) {
        long offset = message.get(OFFSET);
        if (destination.declaredBufsize() && offset >= 1L << destination.bufsize) {
            broken = true;
            refuse(
                    StFindings.OVERSIZED_OFFSET,
                    "Clear_To_Send has Offset " + offset + ", outside a buffer of 2^" + destination.bufsize + " bytes",
                    destination.setUpFrame);
        } else if (index == 0 && offset != message.get(F_OFFSET)) {
            broken = true;
            refuse(
                    StFindings.WRONG_F_OFFSET,
                    "The Clear_To_Send for Block 0 has Offset " + offset + " but F_Offset " + message.get(F_OFFSET),
                    0);
        }
    }

    /** Notes, once, that more Blocks are exposed than were asked for. */
    void checkWindow(long outstanding) {
        if (outstanding > ctsReq && ctsReq != 0 && destination.connection.spotless()) {
            scene.report(
                    StFindings.ALIAS_CTS_REQ,
                    Text.count(outstanding, "Block") + " are exposed where CTS_req asked for " + ctsReq,
                    requestFrame);
            ctsReq = 0;
        }
    }

    void refuse(FindingType type, String text, int evidence) {
        scene.report(type, destination, text, evidence);
        destination.discarded(scene.frame());
    }

    private void checkStuNumbers(ObservedEnd sender, String name, int exponent) {
        Attributes receiver = destination.attributes;
        if (receiver != null && receiver.legalSizes() && exponent > Rules.largestBlock(receiver.maxStu())) {
            scene.report(
                    StFindings.ALIAS_BLOCK_SIZE,
                    sender,
                    name + " " + exponent + " takes more than 65,536 STUs of 2^" + receiver.maxStu() + " bytes",
                    destination.setUpFrame);
        }
    }
}

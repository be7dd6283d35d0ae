package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.MX;

import dev.bowfin.stacks.st.internal.StFindings;

/** Data for a Block beyond those exposed so far. It is an error unless the capture missed the Clear_To_Send. */
final class EarlyData {
    private final ObservedSequence transfer;
    /** 0 while there is none. */
    private int frame;

    private long index;
    private long mx;

    EarlyData(ObservedSequence transfer) {
        this.transfer = transfer;
    }

    /** Takes the Data in hand, unless earlier Data is still unexplained. */
    void take(long block) {
        if (frame == 0) {
            frame = transfer.scene.frame();
            index = block;
            mx = transfer.message.get(MX);
            transfer.scene.suspect(transfer);
        }
    }

    /** Takes the Clear_To_Send in hand. A later Block's, or a repetition with the Mx that was used, explains it. */
    void exposed(long block) {
        if (block > index || (block == index && mx == transfer.message.get(MX))) {
            frame = 0;
        } else if (block == index) {
            accuse();
        }
    }

    /** The data Destination says that it has this Block. */
    void confirmed(long block) {
        frame = block >= index ? 0 : frame;
    }

    void accuse() {
        if (frame != 0) {
            transfer.scene.recorder.report(
                    frame,
                    StFindings.OUT_OF_RANGE_B_NUM,
                    "Data is for Block " + index + ", which was not exposed",
                    transfer.firstFrame);
            frame = 0;
        }
    }
}

package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.MX;
import static dev.bowfin.dissectors.st.internal.StFields.SEND_STATE;

import dev.bowfin.stacks.observe.Claim;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.StFindings;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Data for a Block that is not seen to be exposed. Either the capture missed the Clear_To_Send, or there was none. */
final class EarlyData {
    private final ObservedTransfer transfer;
    private final Scene scene;
    private final ObservedEnd source;

    /** Null while there is none. */
    private @Nullable ObservedBlock block;

    private int frame;
    private boolean asksState;
    private @Nullable Claim claim;

    /** A Block that still awaited its own Data in the memory where this landed. */
    private @Nullable ObservedBlock victim;

    EarlyData(ObservedTransfer transfer, ObservedEnd source) {
        this.transfer = transfer;
        this.scene = transfer.scene;
        this.source = source;
    }

    /** Takes the Data in hand, unless earlier Data is still unexplained. */
    void take(ObservedBlock unexposed, @Nullable ObservedBlock occupant) {
        if (block == null) {
            block = unexposed;
            frame = scene.frame();
            victim = occupant;
            asksState = false;
            claim = null;
            if (occupant != null && source.vouchesFor(scene.message)) {
                claim = suspect(Suspicions.Weight.STRONG_ONCE_HEARD);
            }
        }
        asksState |= block == unexposed && scene.message.has(SEND_STATE);
    }

    /** Takes the Clear_To_Send in hand, before its Block does. */
    void exposed(long index) {
        ObservedBlock early = block;
        if (early == null) {
            return;
        }
        if (victim != null && victim.index == index) {
            // The other Block had not been dealt with, so its memory cannot have been given to this one.
            if (claim != null) {
                claim.prove(scene.frame());
            } else {
                scene.recorder.report(frame, StFindings.OUT_OF_RANGE_B_NUM, text(), victim.exposedIn(), scene.frame());
            }
            transfer.content.disown(early);
            block = null;
        } else if (index > early.index) {
            explain();
        } else if (index == early.index) {
            takeLateExposure();
        }
    }

    /** The data Destination says that it has this Block. */
    void confirmed(long index) {
        if (block != null && index >= block.index) {
            explain();
        }
    }

    /**
     * @param cutOff whether the Transfer was given up unfinished
     * @param exposed one past the highest Block that was exposed
     */
    void conclude(boolean cutOff, long exposed) {
        if (block == null || claim != null) {
            return;
        }
        ObservedEnd destination = source.peer();
        if ((cutOff || asksState)
                && transfer.seenFromStart()
                && block.index >= exposed
                && destination.heardSince(frame)
                && !destination.discardedSince(transfer.firstFrame)) {
            suspect(Suspicions.Weight.WEAK);
            block = null;
        } else {
            explain();
        }
    }

    /** It may be a second Clear_To_Send, where the ends can send a Block again or the request was repeated. */
    private void takeLateExposure() {
        Message data = scene.earlier(frame);
        boolean sound = source.vouchesFor(data);
        boolean samePlace = data.get(MX) == scene.message.get(MX);
        boolean mayBeSecond = source.connection.mayReorderBlocks() || transfer.request.repeated();
        if (claim == null && sound && !(samePlace && mayBeSecond)) {
            suspect(Suspicions.Weight.STRONG);
        } else if (claim == null) {
            source.duties.omitted(Duty.AWAIT_CLEAR_TO_SEND, frame);
            explain();
        }
        block = null;
    }

    private void explain() {
        if (claim != null) {
            claim.withdraw();
        }
        block = null;
        source.peer().missed(transfer.firstFrame);
    }

    private Claim suspect(Suspicions.Weight weight) {
        return source.suspect(weight, frame, StFindings.OUT_OF_RANGE_B_NUM, text(), source.peer(), transfer.firstFrame);
    }

    private String text() {
        return "Data is for Block " + Objects.requireNonNull(block).index
                + ", which is not seen to be exposed before it";
    }
}

package dev.bowfin.stacks.st.internal.observer;

import static dev.bowfin.dissectors.st.internal.StFields.FUNCTION;
import static dev.bowfin.dissectors.st.internal.StFields.SEND_STATE;
import static dev.bowfin.dissectors.st.internal.StFields.S_ID;

import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.observe.PayloadLog;
import dev.bowfin.stacks.st.internal.Exposure;
import dev.bowfin.stacks.st.internal.Extent;
import dev.bowfin.stacks.st.internal.StFindings;
import dev.bowfin.stacks.st.internal.StVariables;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A Get or FetchOp in a trace, with the Block that answers it (6.1.4.3, 6.1.4.4). */
final class ObservedAccess extends ObservedSequence implements ObservedBlock.Owner {
    final ObservedRegion region;

    private final boolean get;
    private final Exposure target;
    private @Nullable ObservedBlock block;
    private int answeredIn;

    /**
     * Starts at the request in hand.
     *
     * @param position where it reaches into the region; -1 if that is not known
     */
    ObservedAccess(ObservedRegion region, IdSeries.Kind kind, Exposure target, long position) {
        super(
                region.initiator,
                kind,
                region.part.part(
                        kind == IdSeries.Kind.GET_ID ? StVariables.GET : StVariables.FETCH_OP,
                        region.message.get(S_ID)));
        this.region = region;
        this.get = kind == IdSeries.Kind.GET_ID;
        this.target = target;
        part.range(0, target.length());
        if (position >= 0 && scene.recorder.detailed()) {
            String function = get ? null : FUNCTION.labels().name(message.get(FUNCTION));
            part.note((function == null ? "" : function.toLowerCase(Locale.ROOT) + " ") + "at byte " + position
                    + " of the region");
        }
    }

    void takeComplete() {
        touch();
        scene.step().acknowledges(answeredIn);
        answeredIn = 0;
    }

    @Override
    String noun() {
        return get ? "Get" : "FetchOp";
    }

    @Override
    int suitability(ObservedEnd sender) {
        boolean echoesRegion = message.get(S_ID) == region.idAt(sender);
        return switch (message.operation()) {
            case REQUEST_ANSWER -> echoesRegion ? CERTAIN : POSSIBLE;
            case DATA -> ownSuitability(sender);
            default -> 0;
        };
    }

    @Override
    int ownSuitability(ObservedEnd sender) {
        return byPlace(target, block == null || !block.complete());
    }

    @Override
    void takeOwn(ObservedEnd sender) {
        if (message.operation() != Operation.DATA) {
            return;
        }
        String kind = get ? "get" : "fetchop";
        scene.step().annotate(StVariables.SEQUENCE, kind);
        if (block == null) {
            request.answer();
            answeredIn = scene.frame();
            PayloadLog payload = part.payload(kind, sender.role);
            payload.expect(target.length());
            block = new ObservedBlock(this, sender, part, 0, Extent.WHOLE);
            block.aim(target, firstFrame);
            block.place(payload, 0);
        }
        if (message.has(SEND_STATE)) {
            scene.report(
                    StFindings.UNUSED_FIELD,
                    "Data that answers a " + noun() + " has Send_State, which table 8 does not give it");
        }
        block.takeData();
    }

    /** A repeated Get reads the memory anew, but a repeated FetchOp must get the saved value. */
    @Override
    public void differs(Scene scene, int original) {
        if (!get) {
            scene.report(
                    StFindings.BAD_FETCH_OP,
                    "A repeated FetchOp returns another value, so it was applied twice",
                    original);
        }
    }
}

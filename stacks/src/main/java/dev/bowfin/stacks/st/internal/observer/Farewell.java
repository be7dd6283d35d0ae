package dev.bowfin.stacks.st.internal.observer;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.observe.FindingType;
import java.time.Duration;

/** The frame after which an end may send no more of a sequence or connection, and what it sends all the same. */
final class Farewell {
    /** No link is taken to hold an operation back this much longer than those that followed it. */
    private static final long LONGEST_OVERTAKING = Duration.ofSeconds(1).toNanos();

    private final ObservedEnd end;
    private final Operation operation;
    private final int frame;
    private final long time;
    private final boolean binding;
    private boolean accused;

    /** Whether it seems to have overtaken other operations already. */
    private boolean overtaken;

    /**
     * Starts at the operation in hand.
     *
     * @param binding whether the specification forbids going on after it in so many words
     */
    Farewell(ObservedEnd end, boolean binding) {
        Scene scene = end.connection.scene;
        this.end = end;
        this.binding = binding;
        this.operation = scene.message.operation();
        this.frame = scene.frame();
        this.time = scene.time();
    }

    /** Takes a later operation of that end, once it has been followed. */
    void check(FindingType type) {
        Scene scene = end.connection.scene;
        if (accused || scene.cause() < 0 || !end.vouchesFor(scene.message)) {
            return;
        }
        long late = scene.time() - time;
        boolean answersLater = scene.cause() > 0 && scene.recorder.before(frame, scene.cause());
        if (late < Scene.PROMPT && !answersLater) {
            overtaken = true;
            return;
        }
        accused =
                ((late >= LONGEST_OVERTAKING && !overtaken) || (answersLater && end.connection.fullyKnown)) && binding;
        end.suspect(
                accused ? Suspicions.Weight.STRONG : Suspicions.Weight.WEAK,
                scene.frame(),
                type,
                scene.message.operation() + " comes " + Text.duration(late) + " after its sender's " + operation,
                end,
                frame);
        accused |= !binding;
    }
}

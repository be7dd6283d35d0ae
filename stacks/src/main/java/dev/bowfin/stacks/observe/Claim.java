package dev.bowfin.stacks.observe;

import dev.bowfin.dissectors.Provided;

/**
 * An accusation that awaits proof, because a frame that the trace lacks could undo it. It ends once, in one of three
 * ways, and later calls do nothing. One that is simply dropped reports nothing.
 */
@Provided
public interface Claim {
    /** Reports it at its full severity, with these frames as further evidence. */
    void prove(int... evidence);

    /** The trace has shown that it was mistaken. */
    void withdraw();

    /**
     * Makes it end as a warning if no proof comes, unless the capture is shown to lack frames that could explain it.
     * Then it can still be proved. What is left at the end of the trace is settled without the observer.
     *
     * @param from the end whose frames could explain it
     * @param since they would have come after this frame and before the current one; 0 for any time
     */
    Claim warnUnlessMissed(End from, int since);

    /** No proof can come any more. */
    void settle();

    /** Whether it has not ended yet. */
    boolean pending();
}

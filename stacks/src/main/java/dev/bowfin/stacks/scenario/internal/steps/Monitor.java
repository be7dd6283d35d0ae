package dev.bowfin.stacks.scenario.internal.steps;

import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.stacks.scenario.Place;
import java.util.List;

/** Follows a run, on its thread. */
public interface Monitor {
    Monitor NONE = new Monitor() {};

    /**
     * Called before each line. To step through a case, block here.
     *
     * @param places the line, then the calls and includes that led to it
     */
    default void line(List<Place> places) {}

    /** Called for each recorded frame, at the latest before the next line. */
    default void frame(Frame frame) {}
}

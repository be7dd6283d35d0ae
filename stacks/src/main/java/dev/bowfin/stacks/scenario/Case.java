package dev.bowfin.stacks.scenario;

import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.engine.Role;
import java.util.List;
import java.util.Optional;

/** One test of a {@link Scenario}. It can be run any number of times, by any thread. Only Bowfin implements it. */
public interface Case {
    /** One word; the file's name if the file has no {@code case} line. */
    String name();

    String title();

    List<String> clauses();

    /** The requirements or state-table cells that it tests. */
    List<String> covers();

    Stack stack();

    /** The role of the implementation under test, if it has one. */
    Optional<Role> role();

    Place place();

    /**
     * Runs it on a simulated link. Every run gives the same trace.
     *
     * @throws ScenarioProblem if a line turns out to be wrong, or a limit is passed
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    Outcome run(Monitor monitor);

    default Outcome run() {
        return run(new Monitor() {});
    }

    /** Follows a run, on its thread. */
    interface Monitor {
        /**
         * Called before each line. To step through a case, block here.
         *
         * @param places the line, then the calls and includes that led to it
         */
        default void line(List<Place> places) {}

        /** Called for each recorded frame, at the latest before the next line. */
        default void frame(Frame frame) {}
    }
}

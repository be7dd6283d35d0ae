package dev.bowfin.stacks.scenario;

import dev.bowfin.dissectors.Provided;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.engine.Role;
import java.util.List;
import java.util.Optional;

/** One test of a {@link Scenario}. It can be run any number of times, by any thread. */
@Provided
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
    Outcome run();
}

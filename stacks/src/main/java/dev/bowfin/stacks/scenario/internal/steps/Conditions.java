package dev.bowfin.stacks.scenario.internal.steps;

import dev.bowfin.stacks.scenario.internal.driver.PeerUser;
import dev.bowfin.stacks.scenario.internal.stage.Wire;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a case is run under.
 *
 * @param wire the way to someone else's implementation; null for a simulation
 * @param parameters those of the implementation under test, as {@code name=value}
 * @param tolerance nanoseconds by which a live peer may be early or late, on top of a tenth of the time
 * @param user tells a person what to make the implementation do; null if nobody is there
 * @param driver plays the implementation's user, in place of a person; null if nothing does
 */
public record Conditions(
        @Nullable Wire wire,
        List<String> parameters,
        long tolerance,
        @Nullable Consumer<String> user,
        Monitor monitor,
        @Nullable PeerUser driver) {
    public static final long USUAL_TOLERANCE = 250_000_000;

    public Conditions(
            @Nullable Wire wire,
            List<String> parameters,
            long tolerance,
            @Nullable Consumer<String> user,
            Monitor monitor) {
        this(wire, parameters, tolerance, user, monitor, null);
    }

    public Conditions driven(PeerUser by) {
        return new Conditions(wire, parameters, tolerance, user, monitor, by);
    }

    public static Conditions simulated(Monitor monitor) {
        return new Conditions(null, List.of(), 0, null, monitor);
    }
}

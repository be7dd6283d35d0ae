package dev.bowfin.stacks.scenario.internal;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.scenario.Case;
import dev.bowfin.stacks.scenario.Need;
import dev.bowfin.stacks.scenario.Outcome;
import dev.bowfin.stacks.scenario.internal.stage.Cast;
import dev.bowfin.stacks.scenario.internal.stage.Stop;
import dev.bowfin.stacks.scenario.internal.stage.Wire;
import dev.bowfin.stacks.scenario.internal.steps.Conditions;
import dev.bowfin.stacks.scenario.internal.steps.Monitor;
import dev.bowfin.stacks.scenario.internal.steps.Plan;
import dev.bowfin.stacks.sim.Impairments;
import java.time.Duration;

/** Runs cases one after another under the same conditions, and so against the same peer. */
public final class Campaign {
    /** Against a live peer, a case that takes longer than this is slow. */
    public static final Duration SLOW = Duration.ofSeconds(2);

    private static final int UNIQUE_STEP = 16;

    /**
     * A peer may remember only a number's low byte, so the first case's is spread over all the values that keep it,
     * and the 15 after it, from the 0 that a fresh peer remembers.
     */
    private static final int LOW_BYTES = 256 - 2 * UNIQUE_STEP;

    private final Conditions conditions;
    private final boolean skipsSlow;
    private Impairments impairments = Impairments.NONE;
    private long unique;

    /** @param start any number; it tells this campaign's connections from those of the one before */
    public Campaign(Conditions conditions, boolean skipsSlow, long start) {
        this.conditions = conditions;
        this.skipsSlow = skipsSlow;
        this.unique = 1 + Math.floorMod(start, LOW_BYTES) + 256L * Math.floorMod(start / LOW_BYTES, 64);
    }

    /** Whether Bowfin's end of a case waits for the other one to begin, and so must bind the link's address. */
    public static boolean listens(Case test) {
        Plan plan = (Plan) test;
        Cast.End local = plan.localEnd();
        return local.scripted()
                ? plan.cast().ends().stream().anyMatch(end -> end.role() == Role.INITIATOR)
                : local.role() == Role.RESPONDER;
    }

    /** On a simulated link, the settings that differ from none replace the cases' own. */
    public Campaign impaired(Impairments impairments) {
        this.impairments = impairments;
        return this;
    }

    public Outcome run(Case test) {
        Plan plan = (Plan) test;
        Wire wire = conditions.wire();
        if (wire == null) {
            return plan.simulate(conditions, impairments);
        }
        if (plan.obstacle(conditions, wire) == null) {
            if (skipsSlow) {
                Conditions dry = new Conditions(null, conditions.parameters(), 0, null, Monitor.NONE);
                Duration time = plan.simulate(dry, Impairments.NONE).time();
                if (time.compareTo(SLOW) > 0) {
                    return plan.notRun(Stop.lacking(Need.TIME, "It takes " + Text.duration(time.toNanos())));
                }
            }
            unique += UNIQUE_STEP;
            discardLeftovers(wire);
        }
        return plan.run(conditions, wire, unique);
    }

    /** What the peer still had to say to the case before must not count against the next. */
    private static void discardLeftovers(Wire wire) {
        long now = wire.now();
        Wire.Delivery old;
        do {
            old = wire.receive(now);
        } while (old != null && old.time() <= now);
    }
}

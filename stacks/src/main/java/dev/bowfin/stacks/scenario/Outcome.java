package dev.bowfin.stacks.scenario;

import dev.bowfin.dissectors.trace.Trace;
import java.time.Duration;

/**
 * The result of one run of a case.
 *
 * @param place the line that decided a verdict other than a pass; otherwise the case's first
 * @param reason one line; empty for a pass
 * @param detail several lines: the statement, what was expected and what came
 * @param time how long it took by its link's clock
 */
public record Outcome(Case of, Verdict verdict, Place place, String reason, String detail, Trace trace, Duration time) {
    @Override
    public String toString() {
        return verdict.word() + " " + of.name() + (detail.isEmpty() ? "" : "\n" + detail);
    }
}

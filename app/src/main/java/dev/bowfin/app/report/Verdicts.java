package dev.bowfin.app.report;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.scenario.Outcome;
import dev.bowfin.stacks.scenario.Verdict;
import java.util.List;
import java.util.StringJoiner;

/**
 * The outcomes of one run.
 *
 * @param title what was run, and against what
 */
public record Verdicts(String title, List<Outcome> outcomes) {
    public long count(Verdict verdict) {
        return outcomes.stream().filter(outcome -> outcome.verdict() == verdict).count();
    }

    /** A run that showed nothing is no success. */
    public boolean passed() {
        return count(Verdict.FAIL) == 0 && count(Verdict.PASS) > 0;
    }

    /** Such as "40 cases: 37 passed, 1 failed, 2 skipped". */
    public String summary() {
        StringJoiner parts = new StringJoiner(", ", Text.count(outcomes.size(), "case") + ": ", "");
        parts.add(count(Verdict.PASS) + " passed").add(count(Verdict.FAIL) + " failed");
        for (Verdict verdict : List.of(Verdict.INCONCLUSIVE, Verdict.SKIPPED)) {
            if (count(verdict) > 0) {
                parts.add(count(verdict) + " " + verdict.word());
            }
        }
        return parts.toString();
    }

    /** The lines that explain a verdict; empty for a pass. */
    public static String explanation(Outcome outcome) {
        return outcome.detail().isEmpty() ? outcome.reason() : outcome.detail();
    }

    /** Text for XML or HTML, in an element or an attribute. Its line breaks stay. */
    static String escaped(String text) {
        StringJoiner lines = new StringJoiner("\n");
        text.lines().forEach(line -> lines.add(Text.printable(line)));
        return lines.toString()
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;");
    }
}

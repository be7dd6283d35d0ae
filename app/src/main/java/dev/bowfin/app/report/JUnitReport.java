package dev.bowfin.app.report;

import static dev.bowfin.app.report.Verdicts.escaped;

import dev.bowfin.dissectors.internal.AtomicFile;
import dev.bowfin.stacks.scenario.Case;
import dev.bowfin.stacks.scenario.Outcome;
import dev.bowfin.stacks.scenario.Verdict;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;

/** JUnit XML. The format has no "inconclusive", so such a case is skipped, with a message that says so. */
public final class JUnitReport {
    private JUnitReport() {}

    public static void write(Verdicts verdicts, Path file) {
        StringBuilder out = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        out.append(String.format(
                Locale.ROOT,
                "<testsuite name=\"%s\" tests=\"%d\" failures=\"%d\" errors=\"0\" skipped=\"%d\" time=\"%s\">\n",
                escaped(verdicts.title()),
                verdicts.outcomes().size(),
                verdicts.count(Verdict.FAIL),
                verdicts.count(Verdict.INCONCLUSIVE) + verdicts.count(Verdict.SKIPPED),
                seconds(verdicts.outcomes().stream().map(Outcome::time).reduce(Duration.ZERO, Duration::plus))));
        verdicts.outcomes().forEach(outcome -> testCase(outcome, out));
        AtomicFile.write(file, out.append("</testsuite>\n").toString().getBytes(StandardCharsets.UTF_8));
    }

    private static void testCase(Outcome outcome, StringBuilder out) {
        Case test = outcome.of();
        out.append("  <testcase classname=\"" + escaped(test.stack().name()) + "\" name=\"" + escaped(test.name()));
        out.append("\" time=\"" + seconds(outcome.time()) + "\">\n");
        if (outcome.verdict() != Verdict.PASS) {
            String element = outcome.verdict() == Verdict.FAIL ? "failure" : "skipped";
            String message = (outcome.verdict() == Verdict.INCONCLUSIVE ? "Inconclusive: " : "") + outcome.reason();
            out.append("    <" + element + " message=\"" + escaped(message) + "\">");
            out.append(escaped(outcome.detail()) + "</" + element + ">\n");
        }
        String about = test.title() + (test.clauses().isEmpty() ? "" : " (" + String.join("; ", test.clauses()) + ")");
        out.append("    <system-out>" + escaped(about) + "</system-out>\n  </testcase>\n");
    }

    private static String seconds(Duration time) {
        return String.format(Locale.ROOT, "%.3f", time.toNanos() / 1e9);
    }
}

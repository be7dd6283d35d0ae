package dev.bowfin.app.report;

import static dev.bowfin.app.report.Verdicts.escaped;

import dev.bowfin.dissectors.internal.AtomicFile;
import dev.bowfin.stacks.scenario.Case;
import dev.bowfin.stacks.scenario.Outcome;
import dev.bowfin.stacks.scenario.Verdict;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * JUnit XML. The format has neither "inconclusive" nor "advisory": the first is skipped and the second passes, each
 * with words that say so.
 */
public final class JUnitReport {
    private JUnitReport() {}

    /** Saves the trace and diagram of each failure too, in a folder beside the file. */
    public static void write(Verdicts verdicts, Path file) {
        write(verdicts, file, null);
    }

    /** @param report has the traces and diagrams already; null if there is none */
    public static void write(Verdicts verdicts, Path file, @Nullable ReportFolder report) {
        StringBuilder out = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        out.append(String.format(
                Locale.ROOT,
                "<testsuite name=\"%s\" tests=\"%d\" failures=\"%d\" errors=\"0\" skipped=\"%d\" time=\"%s\">\n",
                escaped(verdicts.title()),
                verdicts.outcomes().size(),
                verdicts.count(Verdict.FAIL),
                verdicts.count(Verdict.INCONCLUSIVE) + verdicts.count(Verdict.SKIPPED),
                seconds(verdicts.outcomes().stream().map(Outcome::elapsed).reduce(Duration.ZERO, Duration::plus))));
        List<String> names = verdicts.fileNames();
        for (int i = 0; i < names.size(); i++) {
            Outcome outcome = verdicts.outcomes().get(i);
            testCase(outcome, evidence(outcome, names.get(i), file, report), out);
        }
        AtomicFile.write(file, out.append("</testsuite>\n").toString().getBytes(StandardCharsets.UTF_8));
    }

    private static List<Path> evidence(Outcome outcome, String name, Path file, @Nullable ReportFolder report) {
        // A device or a pipe has no place beside it.
        boolean placeless =
                report == null && Files.exists(file) && !Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS);
        if (outcome.verdict() != Verdict.FAIL || outcome.trace().count() == 0 || placeless) {
            return List.of();
        }
        ReportFolder folder = report != null ? report : new ReportFolder(Path.of(file + ".failures"));
        if (report == null) {
            folder.saveEvidence(outcome, name);
        }
        Path whole = folder.path().toAbsolutePath().normalize();
        return List.of(whole.resolve(name + ".pcapng"), whole.resolve(name + ".svg"));
    }

    private static void testCase(Outcome outcome, List<Path> evidence, StringBuilder out) {
        Case test = outcome.of();
        out.append("  <testcase classname=\"" + escaped(test.stack().name()) + "\" name=\"" + escaped(test.name()));
        out.append("\" time=\"" + seconds(outcome.elapsed()) + "\">\n");
        if (outcome.verdict() != Verdict.PASS && outcome.verdict() != Verdict.ADVISORY) {
            String element = outcome.verdict() == Verdict.FAIL ? "failure" : "skipped";
            String message = (outcome.verdict() == Verdict.INCONCLUSIVE ? "Inconclusive: " : "") + outcome.reason();
            out.append("    <" + element + " message=\"" + escaped(message) + "\">");
            out.append(escaped(outcome.detail() + each(evidence, "\nSee ", "")) + "</" + element + ">\n");
        }
        String about = test.title() + (test.clauses().isEmpty() ? "" : " (" + String.join("; ", test.clauses()) + ")");
        String advice = outcome.verdict() == Verdict.ADVISORY ? "\nAdvisory: " + outcome.detail() : "";
        // Jenkins and GitLab show the files that are named in this form.
        String attached = each(evidence, "\n[[ATTACHMENT|", "]]");
        out.append("    <system-out>" + escaped(about + advice + attached) + "</system-out>\n  </testcase>\n");
    }

    private static String each(List<Path> files, String before, String after) {
        return files.stream().map(file -> before + file + after).collect(Collectors.joining());
    }

    private static String seconds(Duration time) {
        return String.format(Locale.ROOT, "%.3f", time.toNanos() / 1e9);
    }
}

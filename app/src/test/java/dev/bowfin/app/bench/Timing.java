package dev.bowfin.app.bench;

import dev.bowfin.dissectors.testing.Outside;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * Times whole processes, each of which writes its output to a file.
 *
 * @param runs how many times each command runs; the median counts
 */
record Timing(Path output, int runs) {
    static List<String> bowfin(String command, Path trace, List<String> options) {
        return line(List.of(Outside.project("bowfin").toString(), command, trace.toString()), options);
    }

    static List<String> line(List<String> start, List<String> options) {
        List<String> words = new ArrayList<>(start);
        words.addAll(options);
        return words;
    }

    static void table(String headings) {
        System.out.printf("%n| %s |%n|%s%n", headings, "---|".repeat(headings.split("\\|", -1).length));
    }

    static void row(String format, Object... values) {
        System.out.printf(Locale.ROOT, "| " + format + " |%n", values);
    }

    double seconds(List<String> command) {
        return seconds(command, "");
    }

    /** Exit status 1, for findings, is no failure. */
    double seconds(List<String> command, String javaOptions) {
        double[] seconds = new double[runs];
        for (int i = 0; i < runs; i++) {
            seconds[i] = once(command, javaOptions);
        }
        Arrays.sort(seconds);
        return seconds[runs / 2];
    }

    private double once(List<String> command, String javaOptions) {
        Path errors = output.resolveSibling("errors.txt");
        ProcessBuilder builder =
                new ProcessBuilder(command).redirectOutput(output.toFile()).redirectError(errors.toFile());
        builder.environment().put("JAVA_OPTS", javaOptions);
        try {
            Files.deleteIfExists(output);
            long start = System.nanoTime();
            if (builder.start().waitFor() > 1) {
                throw new IllegalStateException(command + " failed: " + Files.readString(errors));
            }
            return (System.nanoTime() - start) / 1e9;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }
}

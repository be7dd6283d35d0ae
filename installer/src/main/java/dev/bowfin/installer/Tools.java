package dev.bowfin.installer;

import dev.bowfin.dissectors.Problem;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Runs other programs. */
final class Tools {
    private Tools() {}

    static boolean exists(String program) {
        return Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1))
                .anyMatch(folder -> Files.isExecutable(Path.of(folder, program)));
    }

    /** A program of the JDK that is running this. */
    static Path ofJdk(String program) {
        return Path.of(System.getProperty("java.home"), "bin", program);
    }

    /** Returns what it printed. */
    static String run(Object... words) {
        List<String> command = Stream.of(words).map(String::valueOf).toList();
        try {
            Process process =
                    new ProcessBuilder(command).redirectErrorStream(true).start();
            process.getOutputStream().close();
            String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
            if (process.waitFor() != 0) {
                throw new Problem(String.join(" ", command) + " failed: " + output, "");
            }
            return output;
        } catch (IOException e) {
            throw new Problem("Cannot run " + command.get(0), "Install it", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new Problem("Interrupted while running " + command.get(0), "", e);
        }
    }
}

package dev.bowfin.dissectors.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Files and programs from outside the code under test. A test that needs a missing one is skipped. */
public final class Outside {
    private Outside() {}

    /** A file of the project, such as {@code samples/tour.pcapng}. */
    public static Path project(String path) {
        return Path.of(System.getProperty("bowfin.root", ".."))
                .toAbsolutePath()
                .normalize()
                .resolve(path);
    }

    /** A file in the folder of public traces that may lie beside the project. */
    public static Path shared(String path) {
        Path file = project("../shared").normalize().resolve(path);
        assumeTrue(Files.exists(file), "../shared/" + path + " is not there");
        return file;
    }

    /** Skips the test if a program is missing, or fails it where every tool is required. */
    public static void require(String program) {
        boolean found = Stream.of((System.getenv("PATH") + File.pathSeparator + "/usr/sbin").split(File.pathSeparator))
                .anyMatch(folder -> Files.isExecutable(Path.of(folder, program)));
        require(found, program + " is not installed");
    }

    public static void require(boolean present, String otherwise) {
        if (Boolean.getBoolean("bowfin.requireTools")) {
            assertThat(present).as(otherwise).isTrue();
        }
        assumeTrue(present, otherwise);
    }

    /** tshark's output for a file, with name resolution off. */
    public static List<String> tshark(Path file, String... options) {
        List<String> command = new ArrayList<>(List.of("tshark", "-n", "-r", file.toString()));
        command.addAll(List.of(options));
        return run(command);
    }

    /** The output of a program that must succeed. */
    public static List<String> run(List<String> command) {
        require(command.get(0));
        try {
            Path errors = Files.createTempFile("bowfin-test", ".txt");
            try {
                Process process = new ProcessBuilder(command)
                        .redirectError(errors.toFile())
                        .start();
                process.getOutputStream().close();
                String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
                assertThat(process.waitFor(2, TimeUnit.MINUTES)).isTrue();
                assertThat(process.exitValue())
                        .as("%s: %s", command, Files.readString(errors))
                        .isZero();
                return output.lines().toList();
            } finally {
                Files.delete(errors);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }
}

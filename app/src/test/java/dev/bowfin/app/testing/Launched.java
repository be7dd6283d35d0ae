package dev.bowfin.app.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.app.Main;
import dev.bowfin.dissectors.testing.Outside;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A Java program of this project, running in a process of its own. Closing it ends that process. */
public final class Launched implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(90);

    private final Process process;
    private final Path log;

    private Launched(List<String> command) {
        try {
            log = Files.createTempFile("bowfin-test", ".log");
            process = new ProcessBuilder(command)
                    .redirectErrorStream(true)
                    .redirectOutput(log.toFile())
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** @param prefix a command that runs another, such as {@link Namespaces#in} gives */
    public static Launched bowfin(List<String> prefix, Object... args) {
        return java(prefix, List.of("-XX:TieredStopAtLevel=1"), Main.class, args);
    }

    public static Launched java(List<String> prefix, List<String> options, Class<?> main, Object... args) {
        List<String> command = new ArrayList<>(prefix);
        command.addAll(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "-Xmx256m",
                "-cp",
                System.getProperty("java.class.path")));
        command.addAll(options);
        command.add(main.getName());
        Stream.of(args).map(String::valueOf).forEach(command::add);
        return new Launched(command);
    }

    /** Waits for something that another process or thread will bring about. */
    public static void await(BooleanSupplier condition, Supplier<String> otherwise) {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - start > PATIENCE.toNanos()) {
                throw new AssertionError(otherwise.get());
            }
            LockSupport.parkNanos(10_000_000);
        }
    }

    /** Standard output and standard error so far. */
    public String output() {
        try {
            return new String(Files.readAllBytes(log), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Waits until it has printed some text. */
    public Launched said(String text) {
        await(() -> !process.isAlive() || output().contains(text), this::output);
        assertThat(output()).contains(text);
        return this;
    }

    /** Waits for its end. */
    public Launched exits(int status) {
        await(() -> !process.isAlive(), this::output);
        assertThat(process.exitValue()).as(output()).isEqualTo(status);
        return this;
    }

    public OutputStream input() {
        return process.getOutputStream();
    }

    /** Asks it to stop. Unlike Ctrl-C's signal, this one is never inherited as ignored; Bowfin treats both alike. */
    public Launched terminate() {
        process.toHandle().destroy();
        return this;
    }

    /** Holds it still, as a busy machine would, while something happens. */
    public Launched pausedDuring(Runnable event) {
        Outside.run(List.of("sh", "-c", "kill -STOP " + process.pid()));
        try {
            event.run();
        } finally {
            Outside.run(List.of("sh", "-c", "kill -CONT " + process.pid()));
        }
        return this;
    }

    public void kill() {
        process.destroyForcibly().onExit().join();
    }

    public Duration cpuTime() {
        return process.info().totalCpuDuration().orElseThrow();
    }

    @Override
    public void close() {
        kill();
        log.toFile().deleteOnExit();
    }
}

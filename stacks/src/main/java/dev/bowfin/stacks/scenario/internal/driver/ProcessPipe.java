package dev.bowfin.stacks.scenario.internal.driver;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.FileProblems;
import dev.bowfin.stacks.live.internal.LinkProblem;
import dev.bowfin.stacks.live.internal.Resources;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A driver that the system's shell starts. Its standard error is this program's. */
public final class ProcessPipe implements Pipe, AutoCloseable {
    private static final int WAITING_LINES = 10_000;
    private static final long GOODBYE_SECONDS = 3;

    private final Process process;
    private final Writer input;
    private final BlockingQueue<Heard> heard = new LinkedBlockingQueue<>(WAITING_LINES);
    private final Thread reader = daemon(this::read);

    /** A driver that stops reading must not hold the run. */
    private final ExecutorService writer = Executors.newSingleThreadExecutor(ProcessPipe::daemon);

    public ProcessPipe(String command) {
        try {
            process = new ProcessBuilder(
                            File.separatorChar == '\\' ? List.of("cmd", "/c", command) : List.of("sh", "-c", command))
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start();
        } catch (IOException e) {
            throw new Problem("The driver cannot be started: " + FileProblems.cause(e), "Check its command", e);
        }
        input = process.outputWriter(StandardCharsets.UTF_8);
        reader.start();
    }

    @Override
    public void send(String line) {
        // If it has gone, the reader says so.
        var unused = writer.submit(() -> {
            input.append(line).append('\n').flush();
            return line;
        });
    }

    @Override
    public @Nullable Said next(long wait) {
        try {
            Heard next = heard.poll(wait, TimeUnit.NANOSECONDS);
            if (next == null) {
                return null;
            }
            if (next.line == null) {
                heard.add(next);
                boolean ended = process.waitFor(1, TimeUnit.SECONDS);
                throw new LinkProblem(
                        "The driver has " + (ended ? "ended with status " + process.exitValue() : "closed its output"),
                        "Check its command, and what it printed on standard error");
            }
            return new Said(next.line, System.nanoTime() - next.time);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("The run was stopped");
        }
    }

    /** Ends its input, and then whatever of it is left after a short while. */
    @Override
    public void close() {
        List<ProcessHandle> started = process.descendants().toList();
        writer.execute(() -> Resources.closeQuietly(input));
        writer.shutdown();
        try {
            process.waitFor(GOODBYE_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        started.forEach(ProcessHandle::destroy);
        process.toHandle().destroy();
        reader.interrupt();
    }

    private void read() {
        try {
            try (BufferedReader lines = process.inputReader(StandardCharsets.UTF_8)) {
                for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                    heard.put(new Heard(line, System.nanoTime()));
                }
            } catch (IOException gone) {
                // That is the end of its output too.
            }
            heard.put(new Heard(null, 0));
        } catch (InterruptedException closed) {
            Thread.currentThread().interrupt();
        }
    }

    private static Thread daemon(Runnable work) {
        Thread thread = new Thread(work, "bowfin-driver");
        thread.setDaemon(true);
        return thread;
    }

    /** With no line, the end of its output. */
    private record Heard(@Nullable String line, long time) {}
}

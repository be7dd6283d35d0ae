package dev.bowfin.app.ui.capture;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** The user's command that writes a trace, run by the system's shell. Any thread may end it. */
final class Producer implements AutoCloseable {
    private static final int MOST_KEPT = 400;

    private final Process process;
    private final StringBuilder complaints = new StringBuilder();
    private final Thread listener = new Thread(this::listen, "bowfin-command");
    private volatile boolean closed;
    private volatile boolean exhausted;

    Producer(String command) {
        boolean windows = System.getProperty("os.name", "").startsWith("Windows");
        try {
            process =
                    new ProcessBuilder(windows ? List.of("cmd", "/c", command) : List.of("sh", "-c", command)).start();
            process.getOutputStream().close();
        } catch (IOException e) {
            throw new Problem("Cannot run the command: " + e.getMessage(), "Capture from a pipe instead", e);
        }
        listener.setDaemon(true);
        listener.start();
    }

    InputStream output() {
        return new FilterInputStream(process.getInputStream()) {
            @Override
            public int read() throws IOException {
                return noted(super.read());
            }

            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                return noted(super.read(into, offset, length));
            }
        };
    }

    /** Why it failed, in its own last words; empty if it is running, ended well or was ended by us. May block briefly. */
    Optional<Problem> failure() {
        try {
            // One whose output was closed on it dies of that, which is no failure.
            if (!exhausted || closed || !process.waitFor(1, TimeUnit.SECONDS) || process.exitValue() == 0 || closed) {
                return Optional.empty();
            }
            listener.join(1000);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return Optional.empty();
        }
        String words;
        synchronized (complaints) {
            words = Text.printable(complaints.toString().strip().replaceAll("\\s+", " "));
        }
        return Optional.of(new Problem(
                "The command ended with status " + process.exitValue() + (words.isEmpty() ? "" : ": " + words),
                "Try it in a terminal; it cannot ask for a password here"));
    }

    @Override
    public void close() {
        closed = true;
        List<ProcessHandle> children = process.descendants().toList();
        process.toHandle().destroy();
        children.forEach(ProcessHandle::destroy);
    }

    private int noted(int read) {
        if (read < 0) {
            exhausted = true;
        }
        return read;
    }

    private void listen() {
        try (Reader errors = process.errorReader()) {
            for (int c = errors.read(); c >= 0; c = errors.read()) {
                synchronized (complaints) {
                    complaints.append((char) c).delete(0, Math.max(0, complaints.length() - MOST_KEPT));
                }
            }
        } catch (IOException ignored) {
            // The command has been ended.
        }
    }
}

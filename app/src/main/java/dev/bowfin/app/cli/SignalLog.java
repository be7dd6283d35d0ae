package dev.bowfin.app.cli;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Prints an engine's signals from a thread of its own, so that a slow terminal or a full pipe never holds the engine
 * up. What cannot be printed in time is counted instead.
 */
final class SignalLog implements Consumer<Signal>, AutoCloseable {
    private static final int WAITING = 4096;
    private static final long LAST_WORDS_MILLIS = 1000;

    private final BlockingQueue<Optional<String>> lines = new ArrayBlockingQueue<>(WAITING);
    private final Deque<Signal> recent = new ArrayDeque<>();
    private final AtomicLong leftOut = new AtomicLong();
    private final Thread printer = new Thread(this::print, "bowfin-signals");
    private final boolean showData;
    private volatile boolean verbose;
    private volatile Consumer<String> screen;
    private volatile boolean hadWhole;

    /** @param showData whether the arrival of data is worth a line */
    SignalLog(Console console, boolean verbose, boolean showData) {
        this.verbose = verbose;
        this.showData = showData;
        this.screen = line -> {
            console.println(line);
            console.flush();
        };
        printer.setDaemon(true);
        printer.start();
    }

    @Override
    public void accept(Signal signal) {
        SignalType.Kind kind = signal.kind();
        if (kind == SignalType.Kind.RECEIVED ? showData : verbose || kind != SignalType.Kind.OTHER) {
            line(signal.toString());
        }
        synchronized (recent) {
            if (recent.size() == WAITING) {
                recent.remove();
            }
            recent.add(signal);
            recent.notifyAll();
        }
    }

    Consumer<Signal> onlyIfVerbose() {
        return verbose ? this : signal -> {};
    }

    void showEverything() {
        verbose = true;
    }

    void showOn(Consumer<String> screen) {
        this.screen = screen;
    }

    void line(String text) {
        if (!lines.offer(Optional.of(text))) {
            leftOut.incrementAndGet();
        }
    }

    void whole(Path file, long size) {
        hadWhole = true;
        line("received " + Text.count(size, "byte") + " in " + Text.printable(file.toString()));
    }

    boolean hadWhole() {
        return hadWhole;
    }

    /** Makes {@link #await} pass over the signals so far. */
    void forget() {
        synchronized (recent) {
            recent.clear();
        }
    }

    /** The next signal that matches; empty if none comes in time. */
    Optional<Signal> await(Predicate<Signal> match, long nanos) throws InterruptedException {
        long start = System.nanoTime();
        synchronized (recent) {
            for (long left = nanos; left > 0 || !recent.isEmpty(); left = nanos - (System.nanoTime() - start)) {
                Signal next = recent.poll();
                if (next == null) {
                    TimeUnit.NANOSECONDS.timedWait(recent, left);
                } else if (match.test(next)) {
                    return Optional.of(next);
                }
            }
        }
        return Optional.empty();
    }

    @Override
    public void close() {
        try {
            if (lines.offer(Optional.empty(), LAST_WORDS_MILLIS, TimeUnit.MILLISECONDS)) {
                printer.join(LAST_WORDS_MILLIS);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void print() {
        try {
            for (Optional<String> line = lines.take(); line.isPresent(); line = lines.take()) {
                show(line.get());
                if (lines.isEmpty() && leftOut.get() > 0) {
                    show("(" + Text.count(leftOut.getAndSet(0), "line") + " left out)");
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void show(String line) {
        try {
            screen.accept(line);
        } catch (Problem ignored) {
            // A reader that waited only for "listening" has gone, and the peer still needs its answers.
        }
    }
}

package dev.bowfin.app.cli;

import dev.bowfin.app.receive.Reception;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Prints an engine's signals from a thread of its own, so that a slow terminal or a full pipe never holds the engine
 * up. What is not printed is counted.
 */
final class SignalLog implements Consumer<Signal>, Reception.Listener, AutoCloseable {
    private static final int WAITING = 4096;
    private static final long LAST_WORDS_MILLIS = 1000;

    /** Lines of one sort that are printed in a second, unless all are asked for. */
    private static final int BURST = 10;

    private static final long SECOND = 1_000_000_000;

    /** The signals that say why a transfer is not getting on. */
    private static final Set<String> DELAYS = Set.of("paused", "pending");

    private final BlockingQueue<Optional<Line>> lines = new LinkedBlockingQueue<>();
    private final Deque<Signal> recent = new ArrayDeque<>();
    private final Map<String, Signal> withData = new ConcurrentHashMap<>();
    private final Map<String, Integer> counts = new LinkedHashMap<>();
    private final AtomicLong leftOut = new AtomicLong();
    private final Thread printer = new Thread(this::print, "bowfin-signals");
    private final Console console;
    private final boolean saved;
    private volatile boolean verbose;
    private volatile @Nullable Consumer<String> screen;
    private long countsSince = System.nanoTime();

    private record Line(String text, boolean trouble) {}

    /** @param saved whether received data goes to files, so that a signal is not all there is to see of it */
    SignalLog(Console console, boolean verbose, boolean saved) {
        this.console = console;
        this.verbose = verbose;
        this.saved = saved;
        printer.setDaemon(true);
        printer.start();
    }

    @Override
    public void accept(Signal signal) {
        boolean data = !signal.data().isEmpty();
        if (data) {
            withData.put("", signal);
            withData.put(signal.name().toLowerCase(Locale.ROOT), signal);
        }
        if (signal.kind() != SignalType.Kind.RECEIVED && signal.kind() != SignalType.Kind.OTHER) {
            line(signal.toString());
        } else if ((data && !(saved && signal.kind() == SignalType.Kind.RECEIVED)) || admits(signal.name())) {
            add(new Line(signal.toString(), false), WAITING);
        }
        synchronized (recent) {
            if (recent.size() == WAITING) {
                recent.remove();
            }
            recent.add(signal);
            recent.notifyAll();
        }
    }

    /** For a transfer, which gives its own account of the rest. */
    Consumer<Signal> ofData() {
        return signal -> {
            if (verbose
                    || signal.kind() == SignalType.Kind.RECEIVED
                    || DELAYS.contains(signal.name())
                    || !signal.data().isEmpty()) {
                accept(signal);
            }
        };
    }

    @Override
    public void saved(String kind, long size, String where) {
        if (admits(kind + " saved")) {
            add(new Line("received " + Text.count(size, "byte") + " in " + where, false), 2 * WAITING);
        }
    }

    @Override
    public void lost(String account) {
        line(account);
    }

    void trouble(Problem problem) {
        add(new Line(problem.getMessage(), true), 2 * WAITING);
    }

    void showEverything() {
        verbose = true;
    }

    void showOn(Consumer<String> screen) {
        this.screen = screen;
    }

    void showOnConsole() {
        screen = null;
    }

    /** A line that a flood of data does not push out. */
    void line(String text) {
        sumUp();
        add(new Line(text, false), 2 * WAITING);
    }

    /** The last signal of a name that had data; of any name, if that is empty. */
    Optional<Signal> lastWithData(String name) {
        return Optional.ofNullable(withData.get(name.toLowerCase(Locale.ROOT)));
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
        sumUp();
        lines.add(Optional.empty());
        try {
            // The wait lasts for as long as lines are being taken.
            for (int before = -1; printer.isAlive() && lines.size() != before; ) {
                before = lines.size();
                printer.join(LAST_WORDS_MILLIS);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private synchronized boolean admits(String sort) {
        if (System.nanoTime() - countsSince > SECOND) {
            sumUp();
        }
        return verbose || counts.merge(sort, 1, Integer::sum) <= BURST;
    }

    private synchronized void sumUp() {
        counts.forEach((sort, count) -> {
            if (count > BURST) {
                String text = String.format(Locale.ROOT, "(%,d more: %s; -v prints each)", count - BURST, sort);
                add(new Line(text, false), 2 * WAITING);
            }
        });
        counts.clear();
        countsSince = System.nanoTime();
    }

    private void add(Line line, int room) {
        if (lines.size() < room) {
            lines.add(Optional.of(line));
        } else {
            leftOut.incrementAndGet();
        }
    }

    private void print() {
        try {
            for (Optional<Line> line = lines.take(); line.isPresent(); line = lines.take()) {
                show(line.get());
                if (lines.isEmpty()) {
                    showLeftOut();
                }
            }
            showLeftOut();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void showLeftOut() {
        if (leftOut.get() > 0) {
            show(new Line("(" + Text.count(leftOut.getAndSet(0), "line") + " left out)", false));
        }
    }

    private void show(Line line) {
        Consumer<String> terminal = screen;
        try {
            if (terminal != null) {
                terminal.accept(line.text);
            } else if (line.trouble) {
                console.complain(line.text);
            } else {
                console.report(line.text);
            }
        } catch (Problem ignored) {
            // The peer still needs its answers, and the last flush will report that the output failed.
        }
    }
}

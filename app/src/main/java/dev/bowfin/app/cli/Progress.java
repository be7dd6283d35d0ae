package dev.bowfin.app.cli;

import dev.bowfin.dissectors.trace.Trace;
import java.util.Locale;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** A line on a terminal's standard error that appears only when work is slow, and is wiped afterwards. */
public final class Progress implements AutoCloseable {
    private static final long FIRST_MILLIS = 700;
    private static final long NEXT_MILLIS = 200;
    private static final String WIPE = "\r\u001b[K";

    private final Console console;
    private final CountDownLatch done = new CountDownLatch(1);
    private boolean shown;

    private Progress(Console console) {
        this.console = console;
    }

    public static Progress show(Console console, Supplier<String> line) {
        return showIf(true, console, line);
    }

    /** For work that prints as it goes: on a terminal, that output is progress enough. */
    public static Progress showUnlessPrinting(Console console, Supplier<String> line) {
        return showIf(!console.isTerminal(1), console, line);
    }

    /** "Reading: 1,200,000 frames (60%)". */
    public static String ofFrames(String verb, int done, Trace trace) {
        double share = trace.progress() * done / Math.max(1, trace.count());
        String percent = share < 0 ? "" : " (" + (int) (100 * share) + "%)";
        return String.format(Locale.ROOT, "%s: %,d frames%s", verb, done, percent);
    }

    @Override
    public synchronized void close() {
        done.countDown();
        if (shown) {
            console.err().print(WIPE);
        }
    }

    private static Progress showIf(boolean wanted, Console console, Supplier<String> line) {
        Progress progress = new Progress(console);
        if (wanted && console.isTerminal(2)) {
            Thread thread = new Thread(() -> progress.repeat(line), "bowfin-progress");
            thread.setDaemon(true);
            thread.start();
        }
        return progress;
    }

    private void repeat(Supplier<String> line) {
        try {
            for (long wait = FIRST_MILLIS; !done.await(wait, TimeUnit.MILLISECONDS); wait = NEXT_MILLIS) {
                draw(line.get());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private synchronized void draw(String line) {
        if (done.getCount() > 0) {
            shown = true;
            console.err().print(WIPE + line);
        }
    }
}

package dev.bowfin.app.ui;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** Collects what JavaFX warns of and what the UI thread throws. */
final class Complaints extends Handler {
    private static final List<Logger> WATCHED =
            List.of(Logger.getLogger("javafx.css"), Logger.getLogger("javafx.scene"));

    private final Queue<String> complaints = new ConcurrentLinkedQueue<>();
    private final Thread thread;
    private final Thread.UncaughtExceptionHandler former;

    Complaints(Thread thread) {
        this.thread = thread;
        this.former = thread.getUncaughtExceptionHandler();
        WATCHED.forEach(logger -> logger.addHandler(this));
        thread.setUncaughtExceptionHandler((where, fault) -> {
            fault.printStackTrace();
            complaints.add(fault.toString());
        });
    }

    /** Stops listening, and fails if there were any. */
    void assertNone() {
        thread.setUncaughtExceptionHandler(former);
        WATCHED.forEach(logger -> logger.removeHandler(this));
        assertThat(complaints).as("warnings and exceptions from the window").isEmpty();
    }

    @Override
    public void publish(LogRecord entry) {
        if (entry.getLevel().intValue() >= Level.WARNING.intValue()) {
            complaints.add(entry.getMessage() + ", by way of "
                    + StackWalker.getInstance()
                            .walk(calls -> calls.map(StackWalker.StackFrame::getClassName)
                                    .filter(name -> name.startsWith("dev.bowfin.") || name.contains(".control."))
                                    .distinct()
                                    .toList()));
        }
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}
}

package dev.bowfin.app.cli;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jline.utils.Signals;
import org.jspecify.annotations.Nullable;

/** Turns the first Ctrl-C or TERM signal into an orderly end. A second one kills the process as usual. */
final class Interrupt implements AutoCloseable {
    private final Map<String, @Nullable Object> earlier = new HashMap<>();
    private volatile boolean happened;

    static Interrupt calls(Runnable stop) {
        return calls(stop, List.of("INT", "TERM"));
    }

    /** The same also when the terminal is closed. */
    static Interrupt orHangUpCalls(Runnable stop) {
        return calls(stop, List.of("INT", "TERM", "HUP"));
    }

    private static Interrupt calls(Runnable stop, List<String> signals) {
        Interrupt interrupt = new Interrupt();
        for (String signal : signals) {
            interrupt.remember(signal, Signals.register(signal, () -> {
                interrupt.happened = true;
                interrupt.close();
                stop.run();
            }));
        }
        return interrupt;
    }

    /** Waits for work on another thread, and fails as it did. */
    static <T> T await(CompletableFuture<T> work) {
        try {
            return work.join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    boolean happened() {
        return happened;
    }

    @Override
    public synchronized void close() {
        earlier.forEach(Signals::unregister);
        earlier.clear();
    }

    private synchronized void remember(String signal, @Nullable Object handler) {
        earlier.put(signal, handler);
    }
}

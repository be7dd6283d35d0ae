package dev.bowfin.stacks.live.internal.endpoint;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.live.internal.Recording;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An endpoint's thread. It runs the driver, carries out other threads' calls in turn, and decides when to end. */
final class Loop {
    static final String ABORT = "abort";

    private static final Duration LONG_WAIT = Duration.ofHours(1);
    private static final Duration GOODBYE = Duration.ofSeconds(2);

    private final Stack stack;
    private final Driver driver;
    private final Queue<Call<?>> calls = new ConcurrentLinkedQueue<>();
    private final CompletableFuture<@Nullable Void> ended = new CompletableFuture<>();
    private final Thread thread = new Thread(this::run, "bowfin-endpoint");
    private @Nullable Recording recording;
    private @Nullable Problem unrecorded;
    private long endBy = Engine.NEVER;
    private boolean leaving;
    private boolean failing;
    private volatile boolean stopped;

    Loop(Stack stack, Driver driver) {
        this.stack = stack;
        this.driver = driver;
    }

    /** From here on only this loop's thread uses the driver and the recording, and it closes them. */
    void start(@Nullable Recording recording) {
        this.recording = recording;
        thread.setDaemon(true);
        thread.start();
    }

    CompletableFuture<?> ended() {
        return ended.copy();
    }

    void endWhenIdle(Duration limit) {
        var unused = act(() -> endWithin(limit.toNanos()));
    }

    /** Says goodbye to any peer with a service, and waits for the end unless the loop's own thread asks. */
    void leaveBy(String service) {
        var unused = act(() -> leave(service));
        if (Thread.currentThread() != thread) {
            ended.exceptionally(reportedElsewhere -> null).join();
        }
    }

    /** Whether it is ending for a cause of its own, which the signals of its last abort would hide. */
    boolean failing() {
        return failing;
    }

    /** A goodbye is over once the connection is. */
    void onSignal(Signal signal) {
        if (leaving && (signal.kind() == SignalType.Kind.CLOSED || signal.kind() == SignalType.Kind.FAILED)) {
            endBy = driver.now();
        }
    }

    /** A trace that cannot be written ends the endpoint, but not in the middle of the engine's step. */
    void record(Frame frame) {
        write(trace -> trace.write(frame));
    }

    private void write(Consumer<Recording> action) {
        try {
            if (recording != null && unrecorded == null) {
                action.accept(recording);
            }
        } catch (Problem problem) {
            unrecorded = problem;
            endWithin(0);
        }
    }

    CompletableFuture<?> act(Runnable action) {
        return ask(() -> {
            action.run();
            return true;
        });
    }

    <T> CompletableFuture<T> ask(Supplier<T> action) {
        Call<T> call = new Call<>(action, new CompletableFuture<>());
        calls.add(call);
        if (stopped) {
            refuseCalls();
        } else {
            driver.wake();
        }
        return call.result;
    }

    private void leave(String service) {
        if (!leaving) {
            leaving = true;
            endWithin(tryToRequest(service) ? GOODBYE.toNanos() : 0);
        }
    }

    private void endWithin(long nanos) {
        endBy = Math.min(endBy, driver.now() + nanos);
        driver.expectNothing();
    }

    private boolean tryToRequest(String name) {
        try {
            driver.request(stack.service(name).request());
            return true;
        } catch (Problem nothingIsOpen) {
            return false;
        }
    }

    private void refuseCalls() {
        for (Call<?> call = calls.poll(); call != null; call = calls.poll()) {
            call.result.completeExceptionally(new Problem("The endpoint has stopped", "Start it again"));
        }
    }

    private void run() {
        Throwable failure = null;
        Recording written = recording;
        AutoCloseable connections = this::abortWhatIsOpen;
        try (written;
                driver;
                connections) {
            try {
                loop();
                if (unrecorded != null) {
                    throw unrecorded;
                }
            } catch (RuntimeException | Error e) {
                failing = true;
                throw e;
            }
        } catch (Exception | Error e) {
            failure = e;
        }
        stopped = true;
        refuseCalls();
        if (failure == null) {
            ended.complete(null);
        } else {
            ended.completeExceptionally(failure);
        }
    }

    private void loop() {
        long flushBy = Engine.NEVER;
        while (!finished()) {
            if (driver.now() >= flushBy) {
                write(Recording::flush);
            }
            boolean dirty = dirty();
            flushBy = dirty ? Math.min(flushBy, driver.now() + Recording.FLUSH_TIME.toNanos()) : Engine.NEVER;
            long wait = Math.max(0, Math.min(LONG_WAIT.toNanos(), Math.min(flushBy, endBy) - driver.now()));
            driver.runUntil(() -> !calls.isEmpty() || dirty != dirty() || finished(), Duration.ofNanos(wait));
            Call<?> call = calls.poll();
            if (call != null) {
                call.run();
            }
        }
    }

    /** However the endpoint ends, no peer is left to find that out from its timers. */
    private void abortWhatIsOpen() {
        // A goodbye that has been said may still be held back by the link's impairments.
        if ((!driver.engine().idle() && tryToRequest(ABORT)) || driver.sending()) {
            driver.expectNothing();
            driver.runUntil(() -> !driver.sending(), GOODBYE);
        }
    }

    private boolean dirty() {
        return recording != null && recording.dirty();
    }

    private boolean finished() {
        return endBy != Engine.NEVER
                && (driver.now() >= endBy || (driver.engine().idle() && !driver.sending()));
    }

    private record Call<T>(Supplier<T> action, CompletableFuture<T> result) {
        void run() {
            try {
                result.complete(action.get());
            } catch (RuntimeException e) {
                result.completeExceptionally(e);
                if (!(e instanceof Problem)) {
                    throw e;
                }
            }
        }
    }
}

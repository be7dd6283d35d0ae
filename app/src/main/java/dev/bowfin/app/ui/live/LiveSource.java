package dev.bowfin.app.ui.live;

import dev.bowfin.app.ui.workspace.Session;
import dev.bowfin.app.ui.workspace.Workspace;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.FileProblems;
import dev.bowfin.dissectors.trace.Trace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Function;
import javafx.beans.binding.BooleanBinding;
import javafx.beans.property.ReadOnlyObjectProperty;
import javafx.beans.property.ReadOnlyObjectWrapper;
import org.jspecify.annotations.Nullable;

/**
 * Starts and stops something that records frames, and shows them in the workspace. It stops by itself when another
 * trace takes its place. Opening and closing may block, so they run on workers; all else is for the UI thread.
 *
 * @param <T> what is running
 */
public final class LiveSource<T> {
    private final Workspace workspace;
    private final ReadOnlyObjectWrapper<Phase> phase = new ReadOnlyObjectWrapper<>(Phase.IDLE);
    private @Nullable Run run;
    private @Nullable Run opening;
    private boolean showing;

    public enum Phase {
        IDLE,
        STARTING,
        RUNNING,
        STOPPING
    }

    /**
     * A source that has started.
     *
     * @param keptIn the user's own file, if the frames go there
     * @param close stops it, and may block
     */
    public record Opened<T>(T source, Trace trace, @Nullable Path keptIn, CompletableFuture<?> ended, Runnable close) {}

    public LiveSource(Workspace workspace) {
        this.workspace = workspace;
        workspace.sessionProperty().addListener((property, old, now) -> {
            // Decode As makes a new session of the same document.
            if (!showing && !old.map(Session::document).equals(now.map(Session::document))) {
                release().ifPresent(Run::discard);
            }
        });
    }

    public ReadOnlyObjectProperty<Phase> phaseProperty() {
        return phase.getReadOnlyProperty();
    }

    public BooleanBinding is(Phase wanted) {
        return phase.isEqualTo(wanted);
    }

    /** What is running, or ran last while its trace is still shown. */
    public Optional<T> source() {
        return Optional.ofNullable(run).map(current -> current.opened).map(Opened::source);
    }

    /**
     * Opens a source without asking: call it from {@link TraceFiles#guard}. If that fails, the present trace stays.
     *
     * @param name of the temporary file that {@code open} is offered, and so of the trace
     */
    public void start(String name, Function<Path, Opened<T>> open, Runnable started, Consumer<Problem> failed) {
        Run next = new Run(scratch(name));
        opening = next;
        phase.set(Phase.STARTING);
        workspace.threads().worker().execute(() -> {
            try {
                Opened<T> opened = open.apply(next.scratch);
                workspace.threads().ui().execute(() -> {
                    if (next.begin(opened)) {
                        started.run();
                    }
                });
            } catch (RuntimeException e) {
                next.removeScratch();
                workspace.threads().ui().execute(() -> {
                    if (next.equals(opening)) {
                        opening = null;
                        phase.set(Phase.IDLE);
                        failed.accept(problem(e));
                    }
                });
            }
        });
    }

    /** Shows the source's next file in place of the last. */
    public void show(Trace trace, @Nullable Path keptIn) {
        showing = true;
        try {
            workspace.files().show(trace, keptIn);
            workspace.files().stoppedBy(this::stop);
        } finally {
            showing = false;
        }
    }

    /** Stops, and goes on once the trace has its last frame. A source that is still opening is given up. */
    public void stop(Runnable then) {
        Run current = run;
        Opened<T> opened = current == null ? null : current.opened;
        if (opened == null || opening != null || phase.get() == Phase.IDLE) {
            opening = null;
            phase.set(Phase.IDLE);
            then.run();
            return;
        }
        phase.set(Phase.STOPPING);
        workspace.threads().worker().execute(() -> {
            opened.close().run();
            opened.trace().await(Integer.MAX_VALUE);
            workspace.threads().ui().execute(() -> {
                if (Objects.equals(run, current) && opening == null) {
                    phase.set(Phase.IDLE);
                    then.run();
                }
            });
        });
    }

    /** Stops and waits for that, since the process may end with the window. */
    public void shutDown() {
        release().ifPresent(Run::closeAndRemove);
    }

    /** What a failed future or a worker's exception means to the user. */
    public static Problem problem(Throwable failure) {
        Throwable cause =
                failure instanceof CompletionException && failure.getCause() != null ? failure.getCause() : failure;
        return cause instanceof Problem problem
                ? problem
                : new Problem("Bowfin failed: " + cause, "Please report this", cause);
    }

    private Optional<Run> release() {
        Optional<Run> last = Optional.ofNullable(run);
        run = null;
        opening = null;
        phase.set(Phase.IDLE);
        return last;
    }

    private static Path scratch(String name) {
        try {
            Path folder = Files.createTempDirectory("bowfin-");
            Path file = folder.resolve(name.replaceAll("[^\\p{Alnum}._-]+", "-") + ".pcapng");
            folder.toFile().deleteOnExit();
            file.toFile().deleteOnExit();
            return file;
        } catch (IOException e) {
            throw FileProblems.writing("the temporary folder", e);
        }
    }

    private final class Run {
        private final Path scratch;
        private volatile @Nullable Opened<T> opened;

        Run(Path scratch) {
            this.scratch = scratch;
        }

        /** False if it was given up while it opened. */
        boolean begin(Opened<T> started) {
            opened = started;
            if (!equals(opening)) {
                started.trace().close();
                discard();
                return false;
            }
            Optional.ofNullable(run).ifPresent(Run::discard);
            run = this;
            opening = null;
            show(started.trace(), started.keptIn());
            phase.set(Phase.RUNNING);
            var unused = started.ended()
                    .whenCompleteAsync(
                            (result, failure) -> end(failure),
                            workspace.threads().ui());
            return true;
        }

        void discard() {
            workspace.threads().worker().execute(this::closeAndRemove);
        }

        void closeAndRemove() {
            Opened<T> started = opened;
            if (started != null) {
                started.close().run();
                removeScratch();
            }
        }

        void removeScratch() {
            try {
                Files.deleteIfExists(scratch);
                Files.deleteIfExists(Objects.requireNonNull(scratch.getParent()));
            } catch (IOException ignored) {
                // Windows keeps a file that is still mapped; it is tried again at exit.
            }
        }

        private void end(@Nullable Throwable failure) {
            if (equals(run)) {
                if (failure != null) {
                    workspace.messages().warn(problem(failure));
                }
                if (phase.get() == Phase.RUNNING) {
                    stop(() -> {});
                }
            }
        }
    }
}

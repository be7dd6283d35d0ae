package dev.bowfin.app.ui.workspace;

import dev.bowfin.dissectors.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/** Runs work off the UI thread and brings its result back. */
public final class Jobs {
    private final Threads threads;
    private final Consumer<Problem> report;
    private final List<Job> running = new ArrayList<>();

    Jobs(Threads threads, Consumer<Problem> report) {
        this.threads = threads;
        this.report = report;
    }

    /** Starts a job whose {@link Problem}, if it throws one, is shown to the user. */
    public <T> Job run(String title, Function<Job, T> work, Consumer<T> done) {
        Job job = new Job(title);
        run(job, work, done, report);
        return job;
    }

    /** Starts a job. Either consumer is called on the UI thread, and neither once the job has been cancelled. */
    public <T> void run(Job job, Function<Job, T> work, Consumer<T> done, Consumer<Problem> failed) {
        running.add(job);
        threads.worker().execute(() -> {
            Runnable outcome = attempt(job, work, done, failed);
            threads.ui().execute(() -> {
                running.remove(job);
                if (!job.cancelled()) {
                    outcome.run();
                }
            });
        });
    }

    /** The job that was started last and is still wanted. */
    public Optional<Job> latest() {
        return running.stream().filter(job -> !job.cancelled()).reduce((earlier, later) -> later);
    }

    private static <T> Runnable attempt(Job job, Function<Job, T> work, Consumer<T> done, Consumer<Problem> failed) {
        try {
            T result = work.apply(job);
            return () -> done.accept(result);
        } catch (Problem problem) {
            return () -> failed.accept(problem);
        } catch (OutOfMemoryError e) {
            return () -> failed.accept(new Problem(
                    job.title() + " needs more memory than Java was given",
                    "Narrow the frames with a filter, or raise -Xmx in JAVA_OPTS"));
        } catch (RuntimeException e) {
            // A cancelled job ends here too, and then nothing runs this.
            return () -> {
                throw e;
            };
        }
    }
}

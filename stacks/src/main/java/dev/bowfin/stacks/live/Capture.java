package dev.bowfin.stacks.live;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.TraceFile;
import dev.bowfin.dissectors.trace.TraceWriter;
import dev.bowfin.dissectors.trace.Traces;
import dev.bowfin.stacks.live.internal.Feed;
import dev.bowfin.stacks.live.internal.Filters;
import dev.bowfin.stacks.live.internal.Pcap;
import dev.bowfin.stacks.live.internal.Recording;
import dev.bowfin.stacks.live.internal.Ring;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Writes the frames of an interface or a pipe to disk as they come. Any thread may use it.
 *
 * <pre>{@code
 * try (Capture capture = Capture.plan("eth0").filter(Capture.presetFilter()).start(file)) {
 *     Trace growing = capture.trace();
 * }
 * }</pre>
 */
public final class Capture implements AutoCloseable {
    /** The source that stands for standard input. */
    public static final String STANDARD_INPUT = "-";

    private final Plan plan;
    private final Feed feed;
    private final @Nullable Ring ring;
    private final long started = System.nanoTime();
    private final CountDownLatch stopping = new CountDownLatch(1);
    private final CompletableFuture<@Nullable Void> ended = new CompletableFuture<>();
    private Recording recording;
    private @Nullable Path file;
    private long fileStarted = started;
    private long bytes;
    private boolean full;
    private @Nullable Problem failure;
    private volatile long frames;
    private volatile long dropped;

    private Capture(Plan plan, Feed feed, @Nullable Ring ring, @Nullable Path file, Recording recording) {
        this.plan = plan;
        this.feed = feed;
        this.ring = ring;
        this.file = file;
        this.recording = recording;
        this.dropped = feed.dropped();
    }

    /** @param source an interface's name or number, the path of a pipe, or {@link #STANDARD_INPUT} */
    public static Plan plan(String source) {
        return new Plan(source, null);
    }

    /** Captures a trace that comes through a stream, such as another program's output. The capture closes it. */
    public static Plan plan(InputStream stream, String name) {
        return new Plan(name, stream);
    }

    /** A capture filter for the known protocols on Ethernet and in IP. */
    public static String presetFilter() {
        return Filters.ofAllStacks();
    }

    /** Frames written so far, in all files. */
    public long frames() {
        return frames;
    }

    /** Frames that the system lost because they came too fast; empty for a pipe, which does not say. */
    public OptionalLong dropped() {
        return dropped < 0 ? OptionalLong.empty() : OptionalLong.of(dropped);
    }

    /** The file being written, which changes as a ring turns; empty for a stream. */
    public synchronized Optional<Path> file() {
        return Optional.ofNullable(file);
    }

    /** Follows the file being written, until that is finished. The trace is the caller's to close. */
    public TraceFile trace() {
        Path path;
        Recording current;
        synchronized (this) {
            path = file().orElseThrow(() -> new IllegalStateException("A stream cannot be followed"));
            current = recording;
        }
        return Traces.follow(path, current::closed);
    }

    /** Completes when the last file is closed; with a {@link Problem}, if that was why. */
    public CompletableFuture<?> ended() {
        return ended.copy();
    }

    /** Stops, and waits the moment that it takes to finish the file. */
    @Override
    public void close() {
        stopping.countDown();
        ended.exceptionally(reportedElsewhere -> null).join();
    }

    private synchronized void take(Frame frame) {
        if (full) {
            return;
        }
        try {
            if (plan.fileBytes > 0 && recording.bytes() >= plan.fileBytes) {
                turn();
            }
            long before = recording.bytes();
            recording.write(frame);
            bytes += recording.bytes() - before;
            frames = frames + 1;
            if (frames == plan.maxFrames || (plan.maxBytes > 0 && bytes >= plan.maxBytes)) {
                end(Optional.empty());
            }
        } catch (Problem problem) {
            end(Optional.of(problem));
        }
    }

    private synchronized void end(Optional<Problem> problem) {
        if (!full) {
            full = true;
            failure = problem.orElse(null);
            stopping.countDown();
        }
    }

    private void turn() {
        recording.close();
        Path next = Objects.requireNonNull(ring).next();
        recording = Recording.create(next, plan.format(next), feed::describe);
        file = next;
        fileStarted = System.nanoTime();
    }

    private synchronized void tick() {
        if (!full && plan.fileNanos > 0 && System.nanoTime() - fileStarted >= plan.fileNanos) {
            turn();
        }
        recording.flush();
    }

    private void supervise() {
        try {
            while (!stopping.await(Recording.FLUSH_TIME.toMillis(), TimeUnit.MILLISECONDS)
                    && (plan.maxNanos == 0 || System.nanoTime() - started < plan.maxNanos)) {
                tick();
                dropped = Math.max(dropped, feed.dropped());
            }
            // The system may still hold a batch of frames from before the stop.
            Thread.sleep(2L * Pcap.BATCH_MILLIS);
        } catch (Problem problem) {
            end(Optional.of(problem));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        end(Optional.empty());
        dropped = Math.max(dropped, feed.dropped());
        feed.close();
        finish();
    }

    private void finish() {
        Problem problem;
        synchronized (this) {
            problem = failure;
            try {
                recording.close();
            } catch (Problem late) {
                problem = problem == null ? late : problem;
            }
        }
        if (problem == null) {
            ended.complete(null);
        } else {
            ended.completeExceptionally(problem);
        }
    }

    /** A capture that has not started. For every limit, zero means none. */
    public static final class Plan {
        private final String source;
        private final @Nullable InputStream stream;
        private String filter = "";
        private int snapLength = 262_144;
        private int buffer = 64 << 20;
        private boolean promiscuous = true;
        private long maxFrames;
        private long maxBytes;
        private long maxNanos;
        private long fileBytes;
        private long fileNanos;
        private int files;
        private TraceWriter.@Nullable Format format;

        private Plan(String source, @Nullable InputStream stream) {
            this.source = source;
            this.stream = stream;
        }

        /** A BPF filter, as tcpdump takes it. */
        public Plan filter(String filter) {
            this.filter = filter;
            return this;
        }

        /** The most bytes kept of a frame. */
        public Plan snapLength(int bytes) {
            snapLength = bytes == 0 ? snapLength : bytes;
            return this;
        }

        /** The size of the system's buffer; 64 MiB by default. */
        public Plan buffer(int bytes) {
            buffer = bytes;
            return this;
        }

        public Plan promiscuous(boolean promiscuous) {
            this.promiscuous = promiscuous;
            return this;
        }

        /** Stops at whichever limit comes first. */
        public Plan stopAfter(long frames, long bytes, Duration time) {
            maxFrames = frames;
            maxBytes = bytes;
            maxNanos = time.toNanos();
            return this;
        }

        /** Moves to a new file when one is this large or this old, and keeps the last {@code files} of them. */
        public Plan ring(int files, long bytes, Duration time) {
            if (files > 0 && bytes == 0 && time.isZero()) {
                throw new Problem(
                        "A ring buffer needs to know when to start a new file", "Give a file size or a duration too");
            }
            this.files = files;
            fileBytes = bytes;
            fileNanos = time.toNanos();
            return this;
        }

        /** By default the file's name decides. */
        public Plan format(TraceWriter.Format format) {
            this.format = format;
            return this;
        }

        /**
         * Opens the source, which for a pipe waits for its header, and only then creates the file.
         *
         * @throws LinkProblem if the interface cannot be opened, or a plain Problem if filter, pipe or file is wrong
         */
        public Capture start(Path file) {
            Ring ring = turns() ? new Ring(file, files) : null;
            return start(feed -> {
                Path first = ring == null ? file : ring.next();
                return new Capture(this, feed, ring, first, Recording.create(first, format(first), feed::describe));
            });
        }

        /** Writes to a stream instead, which is closed at the end. */
        public Capture start(OutputStream out, String name) {
            if (turns()) {
                throw new Problem("A ring buffer cannot be written to " + name, "Name a file");
            }
            return start(feed ->
                    new Capture(this, feed, null, null, new Recording(out, name, format(Path.of("")), feed::describe)));
        }

        private Capture start(Function<Feed, Capture> create) {
            Feed feed = open();
            try {
                Capture capture = create.apply(feed);
                feed.start(capture::take, capture::end);
                Thread supervisor = new Thread(capture::supervise, "bowfin-capture");
                supervisor.setDaemon(true);
                supervisor.start();
                return capture;
            } catch (Problem problem) {
                feed.close();
                throw problem;
            }
        }

        private boolean turns() {
            return fileBytes > 0 || fileNanos > 0;
        }

        private TraceWriter.Format format(Path file) {
            return format == null ? TraceWriter.Format.of(file) : format;
        }

        private Feed open() {
            boolean standardInput = source.equals(STANDARD_INPUT);
            if (stream == null && !standardInput && !source.contains("/") && !source.startsWith("\\\\.\\pipe\\")) {
                return Feed.of(Interface.named(source), filter, snapLength, buffer, promiscuous);
            }
            if (!filter.isBlank()) {
                throw new Problem(
                        "A capture filter cannot be applied to a pipe", "Give it to the program that writes the pipe");
            }
            if (stream != null) {
                return Feed.of(Traces.open(stream, source));
            }
            return Feed.of(standardInput ? Traces.open(System.in, "standard input") : Traces.open(Path.of(source)));
        }
    }
}

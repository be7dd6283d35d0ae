package dev.bowfin.stacks.live.internal.capture;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.TraceFile;
import dev.bowfin.dissectors.trace.internal.Opener;
import dev.bowfin.stacks.live.internal.Recording;
import dev.bowfin.stacks.live.internal.wire.Filters;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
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

    /** How often new drops are written down, for the sake of a capture that is killed. */
    private static final long COUNT_NANOS = 1_000_000_000;

    private final CapturePlan plan;
    private final Feed feed;
    private final @Nullable Ring ring;
    private final long started = System.nanoTime();
    private final CountDownLatch stopping = new CountDownLatch(1);
    private final CompletableFuture<@Nullable Void> ended = new CompletableFuture<>();
    private final Drops drops = new Drops();
    private Recording recording;
    private @Nullable Path file;
    private long fileStarted = started;
    private long bytes;
    private long countedFrom = now();
    private long countedAt = started;
    private long counted;
    private volatile long stopTime = Long.MAX_VALUE;
    private volatile boolean full;
    private @Nullable Problem failure;
    private volatile long frames;
    private volatile long dropped;

    Capture(CapturePlan plan, Feed feed, @Nullable Ring ring, @Nullable Path file, Recording recording) {
        this.plan = plan;
        this.feed = feed;
        this.ring = ring;
        this.file = file;
        this.recording = recording;
        this.dropped = feed.dropped();
    }

    /** @param source an interface's name or number, the path of a pipe, or {@link #STANDARD_INPUT} */
    public static CapturePlan plan(String source) {
        return new CapturePlan(source, null);
    }

    /** Captures a trace that comes through a stream, such as another program's output. The capture closes it. */
    public static CapturePlan plan(InputStream stream, String name) {
        return new CapturePlan(name, stream);
    }

    /** A capture filter for the known protocols on Ethernet and in IP. */
    public static String presetFilter() {
        return Filters.ofAllStacks();
    }

    /** Frames written so far, in all files. */
    public long frames() {
        return frames;
    }

    /** Frames that the system lost because they came too fast; empty for a pipe that reports none. */
    public OptionalLong dropped() {
        return dropped < 0 ? OptionalLong.empty() : OptionalLong.of(dropped);
    }

    public boolean fromPipe() {
        return !feed.isLive();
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
        return Opener.follow(path, current::closed);
    }

    /** Completes when the last file is closed; with a {@link Problem}, if that was why. */
    public CompletableFuture<?> ended() {
        return ended.copy();
    }

    /** Stops taking new frames. Those that have come are still written. */
    public void stop() {
        stopping.countDown();
    }

    /** Stops, and waits until the frames that have come are written and the file is finished. */
    @Override
    public void close() {
        stop();
        ended.exceptionally(reportedElsewhere -> null).join();
    }

    Capture begin() {
        // A pipe's writer that is stopped with us may end in the middle of a frame.
        feed.start(this::take, problem -> end(problem.filter(any -> feed.isLive() || stopping.getCount() > 0)));
        Thread supervisor = new Thread(this::supervise, "bowfin-capture");
        supervisor.setDaemon(true);
        supervisor.start();
        return this;
    }

    private synchronized void take(Frame frame) {
        if (full) {
            return;
        }
        if (feed.isLive()) {
            if (frame.time() > stopTime) {
                end(Optional.empty());
                return;
            }
            drops.reach(frame.time());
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
        long time = count();
        recording.close();
        drops.nextFile();
        counted = 0;
        countedFrom = time;
        Path next = Objects.requireNonNull(ring).next();
        recording = Recording.create(next, plan.format(next), feed::describe);
        file = next;
        fileStarted = System.nanoTime();
    }

    private synchronized void tick() {
        if (!full && plan.fileNanos > 0 && System.nanoTime() - fileStarted >= plan.fileNanos) {
            turn();
        }
        if (drops.inThisFile() > counted && System.nanoTime() - countedAt >= COUNT_NANOS) {
            count();
        }
        recording.flush();
    }

    /** Writes down this file's counts, and gives their time. A pipe's own are copied as they are. */
    private long count() {
        // Files are told apart by the start of their counts.
        long time = Math.max(now(), countedFrom + 1);
        counted = drops.inThisFile();
        countedAt = System.nanoTime();
        if (feed.isLive() && dropped >= 0) {
            recording.statistics(countedFrom, time, counted);
        }
        return time;
    }

    /** Asks the system, which only the supervisor may do. */
    private void noticeDrops() {
        long time = now();
        dropped = Math.max(dropped, feed.dropped());
        boolean caughtUp = frames >= feed.buffered();
        synchronized (this) {
            drops.noticed(time, dropped);
            if (caughtUp) {
                drops.reach(time);
            }
        }
    }

    private static long now() {
        return ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now());
    }

    private void supervise() {
        try {
            while (!stopping.await(Recording.FLUSH_TIME.toMillis(), TimeUnit.MILLISECONDS)
                    && (plan.maxNanos == 0 || System.nanoTime() - started < plan.maxNanos)) {
                noticeDrops();
                tick();
            }
        } catch (Problem problem) {
            end(Optional.of(problem));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        // What an interface drops from here on would have come too late anyway.
        stopTime = now();
        noticeDrops();
        if (!full) {
            feed.drain(() -> full);
        }
        end(Optional.empty());
        if (!feed.isLive()) {
            noticeDrops();
        }
        feed.close();
        finish();
    }

    private void finish() {
        Problem problem;
        synchronized (this) {
            problem = failure;
            drops.reach(Long.MAX_VALUE);
            try (Recording last = recording) {
                if (!last.closed()) {
                    count();
                }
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
}

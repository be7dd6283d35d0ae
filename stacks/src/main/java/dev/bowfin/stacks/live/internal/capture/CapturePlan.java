package dev.bowfin.stacks.live.internal.capture;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.trace.TraceWriter;
import dev.bowfin.dissectors.trace.Traces;
import dev.bowfin.stacks.live.internal.LinkProblem;
import dev.bowfin.stacks.live.internal.Recording;
import dev.bowfin.stacks.live.internal.wire.Interface;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A capture that has not started. For every limit, zero means none. */
public final class CapturePlan {
    private final String source;
    private final @Nullable InputStream stream;
    private String filter = "";
    private int snapLength = 262_144;
    private int buffer = 64 << 20;
    private boolean promiscuous = true;
    long maxFrames;
    long maxBytes;
    long maxNanos;
    long fileBytes;
    long fileNanos;
    private int files;
    private TraceWriter.@Nullable Format format;

    CapturePlan(String source, @Nullable InputStream stream) {
        this.source = source;
        this.stream = stream;
    }

    /** A BPF filter, as tcpdump takes it. */
    public CapturePlan filter(String filter) {
        this.filter = filter;
        return this;
    }

    /** The most bytes kept of a frame. */
    public CapturePlan snapLength(int bytes) {
        snapLength = bytes == 0 ? snapLength : bytes;
        return this;
    }

    /** The size of the system's buffer; 64 MiB by default. */
    public CapturePlan buffer(int bytes) {
        buffer = bytes;
        return this;
    }

    public CapturePlan promiscuous(boolean promiscuous) {
        this.promiscuous = promiscuous;
        return this;
    }

    /** Stops at whichever limit comes first. */
    public CapturePlan stopAfter(long frames, long bytes, Duration time) {
        maxFrames = frames;
        maxBytes = bytes;
        maxNanos = time.toNanos();
        return this;
    }

    /** Moves to a new file when one is this large or this old, and keeps the last {@code files} of them. */
    public CapturePlan ring(int files, long bytes, Duration time) {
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
    public CapturePlan format(TraceWriter.Format format) {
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
            return create.apply(feed).begin();
        } catch (Problem problem) {
            feed.close();
            throw problem;
        }
    }

    private boolean turns() {
        return fileBytes > 0 || fileNanos > 0;
    }

    TraceWriter.Format format(Path file) {
        return format == null ? TraceWriter.Format.of(file) : format;
    }

    private Feed open() {
        boolean standardInput = source.equals(Capture.STANDARD_INPUT);
        if (stream == null && !standardInput && !source.contains("/") && !source.startsWith("\\\\.\\pipe\\")) {
            return Feed.of(Interface.named(source), filter, snapLength, buffer, promiscuous);
        }
        if (!filter.isBlank()) {
            throw new Problem(
                    "A capture filter cannot be applied to a pipe", "Give it to the program that writes the pipe");
        }
        if (stream != null) {
            return new PipeFeed(Traces.open(stream, source));
        }
        return new PipeFeed(standardInput ? Traces.open(System.in, "standard input") : Traces.open(Path.of(source)));
    }
}

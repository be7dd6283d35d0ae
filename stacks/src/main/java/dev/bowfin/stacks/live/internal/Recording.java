package dev.bowfin.stacks.live.internal;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.AtomicFile;
import dev.bowfin.dissectors.internal.FileClaim;
import dev.bowfin.dissectors.internal.FileProblems;
import dev.bowfin.dissectors.internal.FileWriters;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.TraceWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.zip.GZIPOutputStream;

/**
 * A trace file that is written as frames come. Unlike a saved file it has its name from the start, so that it can be
 * followed, and survives a killed process.
 */
public final class Recording implements AutoCloseable {
    /** How long a frame may wait in memory. */
    public static final Duration FLUSH_TIME = Duration.ofMillis(50);

    /** About what a file adds to each frame. */
    private static final int RECORD_OVERHEAD = 32;

    private final String name;
    private final OutputStream out;
    private final TraceWriter writer;
    private Optional<FileClaim> claim = Optional.empty();
    private long bytes;
    private long frames;
    private boolean dirty;
    private volatile boolean closed;

    /** @param describe declares the interfaces */
    public Recording(OutputStream out, String name, TraceWriter.Format format, Consumer<TraceWriter> describe) {
        this.name = name;
        this.out = out;
        this.writer = TraceWriter.to(out, name, format);
        describe.accept(writer);
        writer.flush();
    }

    /** Starts a file, gzip'd if its name ends in {@code .gz}. No Bowfin writes over it until it is closed. */
    public static Recording create(Path file, TraceWriter.Format format, Consumer<TraceWriter> describe) {
        OutputStream out = null;
        try {
            makeWay(file);
            out = Files.newOutputStream(file);
            if (file.toString().toLowerCase(Locale.ROOT).endsWith(".gz")) {
                out = new GZIPOutputStream(out, 1 << 16, true);
            }
            Recording recording = new Recording(out, file.toString(), format, describe);
            if (Files.isRegularFile(file)) {
                recording.claim = FileClaim.take(file);
            }
            return recording;
        } catch (IOException e) {
            Resources.closeQuietly(out);
            throw FileProblems.writing(file.toString(), e);
        } catch (Problem problem) {
            Resources.closeQuietly(out);
            throw problem;
        }
    }

    /** An earlier file is replaced and not cut, so that a window that has it open keeps its frames. */
    private static void makeWay(Path file) throws IOException {
        FileWriters.refuseRecording(file);
        if (Files.isRegularFile(file) && Files.size(file) > 0) {
            try {
                AtomicFile.write(file, new byte[0]);
            } catch (Problem ignored) {
                // A file may be writable where it cannot be replaced; if it is not, opening it says why.
            }
        }
    }

    /** Notes what the first interface has dropped between two times, besides the frames so far. */
    public void statistics(long start, long time, long dropped) {
        writer.statistics(0, start, time, frames + dropped, dropped);
        dirty = true;
    }

    public void write(Frame frame) {
        writer.write(frame);
        bytes += frame.bytes().length() + RECORD_OVERHEAD;
        frames++;
        dirty = true;
    }

    /** About how large the file is. */
    public long bytes() {
        return bytes;
    }

    public long frames() {
        return frames;
    }

    /** Whether frames wait in memory. */
    public boolean dirty() {
        return dirty;
    }

    /** Any thread may ask. */
    public boolean closed() {
        return closed;
    }

    public void flush() {
        if (dirty) {
            dirty = false;
            writer.flush();
        }
    }

    @Override
    public void close() {
        try (out) {
            writer.close();
        } catch (IOException e) {
            throw FileProblems.writing(name, e);
        } finally {
            claim.ifPresent(FileClaim::close);
            closed = true;
        }
    }
}

package dev.bowfin.dissectors.trace;

import dev.bowfin.dissectors.trace.internal.Opener;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.function.BooleanSupplier;

/**
 * Opens pcap, pcapng, snoop and ERF traces, plain or gzip'd, telling them apart by content. Each method returns once
 * the header is recognised, or throws a {@link dev.bowfin.dissectors.Problem}; frames are then indexed in the
 * background.
 */
public final class Traces {
    /** The most bytes that a frame, or any other record of a file, may have. */
    public static final int MAX_RECORD = 16 << 20;

    private Traces() {}

    /** Opens a file, a FIFO or a device such as {@code /dev/stdin}. */
    public static TraceFile open(Path file) {
        return Opener.open(file);
    }

    /** Reads a stream, whose frames appear as they arrive. Closing the trace closes the stream. */
    public static TraceFile open(InputStream in, String name) {
        return Opener.open(in, name);
    }

    /**
     * Opens an uncompressed file that a capture is still appending to. This waits for the file's header.
     *
     * @param finished asked from another thread; once it is true, the trace ends where the file does
     */
    public static TraceFile follow(Path file, BooleanSupplier finished) {
        return Opener.follow(file, finished);
    }
}

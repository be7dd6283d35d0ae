package dev.bowfin.dissectors.trace;

import dev.bowfin.dissectors.trace.internal.Opener;
import java.io.InputStream;
import java.nio.file.Path;

/**
 * Opens pcap, pcapng, snoop and ERF traces, plain or gzip'd, telling them apart by content. Each method returns once
 * the header is recognised, or throws a {@link dev.bowfin.dissectors.Problem}; frames are then indexed in the
 * background.
 */
public final class Traces {

    private Traces() {}

    /** Opens a file, a FIFO or a device such as {@code /dev/stdin}. */
    public static TraceFile open(Path file) {
        return Opener.open(file);
    }

    /** Reads a stream, whose frames appear as they arrive. Closing the trace closes the stream. */
    public static TraceFile open(InputStream in, String name) {
        return Opener.open(in, name);
    }
}

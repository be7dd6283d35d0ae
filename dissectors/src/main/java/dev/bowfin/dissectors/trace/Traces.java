package dev.bowfin.dissectors.trace;

import dev.bowfin.dissectors.trace.internal.Opener;
import dev.bowfin.dissectors.trace.internal.Pieces;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;

/**
 * Opens traces, plain or compressed, telling their formats apart by content. Each method returns once
 * the header is recognised, or throws a {@link dev.bowfin.dissectors.Problem}; frames are then indexed in the
 * background.
 */
public final class Traces {

    private Traces() {}

    /** Opens a file, a FIFO or a device such as {@code /dev/stdin}. */
    public static TraceFile open(Path file) {
        return Opener.open(file);
    }

    /**
     * Opens files as the pieces of one capture, given in any order. Their frames are merged by time, and interfaces
     * that are alike are one. Where pieces overlap, both copies of a frame are kept.
     */
    public static TraceFile open(List<Path> pieces) {
        return pieces.size() == 1 ? open(pieces.get(0)) : Pieces.open(pieces);
    }

    /** Reads a stream, whose frames appear as they arrive. Closing the trace closes the stream. */
    public static TraceFile open(InputStream in, String name) {
        return Opener.open(in, name);
    }
}

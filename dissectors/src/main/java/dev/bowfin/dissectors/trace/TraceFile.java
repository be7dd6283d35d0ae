package dev.bowfin.dissectors.trace;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.Provided;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** A trace that is read from a file or a pipe. */
@Provided
public interface TraceFile extends Trace {
    /** Such as {@code pcapng} or {@code snoop, gzip}. */
    String format();

    /** The interfaces met so far, in the order of {@link Frame#interfaceId}. Those of every counted frame are there. */
    List<CaptureInterface> interfaces();

    /** The comments on the file as a whole that have been met so far. */
    List<String> comments();

    /** The file; empty for a pipe. */
    Optional<Path> path();

    /** Looks at the disk, and says so if the file has been removed, replaced, cut or extended since it was read. */
    Optional<Problem> change();
}

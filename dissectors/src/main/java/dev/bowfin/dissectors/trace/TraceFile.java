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

    /** The comments on the file as a whole that have been met so far. */
    List<String> comments();

    /** The file; empty for a pipe, and for a trace in several pieces. */
    Optional<Path> path();

    /** Every file that it is read from. */
    default List<Path> paths() {
        return path().stream().toList();
    }

    /** Looks at the disk, and says so if the file has been removed, replaced, cut or extended since it was read. */
    Optional<Problem> change();
}

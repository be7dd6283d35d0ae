package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.trace.TraceFile;
import dev.bowfin.dissectors.trace.TraceWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** A trace file with all that a saved copy of it keeps. */
public abstract class OpenFile implements TraceFile {
    final FrameIndex index;

    OpenFile(FrameIndex index) {
        this.index = index;
    }

    @Override
    public final int count() {
        return index.count();
    }

    @Override
    public final boolean await(int number) {
        return index.await(number);
    }

    @Override
    public final boolean complete() {
        return index.ended();
    }

    /** Whether its end can be waited for, as that of a pipe or a running capture cannot. */
    public abstract boolean finite();

    /** Whether its format has no finer times than microseconds. */
    public abstract boolean inMicroseconds();

    /** Whether it has blocks that a saved copy leaves out, such as decryption secrets and custom blocks. */
    abstract boolean hasUncopied();

    /** Says so if writing its frames over this file of its own would lose more than the frames that are left out. */
    public final Optional<Problem> lossIfReplaced(Path file) {
        return change().or(() -> hasUncopied()
                ? Optional.of(new Problem(
                        Text.printable(file.toString())
                                + " has decryption secrets or other blocks that Bowfin does not copy",
                        "Save under another name"))
                : Optional.empty());
    }

    /** Says so if this file of its own would be replaced by one whose format holds less. */
    public abstract Optional<Problem> lossIfConverted(Path file, TraceWriter.Format written);

    /** The capturing hardware, system and program. */
    abstract List<Option> sectionOptions();

    abstract List<Option> interfaceOptions(int interfaceId);

    abstract List<Statistics> statistics();

    /** Gives the little-endian body of each name resolution block. */
    abstract void names(BodyWriter to) throws IOException;

    @Override
    public final long dropped() {
        return Statistics.dropped(statistics());
    }

    /** Takes the bodies of blocks. */
    interface BodyWriter {
        void write(Bytes body) throws IOException;
    }
}

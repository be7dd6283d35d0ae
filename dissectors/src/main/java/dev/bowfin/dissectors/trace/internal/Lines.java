package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Problem;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The lines of a log in ASCII. */
final class Lines {
    private static final int MAX_LINE = 1 << 20;

    private final Cursor in;
    private final StringBuilder line = new StringBuilder();
    private long position;
    private long number;

    Lines(Cursor in) {
        this.in = in;
    }

    /** The next line without white space around it; null at the end. */
    @Nullable
    String next() throws IOException {
        line.setLength(0);
        number++;
        for (int at; (at = in.load(position, 1)) >= 0; ) {
            position++;
            if (in.u8(at) == '\n') {
                return line.toString().strip();
            }
            if (line.append((char) in.u8(at)).length() > MAX_LINE) {
                throw new Problem(place() + " has more than 1 MiB, which is Bowfin's limit", "Remove that line");
            }
        }
        return line.isEmpty() ? null : line.toString().strip();
    }

    String place() {
        return "line " + number;
    }
}

package dev.bowfin.app.cli.print;

import dev.bowfin.dissectors.packet.Packet;

/** One form of output for frames. Each thread has a printer of its own. */
@FunctionalInterface
public interface FramePrinter {
    void print(Packet packet, Utf8Buffer out);

    default String opening() {
        return "";
    }

    /** What stands between two frames, in ASCII. */
    default String separator() {
        return "";
    }

    default String closing(boolean anyFrame) {
        return "";
    }
}

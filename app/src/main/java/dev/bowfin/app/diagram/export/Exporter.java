package dev.bowfin.app.diagram.export;

import java.io.IOException;
import java.io.OutputStream;

/** One diagram in one format, as one or more files. */
interface Exporter {
    int files();

    /** Writes the file with this number, counted from 0. */
    void write(int file, OutputStream out) throws IOException;
}

package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.FileProblems;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/** Copies a stream to a temporary file as the indexer asks for it, so that its frames can be read in any order. */
final class Spool extends Store {
    private static final long FREELY_EXPANDED = 256L << 20;
    private static final int MAX_EXPANSION = 250;

    private final Path temporary;
    private final Source source;
    private final long sourceSize;
    private final byte[] chunk = new byte[1 << 17];
    private InputStream in;
    private long written;

    private Spool(Path temporary, InputStream in, long sourceSize) throws IOException {
        super(new RandomAccessFile(temporary.toFile(), "rw"));
        this.temporary = temporary;
        this.source = new Source(in);
        this.in = source;
        this.sourceSize = sourceSize;
        // Where an open file can be unlinked, not even a killed process leaves it behind.
        if (!temporary.toFile().delete()) {
            temporary.toFile().deleteOnExit();
        }
    }

    /** The size is negative if it is not known. */
    static Spool of(InputStream in, long size) {
        try {
            return new Spool(Files.createTempFile("bowfin-", ".spool"), in, size);
        } catch (IOException e) {
            throw noRoom(e);
        }
    }

    /** Decompresses the stream if it is gzip'd, and says whether it is. This comes before any reading. */
    boolean gunzip() throws IOException {
        byte[] magic = source.readNBytes(2);
        source.unread(magic);
        if (magic.length < 2 || Bytes.of(magic).u16(0) != 0x1F8B) {
            return false;
        }
        try {
            in = new GZIPInputStream(source, 1 << 16);
        } catch (EOFException | ZipException e) {
            throw badGzip(e);
        }
        return true;
    }

    @Override
    boolean reach(long size) throws IOException {
        while (written < size) {
            int length;
            try {
                length = in.read(chunk);
            } catch (EOFException | ZipException e) {
                throw badGzip(e);
            }
            if (length < 0) {
                return false;
            }
            if (written > FREELY_EXPANDED && written / MAX_EXPANSION > source.consumed) {
                throw new Problem(
                        "the gzip data expands more than " + MAX_EXPANSION + " times, which is the limit",
                        "If it is a real trace, decompress it with gunzip first");
            }
            try {
                write(written, chunk, length);
            } catch (IOException e) {
                throw noRoom(e);
            }
            written += length;
        }
        return true;
    }

    @Override
    double progress(long position) {
        return sourceSize <= 0 ? -1 : Math.min(1, (double) source.consumed / sourceSize);
    }

    @Override
    public void close() {
        super.close();
        try {
            source.origin.close();
            Files.deleteIfExists(temporary);
        } catch (IOException ignored) {
            // Nothing more is wanted from the stream, and the file goes when the program ends.
        }
    }

    static Problem noRoom(IOException e) {
        return new Problem(
                "cannot keep a copy in " + System.getProperty("java.io.tmpdir") + ": " + FileProblems.cause(e),
                "Make room there, or name another folder with JAVA_OPTS=-Djava.io.tmpdir=FOLDER",
                e);
    }

    private static Problem badGzip(IOException e) {
        return new Problem(
                e instanceof EOFException ? "the gzip data is cut short" : "the gzip data is damaged",
                "Copy or download the file again",
                e);
    }

    private static final class Source extends PushbackInputStream {
        private final InputStream origin;
        private long consumed;

        Source(InputStream origin) {
            super(origin, 2);
            this.origin = origin;
        }

        @Override
        public int read(byte[] into, int at, int length) throws IOException {
            int read = super.read(into, at, length);
            consumed += Math.max(0, read);
            return read;
        }

        /** Java 17 looks for a further gzip member only if bytes are waiting, which in a pipe they may not be. */
        @Override
        public int available() {
            return 1;
        }
    }
}

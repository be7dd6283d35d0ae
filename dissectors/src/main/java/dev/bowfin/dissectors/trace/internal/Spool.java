package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.FileProblems;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Copies a stream to a temporary file as the indexer asks for it, so that its frames can be read in any order. */
final class Spool extends Store {
    private static final long FREELY_EXPANDED = 256L << 20;
    private static final int MAX_EXPANSION = 250;

    private final Path temporary;
    private final Source source;
    private final long sourceSize;
    private byte[] chunk = new byte[1 << 17];
    private @Nullable InputStream in;
    private @Nullable Compression compression;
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

    /** Decompresses the stream if it is compressed, and says how it is. This comes before any reading. */
    @Nullable
    Compression unpack() throws IOException {
        byte[] magic = source.readNBytes(Compression.MAGIC);
        source.unread(magic);
        Compression found = Compression.of(magic);
        compression = found;
        if (found != null) {
            try {
                in = found.unpack(source);
            } catch (IOException e) {
                throw unreadable(found, e);
            } catch (LinkageError e) {
                throw new Problem(
                        "the " + found.title + " library cannot be loaded on this system", unpackFirst(found), e);
            }
        }
        return found;
    }

    @Override
    boolean reach(long size) throws IOException {
        while (written < size) {
            int length = in == null ? -1 : next(in);
            if (length < 0) {
                return false;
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
        if (source.origin instanceof Conversion conversion) {
            return conversion.progress();
        }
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

    private int next(InputStream stream) throws IOException {
        Compression packing = compression;
        int length;
        try {
            length = stream.read(chunk);
        } catch (IOException | IllegalArgumentException | IndexOutOfBoundsException e) {
            if (packing == null) {
                throw e;
            }
            throw unreadable(packing, e);
        }
        if (packing != null && written > FREELY_EXPANDED && written / MAX_EXPANSION > source.consumed) {
            throw new Problem(
                    "the " + packing.title + " data expands more than " + MAX_EXPANSION + " times, which is the limit",
                    unpackFirst(packing));
        }
        if (length < 0) {
            release();
        }
        return length;
    }

    @Override
    void release() throws IOException {
        InputStream finished = in;
        in = null;
        chunk = new byte[0];
        if (finished != null && compression != null) {
            finished.close();
        }
    }

    private Problem unreadable(Compression packing, Exception e) throws IOException {
        if (source.failure != null) {
            throw source.failure;
        }
        String data = "the " + packing.title + " data ";
        if (packing.lacksRoom(e)) {
            return new Problem(
                    data + "needs a window of more than 128 MiB, which is the limit", unpackFirst(packing), e);
        }
        return new Problem(data + (source.ended ? "is cut short" : "is damaged"), "Copy or download the file again", e);
    }

    private static String unpackFirst(Compression packing) {
        return "If it is a real trace, decompress it with " + packing.command + " first";
    }

    private static final class Source extends PushbackInputStream {
        private final InputStream origin;
        private long consumed;
        private boolean ended;
        private @Nullable IOException failure;

        Source(InputStream origin) {
            super(new BufferedInputStream(origin), Compression.MAGIC);
            this.origin = origin;
        }

        @Override
        public int read(byte[] into, int at, int length) throws IOException {
            try {
                int read = super.read(into, at, length);
                consumed += Math.max(0, read);
                ended = read < 0;
                return read;
            } catch (IOException e) {
                failure = e;
                throw e;
            }
        }

        @Override
        public int read() throws IOException {
            int value = super.read();
            consumed++;
            ended = value < 0;
            return value;
        }

        /** Java 17 looks for a further gzip member only if bytes are waiting, which in a pipe they may not be. */
        @Override
        public int available() {
            return 1;
        }
    }
}

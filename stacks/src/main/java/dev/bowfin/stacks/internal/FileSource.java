package dev.bowfin.stacks.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.stacks.engine.Source;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;

/** A file as data to send. It stays open for as long as an engine holds it; the garbage collector closes it. */
public final class FileSource implements Source {
    private static final int READ_AHEAD = 1 << 18;

    private final Path path;
    private final RandomAccessFile file;
    private final long length;
    private final long modified;
    private final byte[] buffer;
    private long buffered = -READ_AHEAD;

    private FileSource(Path path) throws IOException {
        this.path = path;
        this.file = new RandomAccessFile(path.toFile(), "r");
        this.modified = path.toFile().lastModified();
        this.length = file.length();
        this.buffer = new byte[(int) Math.min(length, READ_AHEAD)];
    }

    public static FileSource open(Path path) {
        if (!Files.isRegularFile(path)) {
            throw new Problem(path + (Files.exists(path) ? " is not a plain file" : " does not exist"), "Name a file");
        }
        try {
            return new FileSource(path);
        } catch (IOException e) {
            throw new Problem("Cannot read " + e.getMessage(), "Check the file's permissions", e);
        }
    }

    @Override
    public long length() {
        return length;
    }

    /** Parts are read when they are needed, so what a peer has of a file that was written to meanwhile is no copy. */
    public void checkUnchanged() {
        if (path.toFile().length() != length || path.toFile().lastModified() != modified) {
            throw new Problem(path + " changed while it was being sent", "Send it again once it is at rest");
        }
    }

    @Override
    public void read(long position, Bytes into) {
        try {
            // A retransmission must not displace what was read ahead.
            if (position < buffered || into.length() > buffer.length) {
                file.seek(position);
                file.readFully(into.array(), into.offset(), into.length());
                return;
            }
            if (position + into.length() > buffered + buffer.length) {
                buffered = Math.min(position, length - buffer.length);
                file.seek(buffered);
                file.readFully(buffer);
            }
            System.arraycopy(buffer, (int) (position - buffered), into.array(), into.offset(), into.length());
        } catch (IOException e) {
            throw new Problem(path + " shrank or became unreadable while it was being sent", "Send it again", e);
        }
    }
}

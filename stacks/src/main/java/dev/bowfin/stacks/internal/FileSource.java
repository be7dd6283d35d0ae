package dev.bowfin.stacks.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.stacks.engine.Source;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A file as data to send. It stays open for as long as an engine holds it; the garbage collector closes it. */
public final class FileSource implements Source {
    private static final int READ_AHEAD = 1 << 18;

    private final Path path;
    private final RandomAccessFile file;
    private final long length;
    private final long modified;
    private final @Nullable Object identity;
    private final byte[] buffer;
    private long buffered = -READ_AHEAD;

    private FileSource(Path path) throws IOException {
        this.path = path;
        this.file = new RandomAccessFile(path.toFile(), "r");
        this.modified = path.toFile().lastModified();
        this.identity = Files.readAttributes(path, BasicFileAttributes.class).fileKey();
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

    /** No part of a later version goes out. A file that has been replaced or deleted is still read as it was. */
    private void checkRead() throws IOException {
        try {
            Object named = Files.readAttributes(path, BasicFileAttributes.class).fileKey();
            if (Objects.equals(named, identity)) {
                checkUnchanged();
            }
        } catch (NoSuchFileException ignored) {
            // Nobody can open it to write.
        }
    }

    @Override
    public void read(long position, Bytes into) {
        try {
            // A retransmission must not displace what was read ahead.
            if (position < buffered || into.length() > buffer.length) {
                file.seek(position);
                file.readFully(into.array(), into.offset(), into.length());
                checkRead();
                return;
            }
            if (position + into.length() > buffered + buffer.length) {
                long start = Math.min(position, length - buffer.length);
                buffered = -READ_AHEAD;
                file.seek(start);
                file.readFully(buffer);
                checkRead();
                buffered = start;
            }
            System.arraycopy(buffer, (int) (position - buffered), into.array(), into.offset(), into.length());
        } catch (IOException e) {
            throw new Problem(path + " shrank or became unreadable while it was being sent", "Send it again", e);
        }
    }
}

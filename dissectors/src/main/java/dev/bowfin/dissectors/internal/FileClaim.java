package dev.bowfin.dissectors.internal;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/**
 * Tells every Bowfin that a file is in use. The system ends a claim with its process, however that ends. On POSIX
 * systems it also does so when the process closes any other descriptor of the file.
 */
public final class FileClaim implements AutoCloseable {
    /** Windows keeps readers out of a locked range, so the lock is far past any content. */
    private static final long PLACE = Long.MAX_VALUE - 1;

    /** This process's claims, which it must not test by opening and closing their files. */
    private static final Set<Object> OWN = new HashSet<>();

    private final Object key;
    private final FileChannel channel;

    private FileClaim(Object key, FileChannel channel) {
        this.key = key;
        this.channel = channel;
    }

    /** Claims a regular file; empty if it is claimed already. */
    public static Optional<FileClaim> take(Path file) throws IOException {
        synchronized (OWN) {
            Object key = key(file);
            if (OWN.contains(key)) {
                return Optional.empty();
            }
            FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE);
            if (isRefused(channel, false)) {
                channel.close();
                return Optional.empty();
            }
            OWN.add(key);
            return Optional.of(new FileClaim(key, channel));
        }
    }

    public static boolean isTaken(Path file) {
        synchronized (OWN) {
            try {
                if (!Files.isRegularFile(file)) {
                    return false;
                }
                if (OWN.contains(key(file))) {
                    return true;
                }
                try (FileChannel channel = FileChannel.open(file)) {
                    return isRefused(channel, true);
                }
            } catch (IOException gone) {
                return false;
            }
        }
    }

    @Override
    public void close() {
        synchronized (OWN) {
            try {
                if (channel.isOpen()) {
                    OWN.remove(key);
                    channel.close();
                }
            } catch (IOException ignored) {
                // Nothing was written through it.
            }
        }
    }

    private static boolean isRefused(FileChannel channel, boolean shared) {
        try {
            return channel.tryLock(PLACE, 1, shared) == null;
        } catch (IOException noLocksOnThisFileSystem) {
            return false;
        }
    }

    private static Object key(Path file) throws IOException {
        return Objects.requireNonNullElse(
                Files.readAttributes(file, BasicFileAttributes.class).fileKey(), file.toRealPath());
    }
}

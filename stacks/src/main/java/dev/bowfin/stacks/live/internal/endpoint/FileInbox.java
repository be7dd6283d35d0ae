package dev.bowfin.stacks.live.internal.endpoint;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.AtomicFile;
import dev.bowfin.dissectors.internal.FileProblems;
import dev.bowfin.stacks.engine.Inbox;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes a file of each whole that arrives. It gets its name only once it is whole: the first the given one, and later
 * ones that name with {@code .2}, {@code .3} and so on added. However many are under way, one file is open.
 */
public final class FileInbox implements Inbox, AutoCloseable {
    private static final int BUFFER = 1 << 18;

    private final Path file;
    private final Path folder;
    private final boolean device;
    private final BiConsumer<Path, Long> onWhole;
    private final Set<Part> unfinished = new HashSet<>();
    private final ByteBuffer buffer = ByteBuffer.allocateDirect(BUFFER);
    private @Nullable Part current;
    private @Nullable FileChannel channel;
    private long bufferStart;
    private int wholes;

    /**
     * @param onWhole is given each finished file and its size
     * @throws dev.bowfin.dissectors.Problem if nothing can be written there
     */
    public FileInbox(Path file, BiConsumer<Path, Long> onWhole) {
        AtomicFile.create(file).close();
        try {
            this.device = Files.exists(file) && !Files.isRegularFile(file);
            this.file = Files.isSymbolicLink(file) && Files.isRegularFile(file) ? file.toRealPath() : file;
        } catch (IOException e) {
            throw FileProblems.writing(file.toString(), e);
        }
        this.folder = device
                ? Path.of(System.getProperty("java.io.tmpdir"))
                : Objects.requireNonNull(this.file.toAbsolutePath().getParent());
        this.onWhole = onWhole;
    }

    @Override
    public Item open() {
        return new Part();
    }

    /** Removes what never became whole. Call it once the engine has stopped. */
    @Override
    public void close() {
        List.copyOf(unfinished).forEach(Part::abandon);
    }

    private FileChannel turnTo(Part part) throws IOException {
        if (current != part || channel == null) {
            putAway();
            if (unfinished.add(part)) {
                Files.createFile(part.temporary);
            }
            channel = FileChannel.open(part.temporary, StandardOpenOption.WRITE);
            current = part;
        }
        return channel;
    }

    private void drain(FileChannel open) throws IOException {
        for (buffer.flip(); buffer.hasRemaining(); ) {
            bufferStart += open.write(buffer, bufferStart);
        }
        buffer.clear();
    }

    private void putAway() throws IOException {
        try (FileChannel open = channel) {
            if (open != null) {
                drain(open);
            }
        } finally {
            buffer.clear();
            channel = null;
            current = null;
        }
    }

    /** Only the name that the user gave may replace a file. */
    private Path nextName() {
        Path name = file;
        while (++wholes > 1 && !device) {
            name = Path.of(file + "." + wholes);
            if (Files.notExists(name)) {
                break;
            }
        }
        return name;
    }

    private final class Part implements Item {
        private final Path temporary = folder.resolve(".bowfin-"
                + Long.toHexString(new SplittableRandom().nextLong()
                        ^ ProcessHandle.current().pid()) + ".part");

        @Override
        public void write(long position, Bytes data) {
            try {
                FileChannel open = turnTo(this);
                if (position != bufferStart + buffer.position()) {
                    drain(open);
                    bufferStart = position;
                }
                for (int at = 0; at < data.length(); ) {
                    int size = Math.min(buffer.remaining(), data.length() - at);
                    buffer.put(data.array(), data.offset() + at, size);
                    at += size;
                    if (!buffer.hasRemaining()) {
                        drain(open);
                    }
                }
            } catch (IOException e) {
                throw FileProblems.writing(file.toString(), e);
            }
        }

        @Override
        public void finish() {
            try {
                FileChannel open = turnTo(this);
                drain(open);
                open.force(false);
                long size = open.size();
                putAway();
                Path name = nextName();
                if (device) {
                    try (OutputStream out = Files.newOutputStream(name, StandardOpenOption.WRITE)) {
                        Files.copy(temporary, out);
                    }
                    Files.delete(temporary);
                } else {
                    Files.move(temporary, name, StandardCopyOption.ATOMIC_MOVE);
                }
                unfinished.remove(this);
                onWhole.accept(name, size);
            } catch (IOException e) {
                throw FileProblems.writing(file.toString(), e);
            }
        }

        @Override
        public void abandon() {
            try {
                if (current == this) {
                    buffer.clear();
                    putAway();
                }
                if (unfinished.remove(this)) {
                    Files.deleteIfExists(temporary);
                }
            } catch (IOException ignored) {
                // What is left has a hidden name that says it is a part.
            }
        }
    }
}

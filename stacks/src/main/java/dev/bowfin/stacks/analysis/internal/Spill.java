package dev.bowfin.stacks.analysis.internal;

import dev.bowfin.dissectors.Problem;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/** Hands out zeroed memory: outside the heap at first, and then from a temporary file that deletes itself. */
final class Spill implements AutoCloseable {
    private static final int REGION = 16 << 20;
    private static final int ZEROS = 1 << 18;

    private long memoryLeft;
    private @Nullable FileChannel file;
    private @Nullable ByteBuffer zeros;
    private ByteBuffer region = ByteBuffer.allocate(0);
    private long fileSize;

    Spill(long memoryBudget) {
        memoryLeft = memoryBudget;
    }

    ByteBuffer take(int size) {
        if (size <= memoryLeft) {
            memoryLeft -= size;
            // Of the same class as a mapped buffer, so that compiled code outlives the change to the file.
            return ByteBuffer.allocateDirect(size).order(ByteOrder.nativeOrder());
        }
        if (region.remaining() < size) {
            region = mapRegion();
        }
        ByteBuffer chunk = region.slice(region.position(), size).order(ByteOrder.nativeOrder());
        region.position(region.position() + size);
        return chunk;
    }

    @Override
    public void close() {
        try {
            if (file != null) {
                file.close();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private ByteBuffer mapRegion() {
        try {
            if (file == null || zeros == null) {
                file = FileChannel.open(
                        Files.createTempFile("bowfin-analysis", null),
                        StandardOpenOption.READ,
                        StandardOpenOption.WRITE,
                        StandardOpenOption.DELETE_ON_CLOSE);
                zeros = ByteBuffer.allocateDirect(ZEROS);
            }
            // Written out, so that a full disk is an error here and not a fault on some later store.
            long start = fileSize;
            while (fileSize < start + REGION) {
                fileSize += file.write(zeros.clear(), fileSize);
            }
            return file.map(FileChannel.MapMode.READ_WRITE, start, REGION);
        } catch (IOException e) {
            throw new Problem(
                    "Analysis cannot write to " + System.getProperty("java.io.tmpdir") + ": " + e.getMessage(),
                    "Make room there, or name another folder with JAVA_OPTS=-Djava.io.tmpdir=FOLDER",
                    e);
        }
    }
}

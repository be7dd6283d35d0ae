package dev.bowfin.app.ui.capture;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** A reader left waiting for a pipe's writer cannot be interrupted, and would take the next capture's frames. */
final class NamedPipe {
    private static final int TRIES = 100;
    private static final int PAUSE_MILLIS = 50;

    private NamedPipe() {}

    /** Gives the reader its end of file. It may not have reached the pipe yet, so this is repeated until it is done. */
    static void release(Path pipe, CountDownLatch done) {
        try {
            for (int i = 0; i < TRIES && !done.await(PAUSE_MILLIS, TimeUnit.MILLISECONDS); i++) {
                if (Files.readAttributes(pipe, BasicFileAttributes.class).isOther()) {
                    // Opening both ends never blocks.
                    FileChannel.open(pipe, StandardOpenOption.READ, StandardOpenOption.WRITE)
                            .close();
                }
            }
        } catch (IOException ignored) {
            // Nothing waits on a pipe that is not there.
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}

package dev.bowfin.app.cli;

import dev.bowfin.dissectors.internal.FileProblems;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.live.internal.endpoint.FileInbox;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Writes each payload to standard output once it is whole. Until then it waits in a temporary folder. */
final class StandardOutputInbox implements Inbox, AutoCloseable {
    private static final String NAME = "standard output";

    private final FileInbox waiting;

    StandardOutputInbox(Console console, SignalLog log) {
        try {
            Path folder = Files.createTempDirectory("bowfin-receive-");
            folder.toFile().deleteOnExit();
            waiting = new FileInbox(folder.resolve("data"), (file, size) -> {
                pour(file, console);
                log.whole(Path.of(NAME), size);
            });
        } catch (IOException e) {
            throw FileProblems.writing("the temporary folder", e);
        }
    }

    @Override
    public Item open() {
        return waiting.open();
    }

    @Override
    public void close() {
        waiting.close();
    }

    private static void pour(Path file, Console console) {
        try {
            try {
                Files.copy(file, console.out());
            } finally {
                Files.delete(file);
            }
        } catch (IOException e) {
            throw FileProblems.writing(NAME, e);
        }
        console.flush();
    }
}

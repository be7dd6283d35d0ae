package dev.bowfin.app.ui;

import dev.bowfin.app.ui.workspace.FilePicker;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Queue;

/** File dialogs that take their answers from a queue. With none left, the user cancels. */
record FileAnswers(Queue<Path> paths) implements FilePicker {
    @Override
    public Optional<Path> open(String title, FileType... types) {
        return folder(title);
    }

    @Override
    public Optional<Path> save(String title, String suggestedName, FileType... types) {
        return folder(title);
    }

    @Override
    public Optional<Path> folder(String title) {
        return Optional.ofNullable(paths.poll());
    }
}

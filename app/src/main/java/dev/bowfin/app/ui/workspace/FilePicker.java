package dev.bowfin.app.ui.workspace;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The platform's file dialogs. */
public interface FilePicker {
    /** With no types, every file is offered. */
    Optional<Path> open(String title, FileType... types);

    /** The same for one or more files; empty if the user cancels. */
    default List<Path> openSeveral(String title) {
        return open(title).stream().toList();
    }

    Optional<Path> save(String title, String suggestedName, FileType... types);

    Optional<Path> folder(String title);

    /** @param extension without its dot */
    record FileType(String description, String extension) {}
}

package dev.bowfin.app.ui.scenario;

import dev.bowfin.app.ui.workspace.FilePicker;
import dev.bowfin.app.ui.workspace.Workspace;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.AtomicFile;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.internal.TextFiles;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import javafx.beans.binding.BooleanBinding;
import javafx.beans.property.ObjectProperty;
import javafx.beans.property.ReadOnlyIntegerProperty;
import javafx.beans.property.ReadOnlyIntegerWrapper;
import javafx.beans.property.SimpleObjectProperty;
import javafx.beans.property.SimpleStringProperty;
import javafx.beans.property.StringProperty;
import javafx.beans.value.ObservableValue;

/** The text in the editor, and its file. Nothing unsaved is replaced without asking. */
final class ScenarioText {
    static final String EXTENSION = ".scenario";
    static final String UNTITLED = "untitled" + EXTENSION;

    private static final FilePicker.FileType TYPE = new FilePicker.FileType("Scenario", "scenario");
    private static final int LONGEST = 2_000_000;
    private static final String SAVE = "Save";

    private final Workspace workspace;
    private final StringProperty text = new SimpleStringProperty("");
    private final ObjectProperty<Path> path = new SimpleObjectProperty<>(Path.of(UNTITLED));
    private final StringProperty kept = new SimpleStringProperty("");
    private final BooleanBinding unsaved = text.isNotEqualTo(kept);
    private final ReadOnlyIntegerWrapper loads = new ReadOnlyIntegerWrapper();
    private boolean inFile;

    ScenarioText(Workspace workspace) {
        this.workspace = workspace;
    }

    StringProperty textProperty() {
        return text;
    }

    /** Its file, or the name that is proposed for one. */
    ObservableValue<Path> pathProperty() {
        return path;
    }

    String name() {
        return String.valueOf(path.get().getFileName());
    }

    ObservableValue<Boolean> unsavedProperty() {
        return unsaved;
    }

    /** Counts the texts that have been opened; 0 until the first. */
    ReadOnlyIntegerProperty loadsProperty() {
        return loads.getReadOnlyProperty();
    }

    /**
     * Takes text that is in no file; false if the user keeps the present one.
     *
     * @param precious whether it cannot be had again, and so counts as unsaved
     */
    boolean start(String content, String name, boolean precious) {
        return load(content.replaceAll("\r\n?", "\n"), Path.of(name), false, precious);
    }

    boolean chooseAndOpen() {
        return workspace
                .dialogs()
                .files()
                .open("Open Scenario", TYPE)
                .map(this::open)
                .orElse(false);
    }

    boolean open(Path file) {
        // Asked first: the answer may be to save this very file.
        return mayDiscard()
                && read(file)
                        .map(content -> replace(content, file.toAbsolutePath(), true, false))
                        .orElse(false);
    }

    /** Opens a copy, so that saving asks where and leaves the sample as it is. */
    boolean openSample(Path file) {
        return read(file)
                .map(content -> load(content, file.toAbsolutePath(), false, false))
                .orElse(false);
    }

    boolean save() {
        if (!inFile) {
            return saveAs();
        }
        boolean overwrite = !changedOnDisk()
                || workspace
                        .dialogs()
                        .choose(
                                name() + " has changed on the disk. Replace it?",
                                "Another program's changes will be lost. Save As keeps both.",
                                "Replace")
                        .isPresent();
        return overwrite && write(path.get());
    }

    boolean saveAs() {
        return workspace
                .dialogs()
                .files()
                .save("Save Scenario", name(), TYPE)
                .map(this::write)
                .orElse(false);
    }

    /** Whether the text may go: it is saved, perhaps just now, or the user gives it up. */
    boolean mayDiscard() {
        return !unsaved.get()
                || workspace
                        .dialogs()
                        .choose(
                                "Save the scenario " + name() + "?",
                                "Its changes will be lost if you do not.",
                                SAVE,
                                "Discard")
                        .map(answer -> !answer.equals(SAVE) || save())
                        .orElse(false);
    }

    private boolean load(String content, Path file, boolean ownFile, boolean precious) {
        return mayDiscard() && replace(content, file, ownFile, precious);
    }

    private boolean replace(String content, Path file, boolean ownFile, boolean precious) {
        inFile = ownFile;
        path.set(file);
        kept.set(precious ? "" : content);
        text.set(content);
        loads.set(loads.get() + 1);
        return true;
    }

    private Optional<String> read(Path file) {
        try {
            if (Files.exists(file) && !Files.isRegularFile(file)) {
                throw new Problem(file + " is not an ordinary file", "Choose a scenario file");
            }
            String content = TextFiles.read(file);
            if (content.length() > LONGEST) {
                throw new Problem(
                        file.getFileName() + " has over " + Text.count(LONGEST, "character") + ", the editor's limit",
                        "Run it with \"bowfin run\", or split it with include");
            }
            return Optional.of(content);
        } catch (Problem problem) {
            workspace.dialogs().problem(problem);
            return Optional.empty();
        }
    }

    private boolean changedOnDisk() {
        try {
            return Files.exists(path.get()) && !TextFiles.read(path.get()).equals(kept.get());
        } catch (Problem unreadable) {
            return true;
        }
    }

    private boolean write(Path file) {
        try {
            workspace.files().refuseIfOpen(file);
            AtomicFile.write(file, text.get().getBytes(StandardCharsets.UTF_8));
        } catch (Problem problem) {
            workspace.dialogs().problem(problem);
            return false;
        }
        inFile = true;
        kept.set(text.get());
        path.set(file.toAbsolutePath());
        workspace.messages().say("Saved " + file);
        return true;
    }
}

package dev.bowfin.app.ui.workspace;

import dev.bowfin.app.ui.frames.FrameSet;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.trace.FrameReader;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.dissectors.trace.TraceFile;
import dev.bowfin.dissectors.trace.TraceWriter;
import dev.bowfin.dissectors.trace.Traces;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Opens, saves and closes traces. Nothing unsaved is thrown away without asking. */
public final class TraceFiles {
    private static final String RECENT = "files.recent";
    private static final int MOST_RECENT = 10;
    private static final String SAVE = "Save…";
    private static final FilePicker.FileType[] WRITTEN = {
        new FilePicker.FileType("pcapng", "pcapng"), new FilePicker.FileType("pcap", "pcap")
    };

    private final Workspace workspace;
    private final Map<String, Consumer<Path>> otherOpeners = new HashMap<>();
    private @Nullable Job opening;
    /** Our own save replaces the open file, which is no cause for a warning. */
    private @Nullable Document watched;

    /** Ends the open trace's source, and then runs what it is given. */
    private Consumer<Runnable> stopSource = Runnable::run;

    private boolean wanted;

    TraceFiles(Workspace workspace) {
        this.workspace = workspace;
    }

    /** Whether any trace has been asked for. It may still be on its way, as a capture that waits for its source is. */
    public boolean anyWanted() {
        return wanted;
    }

    public List<Path> recent() {
        List<Path> paths = new ArrayList<>();
        for (String name : workspace.settings().list(RECENT, List.of())) {
            try {
                paths.add(Path.of(name));
            } catch (InvalidPathException ignored) {
                // The settings came from another system.
            }
        }
        return paths;
    }

    public void forgetRecent() {
        workspace.settings().putList(RECENT, List.of());
    }

    public void chooseAndOpen() {
        open(workspace.dialogs().files().openSeveral("Open Trace"));
    }

    /** Opens one file, or several as the pieces of one capture. With none, nothing changes. */
    public void open(List<Path> files) {
        if (files.size() == 1) {
            open(files.get(0));
        } else if (!files.isEmpty()) {
            open(files.size() + " files", () -> Traces.open(files));
        }
    }

    public void open(Path file) {
        String name = String.valueOf(file.getFileName());
        Consumer<Path> other =
                otherOpeners.get(name.replaceFirst("(?s).*\\.", ".").toLowerCase(Locale.ROOT));
        if (other != null) {
            other.accept(file);
        } else {
            open(name, () -> Traces.open(file));
        }
    }

    /** Hands over the files that are opened or dropped and have this extension, such as ".txt": they are no traces. */
    public void openWith(String extension, Consumer<Path> opener) {
        otherOpeners.put(extension, opener);
    }

    /** Opens a trace off the UI thread. If that fails, the present one stays. */
    public void open(String name, Supplier<Trace> opener) {
        guard(() -> {
            if (opening != null) {
                opening.cancel();
            }
            Function<Job, Trace> work = job -> {
                Trace trace = opener.get();
                if (job.cancelled()) {
                    trace.close();
                }
                return trace;
            };
            opening = workspace.jobs().run("Opening " + name, work, this::show);
        });
    }

    /** Shows a trace without asking. Its frames count as saved if it is a regular file's. */
    public void show(Trace trace) {
        if (trace instanceof TraceFile pieces && pieces.paths().size() > 1) {
            Document document = Document.repeatable(trace);
            watched = document;
            stopSource = Runnable::run;
            workspace.replace(document);
            return;
        }
        Path path = trace instanceof TraceFile file
                ? file.path().filter(Files::isRegularFile).orElse(null)
                : null;
        show(trace, path);
    }

    /**
     * Shows a trace, which may still be growing, without asking: call it from {@link #guard}. The workspace closes
     * the trace when it is replaced.
     *
     * @param keptIn the file that holds its frames for good; null if the user is to be asked before they are lost
     */
    public void show(Trace trace, @Nullable Path keptIn) {
        if (keptIn != null) {
            remember(keptIn);
        }
        Document document = new Document(trace, keptIn);
        watched = keptIn == null ? null : document;
        stopSource = Runnable::run;
        workspace.replace(document);
    }

    /** Like {@link #show}, for frames that can be had again: nobody is asked before they are closed. */
    public void showRepeatable(Trace trace) {
        watched = null;
        workspace.replace(Document.repeatable(trace));
    }

    /** Says how the live source just shown is stopped, so that a save before closing gets its last frame. */
    public void stoppedBy(Consumer<Runnable> stop) {
        stopSource = stop;
    }

    public void reload() {
        document().map(Document::paths).ifPresent(this::open);
    }

    public void close() {
        guard(() -> workspace.replace(null));
    }

    /** Closes the trace without asking. */
    public void discard() {
        workspace.replace(null);
    }

    /** Goes on once nothing unsaved stands in the way: at once, after a save, or never if the user cancels. */
    public void guard(Runnable then) {
        wanted = true;
        Document document = document().orElse(null);
        if (document == null || !document.unsavedProperty().get() || document.count() == 0) {
            then.run();
            return;
        }
        String what = document.framesSaved() ? "comments" : "frames";
        workspace
                .dialogs()
                .choose(
                        "Save the " + what + " of " + document.titleProperty().get() + "?",
                        "They will be lost if you do not.",
                        SAVE,
                        "Discard")
                .ifPresent(answer -> {
                    if (answer.equals(SAVE)) {
                        // A capture may bring more frames meanwhile.
                        stopSource.accept(() -> save(document, () -> guard(then)));
                    } else {
                        then.run();
                    }
                });
    }

    public void save() {
        document().ifPresent(document -> save(document, () -> {}));
    }

    public void saveAs() {
        document().ifPresent(document -> saveAs(document, () -> {}));
    }

    /** Asks for a file, and writes some frames to it. */
    public void export(FrameSet frames, String which) {
        document()
                .ifPresent(document -> workspace
                        .dialogs()
                        .files()
                        .save("Export Frames", stem(document) + "-" + which + ".pcapng", WRITTEN)
                        .ifPresent(file -> write(document, frames, file, () -> {})));
    }

    /** @throws Problem if writing this file would destroy the open trace */
    public void refuseIfOpen(Path file) {
        if (document().filter(open -> isReadFrom(open, file)).isPresent()) {
            throw new Problem(file.getFileName() + " is the open trace", "Choose another name");
        }
    }

    /** Warns if the open file has changed on the disk. */
    public void checkDisk() {
        document().filter(open -> open.equals(watched) && open.complete()).ifPresent(document -> {
            if (document.source() instanceof TraceFile file) {
                workspace
                        .threads()
                        .worker()
                        .execute(() -> file.change()
                                .ifPresent(
                                        problem -> workspace.threads().ui().execute(() -> changed(document, problem))));
            }
        });
    }

    /** The trace's name without its extensions, as the start of a suggested file name. */
    public static String stem(Document document) {
        String name = document.titleProperty().get().replaceFirst("(?i)(\\.\\w{1,6})?(\\.(gz|zst|lz4|xz|bz2))?$", "");
        return name.replaceAll("[^\\p{L}\\p{N}._-]+", "-");
    }

    private void changed(Document document, Problem problem) {
        if (document.equals(watched) && document().filter(document::equals).isPresent()) {
            watched = null;
            workspace.messages().warn(problem);
        }
    }

    private void save(Document document, Runnable then) {
        Optional<Path> inPlace = document.path()
                .filter(path -> isWhole(document, FrameSet.range(1, document.count())))
                .filter(path -> path.toString().toLowerCase(Locale.ROOT).matches("(?s).*\\.pcapng(\\.gz)?"));
        if (inPlace.isPresent()) {
            saveTo(document, inPlace.get(), then);
        } else {
            saveAs(document, then);
        }
    }

    private void saveAs(Document document, Runnable then) {
        workspace
                .dialogs()
                .files()
                .save("Save Trace", stem(document) + ".pcapng", WRITTEN)
                .ifPresent(file -> saveTo(document, file, then));
    }

    private void saveTo(Document document, Path file, Runnable then) {
        int count = document.count();
        int edits = document.edits();
        if (edits > 0 && TraceWriter.Format.of(file) == TraceWriter.Format.PCAP) {
            workspace
                    .dialogs()
                    .problem(new Problem("A pcap file cannot hold comments", "Give a name that ends in .pcapng"));
            return;
        }
        write(document, FrameSet.range(1, count), file, () -> {
            document.saved(file, count, edits);
            remember(file);
            then.run();
        });
    }

    private void write(Document document, FrameSet frames, Path file, Runnable then) {
        if (document.path().filter(open -> isSameFile(open, file)).isPresent()) {
            // An earlier save of a capture that is still running may be replaced by a longer one.
            boolean longer =
                    !document.framesSaved() && frames.size() == frames.last() && frames.size() >= document.savedCount();
            if (!longer && !isWhole(document, frames)) {
                workspace
                        .dialogs()
                        .problem(new Problem(
                                file.getFileName() + " is the open trace, and holds more than would be written",
                                "Choose another name"));
                return;
            }
            watched = null;
        } else if (document.paths().size() > 1 && isReadFrom(document, file)) {
            workspace
                    .dialogs()
                    .problem(new Problem(file.getFileName() + " is a piece of the open trace", "Choose another name"));
            return;
        }
        Function<Job, Path> work = job -> {
            try (TraceWriter out = TraceWriter.create(file).like(document.source())) {
                FrameReader reader = document.reader();
                frames.stream().forEach(frame -> {
                    job.step(frame, frames.last());
                    out.write(reader.read(frame));
                });
                out.commit();
            }
            return file;
        };
        workspace.jobs().run("Saving", work, written -> {
            workspace.messages().say("Saved " + Messages.frames(frames.size()) + " in " + written);
            then.run();
        });
    }

    private static boolean isWhole(Document document, FrameSet frames) {
        return document.complete()
                && !document.stopped()
                && document.damage().isEmpty()
                && frames.size() == document.count();
    }

    private static boolean isReadFrom(Document document, Path file) {
        return document.paths().stream().anyMatch(open -> isSameFile(open, file));
    }

    private static boolean isSameFile(Path one, Path other) {
        try {
            return Files.isSameFile(one, other);
        } catch (IOException e) {
            return false;
        }
    }

    private void remember(Path file) {
        workspace.settings().remember(RECENT, file.toAbsolutePath().normalize().toString(), MOST_RECENT);
    }

    private Optional<Document> document() {
        return workspace.session().map(Session::document);
    }
}

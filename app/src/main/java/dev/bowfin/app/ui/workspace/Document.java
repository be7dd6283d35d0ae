package dev.bowfin.app.ui.workspace;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.trace.CaptureInterface;
import dev.bowfin.dissectors.trace.FrameReader;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.dissectors.trace.TraceFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import javafx.beans.property.ReadOnlyBooleanProperty;
import javafx.beans.property.ReadOnlyBooleanWrapper;
import javafx.beans.property.ReadOnlyStringProperty;
import javafx.beans.property.ReadOnlyStringWrapper;
import org.jspecify.annotations.Nullable;

/** An open trace with the user's comments. As a {@link Trace}, it gives frames with those comments. */
public final class Document implements Trace {
    private final Trace source;
    private final Map<Integer, List<String>> comments = new ConcurrentHashMap<>();

    private final ReadOnlyBooleanWrapper unsaved = new ReadOnlyBooleanWrapper();
    private final ReadOnlyStringWrapper title = new ReadOnlyStringWrapper();
    private @Nullable Path path;
    private boolean framesSaved;
    private int savedCount;
    private int edits;
    private volatile int stoppedAt = -1;

    /** @param path the file that holds the frames for good; null if closing the trace would lose them */
    public Document(Trace source, @Nullable Path path) {
        this.source = source;
        this.path = path;
        framesSaved = path != null;
        unsaved.set(!framesSaved);
        title.set(path == null ? source.name() : String.valueOf(path.getFileName()));
    }

    /** A trace that no file holds, but that can be had again, so that closing it loses nothing. */
    static Document repeatable(Trace source) {
        Document document = new Document(source, null);
        document.framesSaved = true;
        document.unsaved.set(false);
        return document;
    }

    /** The trace as it was opened. */
    public Trace source() {
        return source;
    }

    public Optional<Path> path() {
        return Optional.ofNullable(path);
    }

    /** The file that holds it or, until it has been saved as one, the files of its pieces. */
    public List<Path> paths() {
        if (path != null) {
            return List.of(path);
        }
        return source instanceof TraceFile file && file.paths().size() > 1 ? file.paths() : List.of();
    }

    public ReadOnlyStringProperty titleProperty() {
        return title.getReadOnlyProperty();
    }

    /** Whether closing it would lose frames or comments. */
    public ReadOnlyBooleanProperty unsavedProperty() {
        return unsaved.getReadOnlyProperty();
    }

    public boolean framesSaved() {
        return framesSaved;
    }

    /** How many frames the last save wrote. */
    int savedCount() {
        return savedCount;
    }

    /** Whether the user ended the loading before the source did. */
    public boolean stopped() {
        return stoppedAt >= 0;
    }

    /** Counts the changes to comments, so that a save can tell whether it missed one. */
    public int edits() {
        return edits;
    }

    /** Notes that a file now holds this many frames, with the comments as they were after this many edits. */
    public void saved(Path file, int frames, int editsSaved) {
        path = file;
        savedCount = frames;
        framesSaved = complete() && frames == count();
        title.set(String.valueOf(file.getFileName()));
        unsaved.set(!framesSaved || editsSaved != edits);
    }

    void comment(int frame, List<String> texts) {
        comments.put(frame, List.copyOf(texts));
        edits++;
        unsaved.set(true);
    }

    void stop() {
        if (!complete()) {
            stoppedAt = source.count();
        }
    }

    @Override
    public String name() {
        return source.name();
    }

    @Override
    public int count() {
        return stopped() ? stoppedAt : source.count();
    }

    @Override
    public boolean await(int number) {
        return (stopped() || source.await(number)) && number <= count();
    }

    @Override
    public boolean complete() {
        return stopped() || source.complete();
    }

    @Override
    public double progress() {
        return source.progress();
    }

    @Override
    public Optional<Problem> damage() {
        return stopped() ? Optional.empty() : source.damage();
    }

    @Override
    public long dropped() {
        return source.dropped();
    }

    @Override
    public List<CaptureInterface> interfaces() {
        return source.interfaces();
    }

    @Override
    public FrameReader reader() {
        FrameReader frames = source.reader();
        return number -> {
            List<String> edited = comments.isEmpty() ? null : comments.get(number);
            return edited == null
                    ? frames.read(number)
                    : frames.read(number).copy().comments(edited);
        };
    }

    @Override
    public void close() {
        source.close();
    }
}

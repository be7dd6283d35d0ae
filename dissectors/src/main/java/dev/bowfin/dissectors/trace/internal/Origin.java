package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Where a trace came from, and how its file looked when it was read. */
final class Origin {
    private final String name;
    private final @Nullable Path file;
    private final boolean growing;
    private volatile @Nullable BasicFileAttributes seen;

    /** A stream. */
    Origin(String name) {
        this.name = name;
        this.file = null;
        this.growing = false;
    }

    Origin(Path file, BasicFileAttributes seen, boolean growing) {
        this.name = String.valueOf(file.getFileName());
        this.file = file;
        this.seen = seen;
        this.growing = growing;
    }

    String name() {
        return name;
    }

    /** What a message calls it. */
    String shown() {
        return Text.printable(file == null ? name : file.toString());
    }

    Optional<Path> path() {
        return Optional.ofNullable(file);
    }

    boolean finite() {
        return file != null && !growing;
    }

    /** Indexing is over, so what a capture has appended until now is no change. */
    void settle() {
        if (growing) {
            seen = now();
        }
    }

    boolean shrank() {
        BasicFileAttributes before = seen;
        BasicFileAttributes now = now();
        return before != null
                && now != null
                && Objects.equals(before.fileKey(), now.fileKey())
                && now.size() < before.size();
    }

    Optional<Problem> change() {
        BasicFileAttributes before = seen;
        if (before == null) {
            return Optional.empty();
        }
        BasicFileAttributes now = now();
        if (now == null) {
            return changed("has been moved or deleted", "Save the trace to keep its frames");
        }
        if (!Objects.equals(before.fileKey(), now.fileKey())) {
            return changed("has been replaced", "Open it again to see the new file");
        }
        if (now.size() != before.size()) {
            return now.size() > before.size()
                    ? changed("has grown", "Open it again to see the new frames")
                    : changed("has shrunk", "Open it again");
        }
        return now.lastModifiedTime().equals(before.lastModifiedTime())
                ? Optional.empty()
                : changed("has been modified", "Open it again");
    }

    private Optional<Problem> changed(String how, String remedy) {
        return Optional.of(new Problem(shown() + " " + how + " since it was opened", remedy));
    }

    private @Nullable BasicFileAttributes now() {
        try {
            return file == null ? null : Files.readAttributes(file, BasicFileAttributes.class);
        } catch (IOException gone) {
            return null;
        }
    }
}

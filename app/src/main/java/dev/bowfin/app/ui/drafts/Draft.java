package dev.bowfin.app.ui.drafts;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.FileClaim;
import dev.bowfin.dissectors.internal.FileProblems;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.dissectors.trace.Traces;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/**
 * A folder that only the user can enter, with one trace's unsaved frames or comments. It belongs to the process that
 * has claimed it, and is abandoned when that ends. Any thread may use it.
 */
public final class Draft {
    private static final String PREFIX = "bowfin-";
    private static final String OWNER = "owner";
    private static final String NOTES = "notes.properties";

    /** A younger folder without an owner may be about to get one. */
    private static final Duration NEW = Duration.ofMinutes(1);

    private final Path folder;
    private final FileClaim claim;

    /** A draft that no process has. */
    public record Abandoned(Path folder, Notes notes, Instant time) {
        /** Empty if another Bowfin has taken or removed it meanwhile. */
        public Optional<Draft> take() {
            return Draft.take(folder);
        }
    }

    private Draft(Path folder, FileClaim claim) {
        this.folder = folder;
        this.claim = claim;
    }

    public static Draft create(Path root) {
        try {
            Path folder = Files.createTempDirectory(Files.createDirectories(root), PREFIX);
            Files.createFile(folder.resolve(OWNER));
            return take(folder).orElseThrow(() -> new IOException("It cannot be locked"));
        } catch (IOException e) {
            throw FileProblems.writing(root.toString(), e);
        }
    }

    /** The abandoned drafts, newest first. Those that hold nothing are removed. */
    public static List<Abandoned> abandoned(Path root) {
        List<Abandoned> found = new ArrayList<>();
        for (File each : contents(root)) {
            Path folder = each.toPath();
            if (!each.getName().startsWith(PREFIX) || FileClaim.isTaken(folder.resolve(OWNER))) {
                continue;
            }
            try {
                if (Files.exists(folder.resolve(NOTES))) {
                    Notes notes = Notes.read(folder.resolve(NOTES));
                    if (isEmpty(notes)) {
                        take(folder).ifPresent(Draft::remove);
                    } else {
                        found.add(new Abandoned(folder, notes, lastChange(folder)));
                    }
                } else if (lastChange(folder).plus(NEW).isBefore(Instant.now())) {
                    delete(folder);
                }
            } catch (IOException ignored) {
                // It may be a newer Bowfin's, and is left for that one.
            }
        }
        found.sort(Comparator.comparing(Abandoned::time).reversed());
        return found;
    }

    /** A place for frames, named after what they are of. */
    public Path file(String name) {
        String safe = name.replaceAll("[^\\p{Alnum}._-]+", "-");
        return folder.resolve(safe.substring(0, Math.min(safe.length(), 100)) + ".pcapng");
    }

    /** From now on it is offered if its process ends. */
    public void write(Notes notes) {
        try {
            notes.write(folder.resolve(NOTES));
        } catch (IOException e) {
            throw FileProblems.writing(folder.toString(), e);
        }
    }

    public void remove() {
        // Windows keeps a file that is open. Without its notes, the rest goes at a later start.
        var unused = folder.resolve(NOTES).toFile().delete();
        claim.close();
        delete(folder);
    }

    private static Optional<Draft> take(Path folder) {
        try {
            return FileClaim.take(folder.resolve(OWNER)).map(claim -> new Draft(folder, claim));
        } catch (IOException gone) {
            return Optional.empty();
        }
    }

    private static boolean isEmpty(Notes notes) {
        if (notes.framesSaved() || !notes.comments().isEmpty()) {
            return notes.comments().isEmpty();
        }
        try (Trace trace = Traces.open(notes.files())) {
            return !trace.await(1) && trace.damage().isEmpty();
        } catch (Problem unreadable) {
            return false;
        }
    }

    private static Instant lastChange(Path folder) {
        return Instant.ofEpochMilli(contents(folder).stream()
                .mapToLong(File::lastModified)
                .max()
                .orElse(folder.toFile().lastModified()));
    }

    private static void delete(Path folder) {
        contents(folder).forEach(File::delete);
        var unused = folder.toFile().delete();
    }

    private static List<File> contents(Path folder) {
        return List.of(Objects.requireNonNullElse(folder.toFile().listFiles(), new File[0]));
    }
}

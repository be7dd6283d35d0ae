package dev.bowfin.app.receive;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;

/** The names that received data gets, all made from the one that the user gave. Only that one may replace a file. */
final class Shelf {
    static final String INCOMPLETE = ".incomplete";
    private static final String RECORD = ".json";

    private final Path file;
    private final Map<String, Folder> folders = new HashMap<>();
    private int wholes;
    private int incompletes;

    Shelf(Path file) {
        this.file = file;
    }

    static Path recordOf(Path incomplete) {
        return Path.of(incomplete + RECORD);
    }

    /** A name to write under until the outcome is known. It is not hidden, since a killed process leaves it behind. */
    Path temporary() {
        return file.resolveSibling(
                "bowfin-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".part");
    }

    /** Moves a file to FILE, FILE.2, FILE.3... */
    Path addWhole(Path part) throws IOException {
        if (wholes == 0) {
            keepPermissions(part);
            Files.move(part, file, StandardCopyOption.ATOMIC_MOVE);
            wholes++;
            return file;
        }
        Path name;
        do {
            name = numbered(file, ++wholes);
        } while (isTaken(name));
        return Files.move(part, name);
    }

    /** Moves a file to FILE.incomplete, FILE.2.incomplete... */
    Path addIncomplete(Path part) throws IOException {
        Path name;
        do {
            name = Path.of(numbered(file, ++incompletes) + INCOMPLETE);
        } while (isTaken(name) || isTaken(recordOf(name)));
        keepPermissions(part);
        return Files.move(part, name);
    }

    /** This run's folder for a kind. */
    Folder folder(String kind) throws IOException {
        Folder folder = folders.get(kind);
        if (folder == null) {
            folder = newFolder(kind);
            folders.put(kind, folder);
        }
        return folder;
    }

    /** Makes FILE.KIND, or if that is taken FILE.KIND.2... */
    Folder newFolder(String kind) throws IOException {
        Path name = Path.of(file + "." + kind);
        int number = 1;
        while (isTaken(numbered(name, number))) {
            number++;
        }
        return new Folder(Files.createDirectory(numbered(name, number)));
    }

    private static Path numbered(Path name, int number) {
        return number == 1 ? name : Path.of(name + "." + number);
    }

    private static boolean isTaken(Path name) {
        return Files.exists(name, LinkOption.NOFOLLOW_LINKS);
    }

    /** Whoever could not read the old file does not get to read the new one. */
    private void keepPermissions(Path part) {
        try {
            Files.setPosixFilePermissions(part, Files.getPosixFilePermissions(file));
        } catch (IOException | UnsupportedOperationException ignored) {
            // There is no old file, or the file system has no permissions.
        }
    }

    /** A new folder, whose files are numbered from 000001. */
    static final class Folder {
        final Path path;
        private long count;

        private Folder(Path path) {
            this.path = path;
        }

        /** The name that {@link #next} will give. */
        Path coming(String suffix) {
            return path.resolve(String.format(Locale.ROOT, "%06d", count + 1) + suffix);
        }

        Path next(String suffix) {
            Path name = coming(suffix);
            count++;
            return name;
        }

        long count() {
            return count;
        }
    }
}

package dev.bowfin.stacks.scenario.internal.text;

import dev.bowfin.dissectors.Problem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a line's file names count from, and what they may reach. A scenario may come from anyone, and what it reads it
 * can send.
 *
 * @param reach the folders whose files may be read, with all below them; null for any file, as for a person's own lines
 */
public record Folder(Path base, @Nullable List<Path> reach) {
    public static final Folder ANYWHERE = new Folder(Path.of(""), null);

    /** A scenario's own folder and some more. Text that has only a name, such as standard input, has none of its own. */
    public static Folder of(Path file, List<Path> more) {
        Path base = file.resolveSibling("");
        List<Path> reach = new ArrayList<>(more);
        if (file.getParent() != null || Files.exists(file)) {
            reach.add(base);
        }
        return new Folder(base, List.copyOf(reach));
    }

    /** For the lines of an included file. */
    Folder beside(Path file) {
        return new Folder(file.resolveSibling(""), reach);
    }

    /** @throws Problem if the name, with its links resolved, leads out of reach */
    public Path file(String name) {
        Path file;
        try {
            file = base.resolve(name);
        } catch (InvalidPathException e) {
            throw new Problem(Words.quoted(name) + " is not a file name", "", e);
        }
        if (reach != null && reach.stream().noneMatch(folder -> holds(folder, file))) {
            throw new Problem(
                    Words.quoted(name) + " is outside the scenario's folder",
                    "Move it there, or allow its folder with --files DIR (in the window: Endpoint > Allow Files From)");
        }
        return file;
    }

    private static boolean holds(Path folder, Path file) {
        try {
            return file.toRealPath().startsWith(folder.toRealPath());
        } catch (IOException missing) {
            // Reading it will fail, and say why.
            return !Files.exists(file)
                    && file.toAbsolutePath()
                            .normalize()
                            .startsWith(folder.toAbsolutePath().normalize());
        }
    }
}

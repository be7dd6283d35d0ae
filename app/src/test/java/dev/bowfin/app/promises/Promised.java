package dev.bowfin.app.promises;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.stacks.testing.Generated;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.SortedSet;
import java.util.TreeSet;

/** The files that say what has been released. */
final class Promised {
    private Promised() {}

    static Path file(String name) {
        return Generated.ROOT.resolve("app/src/test/promises").resolve(name);
    }

    /** Fails if a listed line is no longer offered, or an offered one is not listed. An update only adds lines. */
    static void check(String list, Collection<String> offered) throws IOException {
        SortedSet<String> gone = new TreeSet<>(Files.readAllLines(file(list)));
        SortedSet<String> all = new TreeSet<>(offered);
        gone.removeAll(all);
        assertThat(gone).as("promised in %s, and no longer offered", list).isEmpty();
        Generated.check(file(list), (String.join("\n", all) + "\n").getBytes(UTF_8));
    }
}

package dev.bowfin.app.promises;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.stacks.testing.Generated;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The files that say what has been released. */
final class Promised {
    private Promised() {}

    static Path file(String name) {
        return Generated.ROOT.resolve("app/src/test/promises").resolve(name);
    }

    /** Whether the manual or the example shows a name. Only such a name is promised. */
    static boolean isShown(String name) {
        return Shown.WORDS.contains(name);
    }

    /** Fails if a listed line is no longer offered, or one that is shown is not listed. An update only adds lines. */
    static void check(String list, Collection<String> offered, Predicate<String> shown) throws IOException {
        SortedSet<String> promised = new TreeSet<>(Files.readAllLines(file(list)));
        SortedSet<String> gone = new TreeSet<>(promised);
        gone.removeAll(new HashSet<>(offered));
        assertThat(gone).as("promised in %s, and no longer offered", list).isEmpty();
        offered.stream().filter(shown).forEach(promised::add);
        Generated.check(file(list), (String.join("\n", promised) + "\n").getBytes(UTF_8));
    }

    private static final class Shown {
        static final Set<String> WORDS = read();

        private static Set<String> read() {
            Set<String> words = new HashSet<>();
            for (String place : List.of("README.md", "docs", "example/src")) {
                try (Stream<Path> files = Files.walk(Generated.ROOT.resolve(place))) {
                    for (Path file : files.filter(each -> each.toString().matches(".*\\.(md|java)"))
                            .toList()) {
                        String text = Files.readString(file);
                        for (String word : List.of("[\\w.-]*\\w", "\\w+")) {
                            Pattern.compile(word).matcher(text).results().forEach(found -> words.add(found.group()));
                        }
                    }
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            }
            return words;
        }
    }
}

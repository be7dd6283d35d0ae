package dev.bowfin.stacks.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** Keeps files of the project equal to what the code generates. {@code -Dbowfin.update=true} rewrites them. */
public final class Generated {
    public static final Path ROOT = Path.of(System.getProperty("bowfin.root", ".."));

    private Generated() {}

    public static void check(Path file, byte[] contents) throws IOException {
        boolean current = Files.exists(file) && Arrays.equals(Files.readAllBytes(file), contents);
        if (Boolean.getBoolean("bowfin.update") && !current) {
            Files.write(file, contents);
            return;
        }
        assertThat(current)
                .withFailMessage("%s is out of date. Run this test with -Dbowfin.update=true", ROOT.relativize(file))
                .isTrue();
    }
}

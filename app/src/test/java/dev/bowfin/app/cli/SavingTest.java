package dev.bowfin.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.bowfin.app.testing.Launched;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A save that cannot finish leaves the file that it was to replace as it was. */
@Tag("real-time")
class SavingTest {
    private static final Path SAMPLE = Path.of(System.getProperty("bowfin.root"), "samples/tour.pcapng");
    private static final String SETPRIV = "/usr/bin/setpriv";

    @TempDir
    private Path folder;

    private Path precious;

    @BeforeEach
    void writeTheOldFile() throws IOException {
        precious = Files.writeString(folder.resolve("old.pcapng"), "precious");
    }

    @Test
    void whenTheProcessIsKilled() throws IOException {
        try (Launched saving = Launched.bowfin(List.of(), "read", "-", "-w", precious)) {
            byte[] section = Files.readAllBytes(SAMPLE);
            for (int sent = 0; sent < 1 << 20; sent += section.length) {
                saving.input().write(section);
            }
            saving.input().flush();
            Launched.await(
                    () -> Stream.of(folder.toFile().listFiles()).anyMatch(file -> file.length() > 1000),
                    saving::output);
        }
        assertThat(precious).hasContent("precious");
    }

    @Test
    void inAReadOnlyFolder() {
        assumeTrue(folder.toFile().setWritable(false));
        // Root obeys permissions once it has given up this capability.
        boolean root = Files.isWritable(folder);
        assumeTrue(!root || Files.exists(Path.of(SETPRIV)));
        List<String> prefix = root ? List.of(SETPRIV, "--bounding-set=-dac_override") : List.of();
        try (Launched saving = Launched.bowfin(prefix, "read", SAMPLE, "-w", precious)) {
            saving.exits(2).said("Cannot write " + precious + ": permission denied");
        } finally {
            folder.toFile().setWritable(true);
        }
        assertThat(precious).hasContent("precious");
    }
}

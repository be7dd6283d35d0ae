package dev.bowfin.app.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.app.testing.Launched;
import dev.bowfin.app.testing.Run;
import dev.bowfin.dissectors.testing.Outside;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What happens to a file that is written over, and to one whose writer is killed. */
@Tag("real-time")
class ReplacingTest {
    private static final Path TOUR = Outside.project("samples/tour.pcapng");

    @TempDir
    Path folder;

    @Test
    void aRunningCaptureKeepsItsFileFromEveryCommand() throws IOException {
        Path file = folder.resolve("live.pcapng");
        int frames = Run.bowfin("read", TOUR).lines().size();
        try (Launched capture = Launched.bowfin(List.of(), "capture", "-i", "-", "-w", file, "-P")) {
            feed(capture).said(" " + frames + " ");
            for (Run run : List.of(
                    Run.bowfin("read", file, "-w", file),
                    Run.bowfin("read", TOUR, "-w", file),
                    Run.bowfin("capture", "-i", TOUR, "-w", file))) {
                assertThat(run.status()).isEqualTo(Command.BAD_INPUT);
                assertThat(run.err()).contains("is being written by a running capture");
            }
            feed(capture).terminate().exits(0);
        }
        assertThat(Run.bowfin("read", file).lines()).hasSize(2 * frames);
        assertThat(Run.bowfin("read", TOUR, "-w", file).status()).isZero();
    }

    @Test
    void aDamagedFileIsNotCutBackToWhatCouldBeRead() throws IOException {
        byte[] whole = Files.readAllBytes(TOUR);
        byte[] cut = Arrays.copyOf(whole, whole.length - 5);
        Path file = Files.write(folder.resolve("cut.pcapng"), cut);

        assertThat(Run.bowfin("read", file, "-w", file).err()).contains("cut short", "left as it is");
        assertThat(file).hasBinaryContent(cut);
    }

    @Test
    void aFileKeepsItsFormatUnlessAnotherIsAskedFor() throws IOException {
        Path file = folder.resolve("misnamed.pcap");
        Path sample = Outside.project("samples/recordings/sscop/refused.sunatm.pcap");
        Run.bowfin("read", sample, "-w", file, "-F", "pcapng", "--capture-comment", "precious");
        byte[] before = Files.readAllBytes(file);

        assertThat(Run.bowfin("read", file, "-w", file).err()).contains("is pcapng and would become pcap");
        assertThat(Run.bowfin("read", sample, file, "-w", file).err()).contains("left as it is");
        assertThat(file).hasBinaryContent(before);
        assertThat(Run.bowfin("read", file, "-w", file, "-F", "pcap").status()).isZero();
        assertThat(Run.bowfin("read", file, "-c", 1, "-w", file).status()).isZero();
        assertThat(Run.bowfin("read", file).lines()).hasSize(1);
    }

    @Test
    void aTemporaryFileIsInSightAndGoesOnlyOnceItsWriterIsDead() throws IOException {
        try (Launched writer = Launched.bowfin(List.of(), "read", "-", "-w", folder.resolve("never.pcapng"))) {
            feed(writer);
            Launched.await(() -> names().size() == 1, writer::output);
            // A process looks for dead writers' files only once in a folder.
            try (Launched other = Launched.bowfin(List.of(), "read", TOUR, "-w", folder.resolve("a.pcapng"))) {
                other.exits(0);
            }
            assertThat(names()).hasSize(2).noneMatch(name -> name.startsWith("."));
            writer.kill();
        }
        Run.bowfin("read", TOUR, "-w", folder.resolve("b.pcapng"));
        assertThat(names()).containsExactlyInAnyOrder("a.pcapng", "b.pcapng");
    }

    private List<String> names() {
        return List.of(folder.toFile().list());
    }

    private static Launched feed(Launched reader) throws IOException {
        reader.input().write(Files.readAllBytes(TOUR));
        reader.input().flush();
        return reader;
    }
}

package dev.bowfin.app.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.bowfin.app.testing.Run;
import dev.bowfin.dissectors.testing.Outside;
import dev.bowfin.dissectors.trace.TraceWriter;
import dev.bowfin.stacks.testing.Analyses;
import dev.bowfin.stacks.testing.Harm;
import java.nio.file.Path;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** How the command line words what a trace proves. */
class VerdictsTest {
    @TempDir
    Path folder;

    @Test
    void checkEndsWithTheCapturesQualityAndEachDirectionsLoss() {
        Run run = Run.bowfin("check", harmed("loss10", harm -> harm.doubled(700_000, false)));
        assertThat(run.status()).isZero();
        assertThat(run.lines().subList(run.lines().size() - 3, run.lines().size()))
                .satisfiesExactly(
                        line -> assertThat(line).isEqualTo("Capture: 677 frames recorded again."),
                        line -> assertThat(line)
                                .matches("SSCOP, initiator to responder: 3\\d of 33\\d data frames lost.*"),
                        line -> assertThat(line)
                                .matches("SSCOP, responder to initiator: 3\\d of 23\\d data frames lost.*"));
    }

    @Test
    void aStreamThatIsCutOffIsOpenInJsonAndInItsFileName() {
        Path trace = harmed("recovery", harm -> harm.burst(6, 100));
        JsonNode payload = Run.bowfin("conversations", "--json", trace).json().at("/0/payloads/0");
        assertThat(payload.get("status").asText()).isEqualTo("open");
        assertThat(payload.get("complete").asBoolean()).isFalse();
        assertThat(Run.bowfin("extract", trace, "-o", folder).out()).contains("Not complete: 1 open.");
        assertThat(folder.resolve("0001-sscop-0001-stream-initiator.open.incomplete.bin"))
                .hasSize(payload.get("bytes").asLong());
    }

    @Test
    void sdusThatARecoveryDiscardedAreLocated() {
        JsonNode payload = Run.bowfin("conversations", "--json", harmed("recovery", harm -> harm))
                .json()
                .at("/0/payloads/0");
        assertThat(payload.get("discarded")).hasToString("[[258,242]]");
    }

    @Test
    void aDiagramDrawsNoSecondRecord() {
        Path doubled = folder.resolve("doubled.mmd");
        Run.bowfin("diagram", harmed("refused", harm -> harm.doubled(0, false)), "-o", doubled);
        assertThat(doubled).content().contains("frame 1,", "frame 3,").doesNotContain("frame 2,", "frame 4,");
    }

    private Path harmed(String recording, UnaryOperator<Harm> harm) {
        Path source = Outside.project("samples/recordings/sscop/" + recording + ".sunatm.pcap");
        Path file = folder.resolve(recording + ".pcapng");
        try (TraceWriter out = TraceWriter.create(file)) {
            harm.apply(new Harm(Analyses.frames(source))).frames().forEach(out::write);
            out.commit();
        }
        return file;
    }
}

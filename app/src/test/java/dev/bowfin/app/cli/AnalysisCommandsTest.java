package dev.bowfin.app.cli;

import static dev.bowfin.app.testing.Run.bowfin;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.bowfin.app.testing.Run;
import dev.bowfin.dissectors.testing.Outside;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class AnalysisCommandsTest {
    private static final Path LOSSY = recording("loss10.sunatm.pcap");
    private static final Path RECOVERY = recording("recovery.sunatm.pcap");

    @TempDir
    Path folder;

    @Test
    void conversationsGivesTheRecordedTruthUnderTheKeysOfTheContract() throws IOException {
        JsonNode conversation = bowfin("conversations", LOSSY, "--json").json().get(0);
        assertThat(conversation.fieldNames())
                .toIterable()
                .contains("id", "protocol", "initiator", "responder", "firstFrame", "lastFrame", "frames", "state")
                .contains("retransmissions", "payloads");
        assertThat(conversation.get("payloads")).hasSize(2).allSatisfy(payload -> {
            JsonNode truth = submitted(payload.get("from").asText());
            assertThat(payload.get("kind").asText()).isEqualTo("stream");
            assertThat(payload.get("complete").asBoolean()).isTrue();
            assertThat(payload.get("bytes")).isEqualTo(truth.get("bytes"));
            assertThat(payload.get("sha256")).isEqualTo(truth.get("sha256"));
        });
    }

    @Test
    void extractWritesTheBytesThatWereSubmitted() throws Exception {
        Path out = folder.resolve("new folder");
        assertThat(bowfin("extract", LOSSY, "-o", out).out()).startsWith("Wrote 2 payloads");
        for (JsonNode entry :
                new ObjectMapper().readTree(out.resolve("manifest.json").toFile())) {
            byte[] bytes = Files.readAllBytes(out.resolve(entry.get("file").asText()));
            assertThat(HexFormat.of()
                            .formatHex(MessageDigest.getInstance("SHA-256").digest(bytes)))
                    .isEqualTo(
                            submitted(entry.get("from").asText()).get("sha256").asText());
        }
        assertThat(out.toFile().list()).hasSize(3);
    }

    @Test
    void aPayloadWithMissingBytesSaysSoInItsNameAndItsManifest() throws IOException {
        byte[] gapped =
                bowfin("read", RECOVERY, "-Y", "frame.number != 5", "-w", "-").bytes();
        Run.piping(gapped, "extract", "-", "-o", folder);
        JsonNode entry = new ObjectMapper()
                .readTree(folder.resolve("manifest.json").toFile())
                .get(0);
        assertThat(entry.get("complete").asBoolean()).isFalse();
        assertThat(entry.get("breaks")).hasSize(1);
        assertThat(folder.resolve(entry.get("file").asText()))
                .hasSize(entry.get("bytes").asLong());
        assertThat(entry.get("file").asText()).endsWith(".incomplete.bin");
    }

    @Test
    void extractRefusesTooManyFilesBeforeItWritesAny() {
        Run run = bowfin("extract", LOSSY, "-o", folder.resolve("out"), "--max-files", 1);
        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains("2 files, and the limit is 1");
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void checkFailsOnlyForAnError() throws IOException {
        assertThat(bowfin("check", RECOVERY).status()).isZero();
        Path unaligned = Files.writeString(folder.resolve("bad.txt"), "01 02 08 00 00 01\n");
        Run run = bowfin("check", unaligned, "--hex", "sscop", "--json");
        assertThat(run.status()).isOne();
        assertThat(run.json().get(0).fieldNames())
                .toIterable()
                .contains("frame", "severity", "code", "clause", "conversation", "message");
        assertThat(run.json().findValuesAsText("severity")).contains("error");
    }

    @Test
    void aDamagedTraceStillGivesWholeJson() throws IOException {
        byte[] whole = Files.readAllBytes(LOSSY);
        Run run = Run.piping(Arrays.copyOf(whole, whole.length / 2 + 1), "conversations", "-", "--json");
        assertThat(run.status()).isEqualTo(2);
        assertThat(run.json()).hasSize(1);
        assertThat(run.err()).hasLineCount(1);
    }

    @Test
    void aTraceWithNoKnownProtocolGetsAHint() {
        Run run = bowfin("conversations", recording("clean.udp.pcap"), "--json", "-d", "udp.port==40001,data");
        assertThat(run.json()).isEmpty();
        assertThat(run.err()).contains("-d udp.port==");
        assertThat(run.status()).isZero();
    }

    @Test
    void readSeesTheAnalysis() {
        assertThat(bowfin(
                                "read",
                                RECOVERY,
                                "-Y",
                                "conversation.retransmission",
                                "-T",
                                "fields",
                                "-e",
                                "frame.number",
                                "-e",
                                "conversation.repeat_of",
                                "-e",
                                "finding.severity")
                        .out())
                .isEqualTo("12\t11\twarning\n");
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void withNoDisplayTheTraceIsSummarisedInstead() {
        Run run = bowfin(RECOVERY);
        assertThat(run.err()).contains("no display");
        assertThat(run.out()).contains("1 conversation in 30 frames", "error Q", "0 errors");
        assertThat(run.status()).isZero();
    }

    private static Path recording(String name) {
        return Outside.project("samples/recordings/sscop/" + name);
    }

    private static JsonNode submitted(String from) throws IOException {
        JsonNode truth = new ObjectMapper().readTree(recording("loss10.json").toFile());
        return truth.get(from.equals("initiator") ? "a_to_b" : "b_to_a").get("sdus_submitted");
    }
}

package dev.bowfin.stacks.lastport.internal.observer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.testing.Outside;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import dev.bowfin.stacks.analysis.Analysis;
import dev.bowfin.stacks.analysis.Content;
import dev.bowfin.stacks.analysis.Conversation;
import dev.bowfin.stacks.analysis.Finding;
import dev.bowfin.stacks.analysis.FrameFacts;
import dev.bowfin.stacks.analysis.Payload;
import dev.bowfin.stacks.lastport.internal.LastportFindings;
import dev.bowfin.stacks.observe.FindingType;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.testing.Analyses;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The observer on the traffic of DEC's InfoServer. */
public class LastportRecordingsTest {
    public static Path recording(String name) {
        return Outside.project("samples/recordings/lastport/" + name);
    }

    private static List<Integer> frames(Analysis analysis, FindingType type) {
        return analysis.findings().stream()
                .filter(finding -> finding.code().equals(type.code()))
                .map(Finding::frame)
                .toList();
    }

    @Test
    void rebuildsTheDiskThatOneInfoServerCopiedFromAnother() throws NoSuchAlgorithmException {
        Analysis analysis = Analyses.of(recording("dec-dec-copy.pcap.gz"));
        assertThat(analysis.findings(Severity.WARNING)).isEmpty();
        assertThat(analysis.conversations()).hasSize(1);
        Conversation copy = analysis.conversations().get(0);
        assertThat(List.of(copy.state(), copy.retransmissions(), copy.partCount()))
                .containsExactly("closed", 0, 1024);
        List<Content> responses = copy.payloads().stream()
                .filter(payload -> payload.kind().equals("response"))
                .map(Payload::content)
                .toList();
        assertThat(responses).hasSize(1024).allMatch(Content::complete);
        MessageDigest disk = MessageDigest.getInstance("SHA-256");
        responses.forEach(response -> disk.update(response.read(8, 8192).toArray()));
        assertThat(Bytes.of(disk.digest()))
                .hasToString("c22455d419ad7e5dba65e44767748faf3228e65b74d1d43e2e1978cf6d9efa11");

        Packet packet = analysis.dissection().packet();
        assertThat(packet.read(13).tree().toString())
                .contains("Disk block (inferred): 8", "Disk byte count (inferred): 4096");
        assertThat(packet.read(14).tree().toString()).contains("Disk status (inferred): Success");
        assertThat(analysis.frame(14).links()).contains(new FrameFacts.Link(FrameFacts.Relation.REQUEST, 13));
        assertThat(analysis.reports().get(1).rows().get(0).cells())
                .containsExactly("TESTCD", "1 (Virtual disk)", "LAD_08002B00000A", "56315");
        assertThat(analysis.reports().get(0).rows())
                .extracting(row -> row.cells().get(0))
                .containsExactly("LAD_08002B00000B", "LAD_08002B00000A");
    }

    @Test
    void findsWhatTheTestClientDidWrong() {
        Analysis analysis = Analyses.of(recording("mixed-refusal-forced-checksum.pcap"));
        assertThat(frames(analysis, LastportFindings.OLD_SEQUENCE)).containsExactly(12);
        assertThat(frames(analysis, LastportFindings.BAD_SLOT)).containsExactly(19);
        assertThat(frames(analysis, LastportFindings.MISSING_SEGMENT)).containsExactly(20);
        assertThat(frames(analysis, LastportFindings.CHECKSUM_MISSING)).containsExactly(3, 8, 10, 12, 16, 19, 20, 22);
        assertThat(frames(analysis, LastportFindings.CHECKSUM_FORM)).containsExactly(14, 15, 18);
        assertThat(frames(analysis, LastportFindings.CONNECT_REFUSED)).containsExactly(4);
        assertThat(Analyses.errors(analysis)).extracting(Finding::frame).containsOnly(19, 20);
        assertThat(analysis.conversations()).extracting(Conversation::state).containsExactly("refused", "open");
    }

    @Test
    void explainsTheProgressTimeoutAndJoinsSegmentsOutOfOrder() {
        Analysis timeout = Analyses.of(recording("mixed-checksum-rate-timeout.pcap"));
        assertThat(frames(timeout, LastportFindings.PROGRESS_TIMEOUT)).containsExactly(18);
        assertThat(timeout.conversations().get(0).verdict().orElseThrow().sentence())
                .contains("without a message from TEST");

        Analysis resync = Analyses.of(recording("mixed-resync.pcap"));
        assertThat(frames(resync, LastportFindings.RESYNC)).containsExactly(13);
        assertThat(resync.conversations().get(0).payloads())
                .extracting(payload ->
                        payload.content().length() + " " + payload.content().complete())
                .containsExactly(
                        "2061 true", "7 true", "13 true", "520 true", "1460 false", "7 true", "13 true", "32776 true");
    }

    @ParameterizedTest
    @ValueSource(strings = {"dec-dec-copy.pcap.gz", "mixed-checksum-rate-timeout.pcap", "mixed-resync.pcap"})
    void aLateStartIsNoErrorAndNoSecondConversation(String name) {
        List<Frame> all = Analyses.frames(recording(name));
        for (int cut = 0; cut < Math.min(all.size(), 40); cut++) {
            Analysis analysis = Analyses.of(all.subList(cut, Math.min(all.size(), 60)), DecodeAs.standard());
            assertThat(Analyses.errors(analysis)).as("without %d frames", cut).isEmpty();
            assertThat(analysis.conversations()).as("without %d frames", cut).hasSizeLessThan(2);
        }
    }

    @ParameterizedTest
    @CsvSource({"dec-dec-copy.pcap.gz, 0", "dec-dec-copy.pcap.gz, 9", "mixed-refusal-forced-checksum.pcap, 0"})
    void aLinuxCookedCaptureGivesWhatEthernetGives(String name, int cut) {
        List<Frame> ethernet =
                Analyses.frames(recording(name)).stream().skip(cut).limit(60).toList();
        assertThat(digest(cooked(ethernet))).isEqualTo(digest(ethernet));
    }

    @Test
    void aNodeWhoseAddressLooksLikeAGroupIsStillFollowed() {
        List<Frame> frames = Analyses.frames(recording("mixed-resync.pcap"));
        List<String> expected = digest(frames);
        for (Frame frame : frames) {
            frame.bytes()
                    .put(0, 1, frame.bytes().u8(0) | 1)
                    .put(6, 1, frame.bytes().u8(6) | 1);
        }
        assertThat(digest(frames)).isEqualTo(expected);
    }

    private static List<Frame> cooked(List<Frame> ethernet) {
        return ethernet.stream()
                .map(frame -> {
                    Bytes bytes = frame.bytes();
                    String hex = "000300010006" + bytes.slice(6, 6) + "0000" + bytes.slice(12, bytes.length() - 12);
                    return Frame.of(LinkType.LINUX_SLL, frame.time(), Bytes.hex(hex));
                })
                .toList();
    }

    private static List<String> digest(List<Frame> frames) {
        Analysis analysis = Analyses.of(frames, DecodeAs.standard());
        List<String> lines = new ArrayList<>(Analyses.codes(analysis));
        for (Conversation each : analysis.conversations()) {
            lines.add(each + " " + each.frameCount());
            each.payloads().forEach(payload -> lines.add(payload.content().sha256()));
        }
        return lines;
    }

    @Test
    void survivesDamagedAndSnappedFrames() {
        List<Frame> good = new ArrayList<>(Analyses.frames(recording("mixed-refusal-forced-checksum.pcap")));
        good.addAll(Analyses.frames(recording("mixed-resync.pcap")));
        good.addAll(Analyses.frames(recording("dec-dec-copy.pcap.gz")).subList(0, 20));
        Random random = new Random(4);
        List<Frame> frames = new ArrayList<>();
        for (int i = 0; i < 30_000; i++) {
            Frame frame = good.get(random.nextBoolean() ? i % good.size() : random.nextInt(good.size()))
                    .copy();
            for (int flips = random.nextInt(3); flips > 0; flips--) {
                frame.bytes().put(random.nextInt(48), 1, random.nextInt(random.nextBoolean() ? 4 : 256));
            }
            if (i % 10 == 0) {
                frame.bytes().wrap(frame.bytes(), 0, 14 + random.nextInt(46));
            }
            frames.add(frame);
        }
        Analysis analysis = Analyses.of(frames, DecodeAs.standard());
        assertThat(Analyses.codes(analysis))
                .contains("lastport.malformed")
                .allMatch(code -> code.startsWith("lastport.")
                        || code.startsWith("capture.")
                        || code.contains("snap")
                        || code.contains("malformed"));
        assertThat(analysis.reports()).hasSize(3);
        assertThat(Analyses.of(cooked(frames), DecodeAs.standard()).reports()).hasSize(3);
    }
}

package dev.bowfin.app.cli;

import static dev.bowfin.app.testing.Run.bowfin;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.app.testing.Run;
import dev.bowfin.app.testing.Tunnelled;
import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.packet.Protocol;
import dev.bowfin.dissectors.testing.InUdp;
import dev.bowfin.dissectors.testing.Outside;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.dissectors.trace.TraceWriter;
import dev.bowfin.stacks.testing.Analyses;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Traces that are read with no Decode As rule, and what is said of the frames that are not analysed. */
class RecognisedTest {
    private static final Path CLEAN = Outside.project("samples/recordings/sscop/clean.udp.pcap");
    private static final Frame FOREIGN = InUdp.frame(9, false, Bytes.utf8("hello"), 0);

    /** A late start or one direction may leave too little to go by, but not in this many frames. */
    private static final int ENOUGH = 8;

    @TempDir
    Path folder;

    static List<Path> udpRecordings() throws IOException {
        return files("samples/recordings/sscop", ".*\\.udp\\.pcap");
    }

    @ParameterizedTest
    @MethodSource("udpRecordings")
    void aRecordingGivesTheSameConversationsWithAndWithoutARule(Path file) throws IOException {
        Run ruled = bowfin("conversations", file, "--json", "-d", "udp.port==40001,sscop");
        assertThat(ruled.json()).isNotEmpty();
        assertThat(bowfin("conversations", file, "--json").out()).isEqualTo(ruled.out());
        assertThat(Run.piping(Files.readAllBytes(file), "conversations", "-", "--json")
                        .out())
                .isEqualTo(ruled.out());
    }

    @ParameterizedTest
    @CsvSource({
        "st, st",
        "st, eth",
        "xtp, xtp",
        "xtp, eth",
        "lastport, lastport",
        "lastport, eth",
        "sscop, sscop",
        "recordings/lastport, lastport",
        "recordings/lastport, eth",
        "recordings/sscop, sscop"
    })
    void everySampleIsFoundInUdpHoweverItWasCaptured(String samples, String protocol) throws IOException {
        List<String> missed = new ArrayList<>();
        int tried = 0;
        // LAN Emulation puts fill before each ST operation, which has no place in UDP.
        for (Path file : files("samples/" + samples, "(?!.*lane-dix).*\\.pcap(ng)?")) {
            List<Frame> whole = Tunnelled.layers(Analyses.frames(file), protocol);
            for (Map.Entry<String, List<Frame>> capture : captures(whole).entrySet()) {
                List<Frame> frames = capture.getValue();
                if (frames.size() >= (capture.getKey().equals("whole") ? 1 : ENOUGH)) {
                    tried++;
                    if (!isAll(frames, protocol)) {
                        missed.add(file.getFileName() + ", " + capture.getKey());
                    }
                }
            }
        }
        assertThat(tried).isGreaterThan(5);
        assertThat(missed).isEmpty();
    }

    @Test
    void itIsSaidOnceAndIsAFieldOfEveryFrame() {
        assertThat(bowfin("check", CLEAN).out())
                .containsOnlyOnce("SSCOP was recognised by its content, first at udp.port==40001")
                .doesNotContain("Analysed:");
        assertThat(bowfin("read", CLEAN, "-T", "fields", "-e", "recognised.protocol")
                        .lines())
                .containsOnly("sscop");
        assertThat(bowfin("read", CLEAN, "-c", "1").out()).contains("BGN");
    }

    @Test
    void sscfNniIsFoundOnItsCircuitUnlessThePreferenceSaysData() {
        Path file = Outside.project("samples/recordings/sscop/nni.sunatm.pcap");
        assertThat(bowfin("read", file).out())
                .contains("Status=Normal")
                .isEqualTo(bowfin("read", file, "-o", "sscop.payload:sscf-nni").out());
        assertThat(bowfin("read", file, "-o", "sscop.payload:data").out()).doesNotContain("SSCF-NNI");
    }

    @Test
    void checkFailsWhenNothingWasAnalysed() {
        Path file = write(List.of(FOREIGN, FOREIGN));
        for (Run run : List.of(bowfin("check", file), bowfin("check", file, "--json"))) {
            assertThat(run.status()).isEqualTo(2);
            assertThat(run.out()).doesNotContain("0 errors");
            assertThat(run.err())
                    .hasLineCount(1)
                    .contains("holds 2 frames of UDP (udp.port==5000)", "-d udp.port==5000,");
        }
        assertThat(bowfin("check", CLEAN, "-d", "udp.port==40002,data").status())
                .isEqualTo(2);
    }

    @Test
    void pdusThatAllLackTheirTrailersAreNotAnalysed() {
        Path plain = Outside.project("samples/recordings/sscop/clean.sunatm.pcap");
        Run run = bowfin("check", write(snapped(Analyses.frames(plain), 8)));
        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains("SSCOP cut short by the capture", "no snapshot length limit");
    }

    @Test
    void checkSaysHowMuchWasAnalysed() {
        List<Frame> frames = new ArrayList<>(Tunnelled.layers(Analyses.frames(CLEAN), "sscop"));
        String line = "Analysed: " + frames.size() + " of " + (frames.size() + 1)
                + " frames. The rest: 1 frame of UDP (udp.port==5000).";
        frames.add(0, FOREIGN);
        Path file = write(frames);
        assertThat(bowfin("check", file).lines()).contains(line);
        Run json = bowfin("check", file, "--json");
        assertThat(json.err()).contains(line);
        assertThat(json.status()).isZero();
    }

    @Test
    void theFragmentsOfAnAnalysedMessageCountAsAnalysed() {
        List<Frame> frames = new ArrayList<>();
        for (Frame whole : Tunnelled.layers(Analyses.frames(CLEAN), "sscop")) {
            Bytes packet = whole.bytes().put(4, 2, frames.size());
            Bytes head = packet.slice(0, 28).copy().put(2, 2, 28).put(6, 2, 0x2000);
            Bytes tail = packet.slice(8, packet.length() - 8).copy().put(0, packet.slice(0, 20));
            frames.add(Frame.of(whole.linkType(), whole.time(), head));
            frames.add(Frame.of(
                    whole.linkType(),
                    whole.time(),
                    tail.put(2, 2, tail.length()).put(6, 2, 1)));
        }
        assertThat(bowfin("check", write(frames)).out())
                .contains("SSCOP was recognised", "0 errors")
                .doesNotContain("Analysed:");
    }

    private static Map<String, List<Frame>> captures(List<Frame> whole) {
        Map<String, List<Frame>> captures = new LinkedHashMap<>();
        captures.put("whole", whole);
        captures.put("late", whole.subList(whole.size() / 2, whole.size()));
        for (int end : List.of(20, 22)) {
            captures.put(
                    "port at " + end,
                    whole.stream()
                            .filter(frame -> frame.bytes().u16(end) == InUdp.PORT)
                            .toList());
        }
        captures.put("snapped", snapped(whole, 96));
        List<Frame> damaged = new ArrayList<>(whole.stream().map(Frame::copy).toList());
        for (int i = 0; i < damaged.size(); i += 5) {
            Bytes bytes = damaged.get(i).bytes();
            bytes.clear(InUdp.HEADERS, bytes.length() - InUdp.HEADERS);
        }
        captures.put("damaged", damaged);
        return captures;
    }

    private static List<Frame> snapped(List<Frame> frames, int length) {
        List<Frame> cut = frames.stream().map(Frame::copy).toList();
        cut.stream().map(Frame::bytes).forEach(bytes -> bytes.wrap(bytes, 0, Math.min(length, bytes.length())));
        return cut;
    }

    private static boolean isAll(List<Frame> frames, String name) {
        Dissection dissection = Dissection.of(Trace.of("udp", frames));
        Protocol protocol = dissection.catalog().protocol(name);
        Packet packet = dissection.packet();
        for (int number = 1; number <= frames.size(); number++) {
            Layer layer = packet.read(number).layer(protocol);
            if (layer == null || !layer.recognised()) {
                return false;
            }
        }
        return true;
    }

    private Path write(List<Frame> frames) {
        Path file = folder.resolve("trace.pcapng");
        try (TraceWriter out = TraceWriter.create(file)) {
            frames.forEach(out::write);
            out.commit();
        }
        return file;
    }

    private static List<Path> files(String folder, String pattern) throws IOException {
        try (Stream<Path> all = Files.list(Outside.project(folder))) {
            return all.filter(file -> file.toString().matches(pattern)).sorted().toList();
        }
    }
}

package dev.bowfin.app.cli;

import static dev.bowfin.app.testing.Run.bowfin;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.bowfin.app.testing.Run;
import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.testing.Outside;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import dev.bowfin.dissectors.trace.TraceWriter;
import dev.bowfin.stacks.testing.Generated;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReadCommandTest {
    private static final Path LOSSY = Outside.project("samples/recordings/sscop/loss10.sunatm.pcap");
    private static final Path UDP = Outside.project("samples/recordings/sscop/clean.udp.pcap");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "-T fields -e frame.number -e frame.time_relative -e frame.len -e sscop.type -e sscop.stat.s",
                "-T fields -e sscop.r -e sscop.stat.s -E header=y -E separator=, -E quote=d -E aggregator=;",
                "-T fields -e sscop.stat.s -e frame.time -E occurrence=l -E separator=/s -Y sscop.type==11",
                "-T fields -e frame.number -c 40 -Y sscop.s>5",
                "-x -c 12"
            })
    void printsWhatTsharkPrints(String options) {
        String[] words = (options + " -o sscop.payload:data").split(" ", -1);
        List<Object> ours = new ArrayList<>(List.of("-n", "-r", LOSSY));
        ours.addAll(List.of(words));
        assertThat(bowfin(ours.toArray()).lines()).isNotEmpty().isEqualTo(Outside.tshark(LOSSY, words));
    }

    @ParameterizedTest
    @ValueSource(strings = {"r", "ad", "d", "e"})
    void aSummaryLineStartsAsTsharksDoes(String times) {
        String rule = "udp.port==40001,sscop";
        List<String> theirs = Outside.tshark(UDP, "-t", times, "-d", rule, "-o", "sscop.payload:data");
        List<String> ours = bowfin("read", UDP, "-t", times, "-d", rule, "-o", "sscop.payload:data")
                .lines();
        assertThat(ours)
                .map(ReadCommandTest::beforeInfo)
                .isEqualTo(theirs.stream().map(ReadCommandTest::beforeInfo).toList());
    }

    @Test
    void jsonHasTsharksShape() {
        JsonNode frames = bowfin("read", LOSSY, "-T", "json", "-Y", "count(sscop.stat.s) > 1")
                .json();
        JsonNode layers = frames.get(0).get("_source").get("layers");
        assertThat(layers.get("atm").get("atm.vci").asText()).isEqualTo("5");
        assertThat(layers.findValues("sscop.stat.s")).isNotEmpty();
        assertThat(bowfin(
                                "read",
                                Generated.ROOT.resolve("samples/st/read.pcapng").toString(),
                                "-T",
                                "json",
                                "-c",
                                "1")
                        .json()
                        .at("/0/_source/layers/st/st.param")
                        .asText())
                .as("a field that the tree hides")
                .isEqualTo("256");
        assertThat(bowfin("read", LOSSY, "-T", "json", "-Y", "frame.len == 1").out())
                .isEqualTo("[]\n");
        assertThat(bowfin("read", LOSSY, "-T", "json", "-e", "frame.number").json())
                .hasSameSizeAs(bowfin("read", LOSSY).lines());
    }

    @Test
    void manyBlocksComeOutInOrder() {
        Path file = folder.resolve("many.pcap");
        try (TraceWriter out = TraceWriter.create(file)) {
            IntStream.range(0, 60_000).forEach(i -> out.write(frame(i % 5000 == 4999 ? 200_000 : 1)));
            out.commit();
        }
        List<String> lines = bowfin("read", file, "-T", "fields", "-e", "frame.number", "-e", "data.data")
                .lines();
        assertThat(lines.stream()
                        .mapToInt(line -> Integer.parseInt(line.substring(0, line.indexOf('\t'))))
                        .toArray())
                .isEqualTo(IntStream.rangeClosed(1, 60_000).toArray());
    }

    @Test
    void writesTheMatchingFramesEvenOverTheFileBeingRead() throws IOException {
        Path file = Files.copy(LOSSY, folder.resolve("copy.pcap"));
        List<String> polls =
                bowfin("read", file, "-Y", "sscop.type == POLL", "-x").lines();
        assertThat(bowfin("read", file, "-Y", "sscop.type == POLL", "-w", file).out())
                .isEmpty();
        assertThat(bowfin("read", file, "-x").lines()).isNotEmpty().isEqualTo(polls);
    }

    @Test
    void aTraceGoesThroughAPipe() {
        byte[] trace = bowfin("read", LOSSY, "-w", "-", "-F", "pcapng").bytes();
        assertThat(Run.piping(trace, "read", "-").out())
                .isNotEmpty()
                .isEqualTo(bowfin("read", LOSSY).out());
    }

    @Test
    void aDamagedTraceGivesItsWholeFramesAndThenSaysWhereItBroke() throws IOException {
        byte[] whole = Files.readAllBytes(UDP);
        Run cut = Run.piping(Arrays.copyOf(whole, whole.length - 3), "read", "-");
        List<String> all = bowfin("read", UDP).lines();
        assertThat(cut.lines()).isEqualTo(all.subList(0, all.size() - 1));
        assertThat(cut.status()).isEqualTo(2);
        assertThat(cut.err()).hasLineCount(1).contains("standard input");
        assertThat(Run.piping(Arrays.copyOf(whole, whole.length - 3), "read", "-", "-c", 2)
                        .status())
                .isZero();
    }

    @Test
    void textFromATraceStaysText() {
        Path file = folder.resolve("comment.pcapng");
        try (TraceWriter out = TraceWriter.create(file)) {
            out.write(frame(1).comments(List.of("=HYPERLINK(\"x\"),\u001b[2J\n")));
            out.commit();
        }
        assertThat(bowfin("read", file, "-T", "fields", "-e", "frame.comment", "-E", "separator=,")
                        .out())
                .isEqualTo("\"'=HYPERLINK(\"\"x\"\"),\\x1b[2J\\n\"\n");
        assertThat(bowfin("read", file, "-V").out()).contains("\\x1b[2J").doesNotContain("\u001b");
        assertThat(bowfin("read", file, "-T", "json")
                        .json()
                        .findValue("frame.comment")
                        .asText())
                .endsWith("\\x1b[2J\\n");
    }

    @Test
    void readsPastedHex() throws IOException {
        Path log = Files.writeString(folder.resolve("log.txt"), "From the switch:\r\n00 00 00 02 0a 00 00 09\r\n");
        assertThat(bowfin("read", log, "--hex", "sscop", "-T", "fields", "-e", "sscop.ps", "-e", "sscop.s")
                        .out())
                .isEqualTo("2\t9\n");
    }

    private static Frame frame(int length) {
        return Frame.of(LinkType.USER0, 0, Bytes.zeros(length));
    }

    private static String beforeInfo(String line) {
        return line.replaceFirst("(SSCOP \\d+) .*", "$1");
    }
}

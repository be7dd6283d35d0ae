package dev.bowfin.app.cli;

import static dev.bowfin.app.testing.Run.bowfin;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.bowfin.app.testing.Run;
import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.testing.Outside;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import dev.bowfin.dissectors.trace.TraceWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.Pipe;
import java.nio.channels.WritableByteChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CliTest {
    private static final String TRACE =
            Outside.project("samples/recordings/sscop/clean.sunatm.pcap").toString();

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "chek TRACE                       | Did you mean check?",
                "converstions                     | Did you mean conversations?",
                "read                             | No trace is named",
                "read missing.pcap                | missing.pcap does not exist",
                "read pom.xml                     | pom.xml",
                "read .                           | is a folder",
                "read TRACE sscop                 | a filter goes after -Y",
                "check TRACE --jsno               | Did you mean --json?",
                "read TRACE -Y sscop.typ==1       | column 1: There is no field \"sscop.typ\". Did you mean sscop.type?",
                "read TRACE -T fields             | Name each with -e",
                "read TRACE -T fields -e frame.no | There is no field",
                "read TRACE -e frame.len          | Add -T fields",
                "read TRACE -T ps               | Use one of",
                "read TRACE -c 0                  | from 1 up",
                "read TRACE -t x                  | -t has no choice",
                "read TRACE -E quote=x            | Use one of n, d, s",
                "read TRACE -d udp.port==1,scop   | Did you mean sscop?",
                "read TRACE -d udp.port==70000,st | from 0 to 65535",
                "read TRACE -o sscop.payload:nbap | Use one of auto",
                "read TRACE -w none/out.pcap      | the folder does not exist",
                "extract TRACE                    | -o",
                "fields sscpo                     | Did you mean sscop?"
            })
    void badUsageGivesOneLineAndStatusTwo(String line, String message) {
        Run run = bowfin(Stream.of(line.split(" "))
                .map(word -> word.equals("TRACE") ? TRACE : word)
                .toArray());
        assertThat(run.err()).startsWith("bowfin: ").contains(message).hasLineCount(1);
        assertThat(run.status()).isEqualTo(2);
        assertThat(run.out()).isEmpty();
    }

    @Test
    void theHintForAnUnknownCircuitNamesIt(@TempDir Path folder) {
        Path file = folder.resolve("vci40.pcap");
        try (TraceWriter out = TraceWriter.create(file)) {
            out.write(Frame.of(LinkType.SUNATM, 0, Bytes.hex("80000028 00000001 01000040")));
            out.commit();
        }
        assertThat(Run.bowfin("check", file).err()).contains("-d atm.vci==40,sscop");
        assertThat(Run.bowfin("read", file, "-d", "atm.vci==40,sscop").out()).contains("BGN");
    }

    @Test
    void helpNamesEveryCommandAndEachHasItsOwn() {
        String help = bowfin("--help").out();
        assertThat(Commands.NAMES).allSatisfy(name -> {
            assertThat(help).contains("\n  " + name + " ");
            assertThat(bowfin("help", name).out()).startsWith("Usage: bowfin " + name);
        });
    }

    @Test
    void fieldsListsEveryNameOfTheContractWithItsTypeAndDescription() {
        List<String[]> rows = bowfin("fields").lines().stream()
                .map(line -> line.split("\t", -1))
                .toList();
        assertThat(rows)
                .allSatisfy(row -> assertThat(List.of(row).subList(0, 3)).doesNotContain(""));
        assertThat(rows).map(row -> row[0]).contains("""
                st.op st.flags st.param st.d_port st.s_port st.d_key st.cksum st.b_id st.bufx st.offset st.sync
                st.b_num st.d_id st.s_id st.t_len st.stu_num st.blocksize st.max_block st.bufsize st.max_stu st.slots
                st.b_seq st.flags.last lastport.length lastport.type lastport.dst_circuit lastport.source_node
                lastport.rate lastport.node_name lastport.service_name lastport.subtype lastport.dst_asb
                lastport.reference lastport.slot lastport.sequence lastport.segment lastport.segments _ws.malformed
                _ws.col.Info _ws.col.Protocol conversation.id finding finding.severity finding.code""".split("\\s"));
    }

    @Test
    void aClosedPipeEndsTheRunQuietly() {
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        assertThat(intoClosedPipe(err, "read", TRACE)).isZero();
        assertThat(err.size()).isZero();
    }

    @Test
    void checkFailsForAnErrorThoughItsReaderHasGone() {
        String faulty = Outside.project("samples/lastport/faulty-peer.pcapng").toString();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        assertThat(intoClosedPipe(err, "check", faulty)).isEqualTo(1);
        assertThat(intoClosedPipe(err, "check", "--json", faulty)).isEqualTo(1);
        assertThat(intoClosedPipe(err, "check", TRACE)).isZero();
        assertThat(err.size()).isZero();
    }

    @Test
    void aFailedScenarioFailsThoughItsReaderHasGone(@TempDir Path place) throws IOException {
        Path scenario = Files.writeString(place.resolve("bad.scenario"), "protocol sscop\nfail on purpose\n");
        Path junit = place.resolve("verdicts.xml");
        assertThat(intoClosedPipe(new ByteArrayOutputStream(), "run", scenario.toString(), "--junit", junit.toString()))
                .isEqualTo(Command.FAILED);
        assertThat(junit).content().contains("on purpose");
    }

    @Test
    void aFileWithPipeInItsNameIsNoClosedPipe() {
        Run check = Run.bowfin("check", "pipeline/missing.pcap");
        assertThat(check.status()).isEqualTo(Command.BAD_INPUT);
        assertThat(check.err()).contains("does not exist");
        byte[] scenario = "protocol sscop\nfail on purpose\n".getBytes(StandardCharsets.UTF_8);
        assertThat(Run.piping(scenario, "run", "-", "--junit", "pipeline/no/f.xml")
                        .status())
                .isEqualTo(Command.BAD_INPUT);
    }

    @Test
    void dataForAReaderThatHasGoneIsKeptAndIsStatus3() throws IOException {
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        assertThat(intoClosedPipe(err, "listen", "st", "--link", "sim", "--once", "--receive", "-"))
                .isEqualTo(Command.UNREACHABLE);
        Matcher kept = Pattern.compile("Cannot write standard output.* kept as (.*?), which")
                .matcher(err.toString(StandardCharsets.UTF_8));
        assertThat(kept.find()).as("%s", err).isTrue();
        Path file = Path.of(kept.group(1));
        assertThat(file).hasSize(100_000);
        for (Path each : List.of(file, Path.of(file + ".json"), file.resolveSibling(""))) {
            Files.delete(each);
        }
    }

    @Test
    void aFullDiskBehindStandardOutputIsReported() throws IOException {
        Path full = Path.of("/dev/full");
        assumeTrue(Files.exists(full), "needs /dev/full");
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        try (FileChannel disk = FileChannel.open(full, StandardOpenOption.WRITE)) {
            assertThat(runInto(disk, err, "read", TRACE)).isEqualTo(2);
        }
        assertThat(err.toString(StandardCharsets.UTF_8))
                .contains("no space left")
                .hasLineCount(1);
    }

    private static int intoClosedPipe(OutputStream err, String... words) {
        try {
            Pipe pipe = Pipe.open();
            pipe.source().close();
            try (Pipe.SinkChannel sink = pipe.sink()) {
                return runInto(sink, err, words);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static int runInto(WritableByteChannel out, OutputStream err, String... words) {
        return Cli.run(new Console(InputStream.nullInputStream(), new StandardOutput(out), err, Map.of()), words);
    }
}

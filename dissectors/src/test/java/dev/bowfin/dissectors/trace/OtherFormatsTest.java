package dev.bowfin.dissectors.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.testing.Dissect;
import dev.bowfin.dissectors.testing.Outside;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The formats of other programs and of protocol testers, read by Bowfin and by tshark. */
class OtherFormatsTest {
    private static final String ON_ETHERNET = "samples/recordings/lastport/mixed-resync.pcap";
    private static final String ON_ATM = "samples/recordings/sscop/recovery.sunatm.pcap";
    private static final String BEGIN = "0000000101000040";
    private static final String RULE = "+---------+---------------+----------+\r\n";
    private static final byte[] LONG_PCAP = Sample.pcap(60_000);

    @TempDir
    private Path folder;

    @ParameterizedTest
    @CsvSource({
        "nokiapcap, Nokia pcap",
        "rh6_1pcap, Red Hat 6.1 pcap",
        "suse6_3pcap, SuSE 6.3 pcap",
        "modpcap, pcap",
        "snoop, snoop",
        "k12text, K12 text",
        "ngsniffer, Sniffer",
        "ngwsniffer_2_0, NetXray",
        "netmon2, NetMon"
    })
    void whatEditcapWritesIsReadAsTsharkReadsIt(String type, String format) {
        Path file = editcap(ON_ETHERNET, type);
        try (TraceFile trace = Traces.open(file)) {
            assertThat(Sample.frames(trace).stream().map(Sample::timeAndLengths).toList())
                    .isNotEmpty()
                    .isEqualTo(Sample.tshark(file));
            assertThat(trace.damage()).isEmpty();
            assertThat(trace.format()).isEqualTo(format);
            assertThat(Dissection.of(trace).packet().read(trace.count()).label())
                    .isEqualTo("LASTport");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"nokiapcap", "snoop"})
    void signallingKeepsItsEnds(String type) {
        assertThat(summaries(editcap(ON_ATM, type))).isEqualTo(summaries(Outside.project(ON_ATM)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"nokiapcap", "rh6_1pcap", "suse6_3pcap"})
    void aVariantIsKnownByASingleFrame(String type) {
        Path file = folder.resolve("one");
        Outside.run(List.of(
                "editcap", "-r", "-F", type, Outside.project(ON_ETHERNET).toString(), file.toString(), "1"));
        assertThat(summaries(file))
                .containsExactly(summaries(Outside.project(ON_ETHERNET)).get(0));
    }

    @ParameterizedTest
    @ValueSource(strings = {"gzip", "zstd", "lz4", "xz", "bzip2"})
    void compressedFilesAreReadWholeCutOrDamaged(String program) throws IOException {
        Outside.require(program);
        byte[] first = compressed(program, LONG_PCAP);
        byte[] second = compressed(program, Sample.bytes(Sample.record(60_001)));
        byte[] both = Bytes.zeros(first.length + second.length)
                .put(0, Bytes.of(first))
                .put(first.length, Bytes.of(second))
                .array();
        try (TraceFile trace = Traces.open(Files.write(folder.resolve("both"), both))) {
            assertThat(trace.await(60_002)).isFalse();
            assertThat(trace.reader().read(60_001).bytes().s32(0)).isEqualTo(60_001);
            assertThat(trace.format()).isEqualTo("pcap, " + program);
            assertThat(trace.damage()).isEmpty();
        }
        assertThat(failure(Arrays.copyOf(both, both.length - 9))).contains(program + " data is cut short");
        both[first.length - 2] ^= 0x55;
        assertThat(failure(both)).contains(program + " data is damaged");
    }

    @Test
    void aZstdWindowOfAGibibyteIsNotTakenForDamage() throws IOException {
        Path file = Files.write(folder.resolve("wide"), HexFormat.of().parseHex("28b52ffd00a021000061626364"));
        assertThatThrownBy(() -> Traces.open(file)).hasMessageContaining("window of more than 128 MiB");
    }

    @Test
    void aK12RecordingRunsAcrossPagesAndItsSourcesPairUp() throws IOException {
        StringBuilder records = new StringBuilder(source(1, "Iub 1 UL", 5) + source(2, "Iub 2 UL", 5))
                .append(source(3, "Iub 2 DL", 5))
                .append(source(4, "Iub 1 DL", 5))
                .append(source(5, "left", 40))
                .append(source(6, "right", 40));
        for (int i = 0; i < 600; i++) {
            String pdu = "ab".repeat(4 * (i % 7)) + "08%06x".formatted(i);
            records.append("%08x 00010020 %08x %08x 0000000000000000 %016x %s"
                    .formatted(32 + pdu.length() / 2, pdu.length() / 2, 1 + i % 6, 0x1E9081B13C000L + 2001L * i, pdu));
        }
        Path file = Files.write(folder.resolve("k12"), paged(Bytes.hex(records + "ffff"), 606));
        List<String> theirs =
                Outside.tshark(file, "-Tfields", "-eframe.time_epoch", "-eframe.len", "-eframe.cap_len", "-edata.data");
        try (TraceFile trace = Traces.open(file)) {
            assertThat(Sample.frames(trace))
                    .extracting(frame -> Sample.timeAndLengths(frame) + "\t"
                            + frame.bytes().toString().substring(8))
                    .hasSize(600)
                    .isEqualTo(theirs);
            assertThat(trace.interfaces())
                    .extracting(CaptureInterface::name)
                    .containsExactly("Iub 1 UL and Iub 1 DL", "Iub 2 UL and Iub 2 DL", "left and right");
        }
        assertThat(summaries(file).subList(3, 5))
                .satisfiesExactly(
                        line -> assertThat(line).startsWith("DCE 0/5 SSCOP SD"),
                        line -> assertThat(line).startsWith("DTE 0/40 SSCOP SD"));
        assertThat(failure(Arrays.copyOf(Files.readAllBytes(file), 0x210 + 6 * 84 + 36)))
                .contains("after frame 1", "cut short");
        assertThat(failure(Arrays.copyOf(Files.readAllBytes(file), 9001)))
                .containsPattern("after frame \\d+: the file is cut short at byte");
    }

    @Test
    void k12TextHasSscopInRowsAndPassesMidnight() throws IOException {
        String text = RULE + "23:59:59,999,000   Port A   SSCOP\r\n|0   |00|00|00|01|01|00|00|40|\r\n\r\n" + RULE
                + "00:00:00,001,000   Port B   SSCOP\r\n|0   |" + "61|".repeat(16) + "\r\n|10  |08|00|00|00|  |\r\n";
        Path file = Files.writeString(folder.resolve("k12.txt"), text);
        assertThat(summaries(file))
                .satisfiesExactly(
                        line -> assertThat(line).startsWith("DTE SSCOP BGN"),
                        line -> assertThat(line).startsWith("DCE SSCOP SD"));
        try (TraceFile trace = Traces.open(file)) {
            List<Frame> frames = Sample.frames(trace);
            assertThat(frames.get(1).time() - frames.get(0).time()).isEqualTo(2_000_000);
        }
        assertThat(failure(text.replace("|10  |", "|20  |").getBytes(StandardCharsets.UTF_8)))
                .contains("after frame 1", "line 8", "offset");
        assertThat(failure((RULE + "| a table |\n" + RULE).getBytes(StandardCharsets.UTF_8)))
                .contains("it is text");
        assertThat(failure(text.replace("|40|", "|4O|").getBytes(StandardCharsets.UTF_8)))
                .contains("line 3", "two hex digits");
    }

    @Test
    void aDct2000LogHasTsharksFramesTimesAndPdus() throws IOException {
        String text = """
                Session Transcript (format 3.1)
                October 5, 2006     14:15:16.1234
                iub.1/saaluni_sscop/1/ s tm 1.5000 $%s
                script///// tm 1.5500 $waiting for $answer
                iub.1/saaluni_sscop/1/ r tm 1.6000 l $0000000002000040
                lan.2/ethernet/1/ r tm 2.0000 $02000000000202000000000188b50102
                iu.3/saalnni_sscop/1/ s tm 73.0001 $000000010a000002
                """.formatted(BEGIN);
        Path file = Files.writeString(folder.resolve("test.out"), text);
        List<String> ours = new ArrayList<>();
        try (TraceFile trace = Traces.open(file)) {
            Packet packet = Dissection.of(trace).packet();
            for (int number = 1; trace.await(number); number++) {
                ours.add(Dissect.value(packet.read(number), "frame.time_epoch") + "\t"
                        + Dissect.value(packet, "sscop.type") + "\t" + Dissect.value(packet, "eth.src"));
            }
            assertThat(packet.read(1).source().get())
                    .isEqualTo(packet.read(3).destination().get())
                    .isNotEqualTo(packet.read(5).source().get());
            assertThat(packet.read(2).frame().comments()).containsExactly("waiting for $answer");
        }
        assertThat(ours)
                .hasSize(5)
                .isEqualTo(Outside.tshark(file, "-Tfields", "-eframe.time_epoch", "-esscop.type", "-eeth.src"));
        assertThat(failure(text.replace("0a000002", "0a00000").getBytes(StandardCharsets.UTF_8)))
                .contains("after frame 4", "line 7");
    }

    private static String source(int id, String name, int vci) {
        return "%08x 00070041 00000000 %08x %s 001c 000b 0009 01020000 %s 0000 %04x 00000000 %s %s"
                .formatted(
                        84,
                        id,
                        "00".repeat(14),
                        "00".repeat(16),
                        vci,
                        Bytes.zeros(11).put(0, Bytes.utf8(name)),
                        Bytes.utf8("saal.stk\0"));
    }

    private static byte[] paged(Bytes records, int count) {
        int room = 0x2000 - 16;
        Bytes file = Bytes.zeros(0x200 + records.length() + 16 * (1 + records.length() / room));
        for (int at = 0; at < records.length(); at += room) {
            file.put(0x210 + at / room * 0x2000, records.slice(at, Math.min(room, records.length() - at)));
        }
        return file.put(0, 8, 0x0000_0200_1205_0010L)
                .put(8, 4, file.length())
                .put(12, 4, 0x2000)
                .put(0x24, 4, count)
                .put(0x2C, 4, count)
                .array();
    }

    private byte[] compressed(String program, byte[] plain) throws IOException {
        Path packed = folder.resolve("packed");
        Path file = Files.write(folder.resolve("plain"), plain);
        Outside.run(List.of("sh", "-c", "\"$0\" -1 < \"$1\" > \"$2\"", program, file.toString(), packed.toString()));
        return Files.readAllBytes(packed);
    }

    private Path editcap(String sample, String type) {
        Path file = folder.resolve(type);
        Outside.run(List.of("editcap", "-F", type, Outside.project(sample).toString(), file.toString()));
        return file;
    }

    private static String failure(byte[] content) {
        try (TraceFile trace = Sample.open(content)) {
            trace.await(Integer.MAX_VALUE);
            return trace.damage().orElseThrow().getMessage();
        } catch (Problem e) {
            return e.getMessage();
        }
    }

    private static List<String> summaries(Path file) {
        try (TraceFile trace = Traces.open(file)) {
            Packet packet = Dissection.of(trace).packet();
            List<String> lines = new ArrayList<>();
            for (int number = 1; trace.await(number); number++) {
                lines.add(packet.read(number).source().get() + " " + packet.label() + " " + packet.summary());
            }
            assertThat(trace.damage()).isEmpty();
            return lines;
        }
    }
}

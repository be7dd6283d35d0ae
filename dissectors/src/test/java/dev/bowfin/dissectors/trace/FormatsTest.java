package dev.bowfin.dissectors.trace;

import static dev.bowfin.dissectors.trace.Sample.block;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.testing.Outside;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Corners of each format, on bytes written out from its description. */
class FormatsTest {
    private static final String ETHERNET = block(1, "0001 0000 00000000");
    private static final String PACKET = block(6, "00000000 00000000 00000001 00000004 00000004 01020304");
    private static final String SNOOP_ATM = "736e6f6f70000000 00000002 00000012"
            + "0000000c 0000000c 00000028 00000000 3b9aca00 00000007 86000005 0000000301000080 00000000";
    private static final String ERF =
            "00000080 00ca9a3b 84 01 0028 0000 000c 0100000000000000 00000050 0000000301000080 00000000"
                    + "ffffffff 00ca9a3b 02 00 0020 0000 0040 0000 ffffffffffff 020000000001 9000";

    @TempDir
    private Path folder;

    @Test
    void clocksOfBothBasesWithOffsets() throws IOException {
        String binary = block(1, "0001 0000 00000000 0009 0001 a8000000 000e 0008 000000003b9aca00 00000000");
        String millis = block(1, "0001 0000 00000000 0009 0001 03000000 00000000");
        String picos = block(1, "0001 0000 00000000 0009 0001 0c000000 000e 0008 fffffffffffffffe 00000000");
        String packets = block(6, "00000000 000005c0 00000000 00000000 00000000")
                + block(6, "00000001 00000000 000004d2 00000000 00000000")
                + block(6, "00000002 00000574 fbde63e8 00000000 00000000")
                + block(6, "00000001 ffffffff ffffffff 00000000 00000000");
        assertThat(read(Sample.SECTION + binary + millis + picos + packets))
                .extracting(Frame::time)
                .containsExactly(1_000_000_005_750_000_000L, 1_234_000_000L, 4_000_000_001L, Frame.NO_TIME);
    }

    @Test
    void interfacesAreNumberedThroughSections() throws IOException {
        String fddi = block(1, "000a 0000 00000060 0002 0004 66646469 000d 0001 20000000 00000000");
        try (TraceFile trace =
                Sample.open(Sample.bytes(Sample.SECTION + ETHERNET + PACKET + Sample.SECTION + fddi + PACKET))) {
            assertThat(Sample.frames(trace))
                    .extracting(frame -> List.of(frame.interfaceId(), frame.linkType(), frame.fcsLength()))
                    .containsExactly(List.of(0, 1, 0), List.of(1, 10, 4));
            assertThat(trace.interfaces().get(1))
                    .isEqualTo(CaptureInterface.of("fddi", 10).withSnapLength(96));
        }
    }

    @Test
    void snoopAtmBecomesSunAtm() throws IOException {
        Frame frame = read(SNOOP_ATM).get(0);
        assertThat(frame.linkType()).isEqualTo(LinkType.SUNATM);
        assertThat(frame.bytes()).hasToString("860000050000000301000080");
        assertThat(List.of(Sample.timeAndLengths(frame)))
                .containsExactly("1000000000.000007000\t8\t8")
                .isEqualTo(Sample.tshark(file()));
    }

    @Test
    void erfHeadersAndPaddingAreNotCounted() throws IOException {
        assertThat(read(ERF).stream().map(Sample::timeAndLengths).toList())
                .containsExactly("1000000000.500000000\t12\t12", "1000000001.000000000\t64\t14")
                .isEqualTo(Sample.tshark(file()));
    }

    @Test
    void erfPortsAreInterfacesAndPaddingIsNoFrame() throws IOException {
        String record = "00000000 00ca9a3b 04 %02x 001c %04x 000c 00000050 0000000301000080";
        String padding = "0000000000000000 30 04 0018 0000 0000 0000000000000000";
        assertThat(read(record.formatted(6, 0) + padding + record.formatted(5, 3) + record.formatted(6, 0)))
                .extracting(frame -> frame.interfaceId() + "\t" + frame.dropCount())
                .containsExactly("0\t0", "2\t3", "0\t0")
                .isEqualTo(Outside.tshark(file(), "-Tfields", "-eframe.interface_id", "-eerf.lctr"));
    }

    @Test
    void aFileCutAnywhereGivesItsWholeFramesAndThenThePlace() {
        byte[] whole = Sample.pcap(3);
        for (int length = 24; length <= whole.length; length++) {
            try (TraceFile trace = Sample.open(Arrays.copyOf(whole, length))) {
                int frames = (length - 24) / 20;
                assertThat(Sample.frames(trace)).hasSize(frames);
                assertThat(trace.damage().isPresent()).isEqualTo((length - 24) % 20 != 0);
                trace.damage()
                        .ifPresent(problem -> assertThat(problem)
                                .hasMessageContaining("cut short in the record at byte " + (24 + 20 * frames)));
            }
        }
    }

    @Test
    void damageIsNamed() {
        String good = Sample.SECTION + ETHERNET + PACKET;
        assertThat(damage(Sample.PCAP_HEADER + Sample.record(1) + "00000000 00000000 fffffff0 00000004"))
                .startsWith("sample, after frame 1: the file is damaged at byte 44: a record claims 4294967280 bytes");
        assertThat(damage(good + "00000006 00000000 00000000")).contains("a block claims 0 bytes");
        assertThat(damage(good + "00000005 0000000c 00000010")).contains("two ends of a block differ");
        assertThat(damage(good + block(6, "00000007" + "00".repeat(16)))).contains("interface 7");
        assertThat(damage(good + block(6, "00".repeat(12) + "00000009 00000009")))
                .contains("too short for its frame");
    }

    @ParameterizedTest
    @CsvSource({
        "'', it is empty",
        "d4c3b2a10200, cut short in its header",
        "504b03040a000000, a zip archive",
        "28b52ffd0458, zstd data is cut short",
        "02214c1800, legacy format of lz4",
        "1f8b0800, gzip data is cut short",
        "30302030302030302030330a, it is text",
        "89504e470d0a1a0a0000000d49484452000000100000001008060000, 'not a pcap, pcapng, snoop or ERF trace'",
        "0000000000000000000000000000000000000000, 'not a pcap, pcapng, snoop or ERF trace'"
    })
    void aWrongKindOfFileGetsOneLine(String hex, String message) {
        assertThatThrownBy(() -> read(hex))
                .isInstanceOf(Problem.class)
                .hasMessageStartingWith(file().toString())
                .hasMessageContaining(message)
                .hasMessageNotContaining("\n");
    }

    @Test
    void aMissingFileOrAFolderIsNamed() {
        assertThatThrownBy(() -> Traces.open(file())).hasMessageContaining("does not exist");
        assertThatThrownBy(() -> Traces.open(folder)).hasMessageContaining("is a folder");
    }

    @ParameterizedTest
    @CsvSource({"5452534e494646206461746120, Sniffer", "58435000, NetXray", "474d4255, NetMon"})
    void withoutEditcapTheFormatAndTheCommandAreNamed(String magic, String format) {
        System.setProperty("bowfin.editcap", folder.resolve("absent").toString());
        try {
            assertThatThrownBy(() -> read(magic))
                    .hasMessageContainingAll("a " + format + " trace", "editcap -F pcapng " + file());
        } finally {
            System.clearProperty("bowfin.editcap");
        }
    }

    @Test
    void editcapsComplaintIsPassedOn() {
        Outside.require("editcap");
        assertThatThrownBy(() -> read("474d4255 0102"))
                .hasMessageContainingAll(file().toString(), "editcap could not convert this NetMon trace");
    }

    @Test
    void mutatedFilesGiveFramesOrAProblem() throws IOException {
        Random random = new Random(2);
        String options = block(1, "0001 0000 00000000 0009 0001 09000000 0002 0002 65300000 00000000")
                + block(
                        6,
                        "00000000 00000000 00000001 00000001 00000004 01000000 0001 0002 68690000 0002 0004 00000081")
                + block(3, "00000003 01020300");
        List<byte[]> seeds = List.of(
                Sample.pcap(3),
                Sample.gzip(Sample.pcap(3)),
                Sample.bytes(Sample.SECTION + options + PACKET),
                Sample.bytes(SNOOP_ATM),
                Sample.bytes(ERF));
        int frames = 0;
        for (int i = 0; i < 1500; i++) {
            byte[] content = seeds.get(i % seeds.size()).clone();
            for (int n = random.nextInt(3); n >= 0; n--) {
                content[random.nextInt(content.length)] =
                        (byte) (random.nextBoolean() ? random.nextInt(32) : random.nextInt());
            }
            try (TraceFile trace = Sample.open(content)) {
                frames += Sample.frames(trace).size();
            } catch (Problem e) {
                assertThat(e).hasMessageStartingWith("sample: ");
            }
        }
        assertThat(frames).isGreaterThan(1000);
    }

    private static String damage(String hex) {
        try (TraceFile trace = Sample.open(Sample.bytes(hex))) {
            assertThat(Sample.frames(trace)).hasSize(1);
            return trace.damage().orElseThrow().getMessage();
        }
    }

    private Path file() {
        return folder.resolve("misnamed.txt");
    }

    private List<Frame> read(String hex) throws IOException {
        try (TraceFile trace = Traces.open(Files.write(file(), Sample.bytes(hex)))) {
            List<Frame> frames = Sample.frames(trace);
            assertThat(trace.damage()).isEmpty();
            return frames;
        }
    }
}

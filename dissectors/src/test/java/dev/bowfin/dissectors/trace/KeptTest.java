package dev.bowfin.dissectors.trace;

import static dev.bowfin.dissectors.trace.Sample.block;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.testing.Outside;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a pcapng file says besides its frames, through saving and merging. */
class KeptTest {
    /** Big-endian and in microseconds, so that a copy has to convert each number. */
    private static final String RICH = block(
                    0x0A0D0D0A,
                    "1a2b3c4d 0001 0000 ffffffffffffffff" + text(1, "Bench") + text(2, "Alpha") + text(3, "OSF/1")
                            + "00000000")
            + block(
                    1,
                    "0001 0000 0000ffff" + text(2, "tu0") + text(11, "\0ether proto 0x8041") + text(1, "Left card")
                            + text(12, "Ultrix") + "0008 0008 0000000000989680 00000000")
            + block(
                    6,
                    "00000000 00000001 00000002 00000022 00000022 ffffffffffff 020000000001 0800 45000014 00000000 40fd0000 c0000201 c0000202 0000"
                            + "0002 0004 0100000d 0004 0008 0000000000000003 0005 0008 0000000000000102 0006 0004 00000007"
                            + text(1, "Odd") + "00000000")
            + block(4, "0001 0008 c0000201 76617800 00000000")
            + statistics(5, 20)
            + statistics(6, 30);

    @TempDir
    private Path folder;

    @Test
    void aCopyTellsWiresharkWhatTheOriginalDid() throws IOException {
        Path original = Files.write(folder.resolve("original"), Sample.bytes(RICH));
        Path copy = copy(List.of(original), TraceWriter.Format.PCAPNG);
        String[] fields =
                "-Tfields -eframe.time_epoch -eframe.packet_flags -eframe.drop_count -eframe.packet_id -eframe.interface_queue -eframe.comment"
                        .split(" ");
        assertThat(Outside.tshark(copy, fields))
                .isEqualTo(Outside.tshark(original, fields))
                .containsExactly("4294.967298000\t0x0100000d\t3\t258\t7\tOdd");
        assertThat(Outside.tshark(copy, "-Nn", "-Tfields", "-eip.src_host")).containsExactly("vax");
        assertThat(String.join("\n", Outside.run(List.of("capinfos", copy.toString()))))
                .contains(
                        "Bench",
                        "Alpha",
                        "OSF/1",
                        "tu0",
                        "ether proto 0x8041",
                        "Left card",
                        "Ultrix",
                        "Speed = 10000000",
                        "stat entries = 1");
        for (Path file : List.of(original, copy)) {
            try (TraceFile trace = Traces.open(file)) {
                assertThat(Sample.frames(trace)).extracting(Frame::dropCount).containsExactly(3L);
                assertThat(trace.dropped()).isEqualTo(31);
                assertThat(trace.interfaces().get(0).filter()).isEqualTo("ether proto 0x8041");
            }
        }
        // The start of the statistics, now in nanoseconds with the upper word first.
        assertThat(Bytes.of(Files.readAllBytes(copy)).toString()).contains("02000800" + "e8030000" + "00000000");
    }

    @Test
    void aWriterRecordsAnInterfacesCounts() {
        Path file = folder.resolve("counted.pcapng");
        try (TraceWriter out = TraceWriter.create(file).declare(4, CaptureInterface.of("eth0", LinkType.ETHERNET))) {
            out.statistics(4, 1, 10, 2);
            out.statistics(4, 2, 50, 9);
            out.commit();
        }
        try (TraceFile trace = Traces.open(file)) {
            assertThat(Sample.frames(trace)).isEmpty();
            assertThat(trace.dropped()).isEqualTo(9);
        }
    }

    @Test
    void pcapCountsMicrosecondsOnlyWhenTheyLoseNothing() throws IOException {
        Path coarse = Files.write(folder.resolve("coarse"), Sample.bytes(RICH));
        Path fine = folder.resolve("fine");
        try (TraceWriter out = TraceWriter.create(fine)) {
            out.write(Frame.of(LinkType.ETHERNET, 1000, Bytes.zeros(14)));
            out.write(Frame.of(LinkType.ETHERNET, 2001, Bytes.zeros(14)));
            out.commit();
        }
        assertThat(magic(copy(List.of(coarse), TraceWriter.Format.NSECPCAP))).isEqualTo("4d3cb2a1");
        assertThat(magic(copy(List.of(coarse), TraceWriter.Format.PCAP))).isEqualTo("d4c3b2a1");
        assertThat(Sample.tshark(folder.resolve("copy"))).containsExactly("4294.967298000\t34\t34");
        assertThat(Sample.tshark(copy(List.of(fine), TraceWriter.Format.PCAP))).contains("0.000002001\t14\t14");
    }

    @Test
    void pcapKeepsATimeThatDiffersFromTheErfRecordsOwn() {
        Path shifted = Outside.project("app/src/test/cases/input/erf-shifted.pcapng");
        assertThat(Sample.tshark(copy(List.of(shifted), TraceWriter.Format.PCAP)))
                .isEqualTo(Sample.tshark(shifted));
    }

    @Test
    void piecesShareTheirInterfacesAndCountDropsOnce() throws IOException {
        Path one = Files.write(folder.resolve("one"), Sample.bytes(RICH));
        Path two = Files.write(folder.resolve("two"), Sample.bytes(RICH + statistics(7, 40)));
        Path other = Files.write(folder.resolve("other"), Sample.pcap(2));
        for (List<Path> files :
                List.of(List.of(two, other, one), List.of(copy(List.of(one, two, other), TraceWriter.Format.PCAPNG)))) {
            try (TraceFile trace = Traces.open(files)) {
                assertThat(Sample.frames(trace)).extracting(Frame::interfaceId).containsExactly(0, 0, 1, 1);
                assertThat(trace.dropped()).isEqualTo(41);
                assertThat(trace.comments()).containsExactly("Bench");
            }
        }
    }

    @Test
    void manyInterleavedPiecesMergeByTimeAndACutOneIsNamed() throws IOException {
        List<Path> files = new ArrayList<>();
        for (int piece = 0; piece < 20; piece++) {
            StringBuilder hex = new StringBuilder(Sample.PCAP_HEADER);
            for (int second = 1 + piece; second <= 1000; second += 20) {
                hex.append(Sample.record(second));
            }
            files.add(Files.write(folder.resolve("piece" + piece), Sample.bytes(hex + (piece == 7 ? "00" : ""))));
        }
        Collections.shuffle(files, new Random(1));
        try (TraceFile trace = Traces.open(files)) {
            assertThat(Sample.frames(trace))
                    .hasSize(1000)
                    .allMatch(frame -> frame.bytes().s32(0) == frame.number());
            assertThat(trace.damage().orElseThrow()).hasMessageContainingAll("piece7", "cut short");
        }
    }

    @Test
    void aSoundFileThatPassesALimitIsNotCalledDamaged() {
        String link = block(1, "0001 0000 00000000");
        String packet = block(6, "00000000 00000000 00000001 00000004 00000004 01020304");
        Bytes start = Bytes.hex(Sample.SECTION + link);
        Bytes end = Bytes.hex(packet);
        int size = 17 << 20;
        Bytes file =
                Bytes.zeros(start.length() + size + end.length()).put(0, start).put(start.length() + size, end);
        file.put(start.length(), 4, 0xBAD).put(start.length() + 4, 4, size).put(start.length() + size - 4, 4, size);
        try (TraceFile trace = Sample.open(file.array())) {
            assertThat(Sample.frames(trace)).as("after a long custom block").hasSize(1);
            assertThat(trace.damage()).isEmpty();
        }
        for (byte[] content : List.of(
                file.put(start.length(), 4, 6).array(),
                Sample.bytes(Sample.SECTION + link.repeat(65_537)),
                Sample.bytes(Sample.SECTION.repeat(65_537)))) {
            try (TraceFile trace = Sample.open(content)) {
                assertThat(Sample.frames(trace)).isEmpty();
                assertThat(trace.damage().orElseThrow())
                        .hasMessageContaining("Bowfin's limit")
                        .hasMessageNotContaining("damaged");
            }
        }
    }

    private static String statistics(int tick, int dropped) {
        return block(
                5,
                "00000000 00000002 %08x 0002 0008 00000001 00000000 0005 0008 %016x 0007 0008 0000000000000001 00000000"
                        .formatted(tick, dropped));
    }

    private static String text(int code, String text) {
        return "%04x %04x %s %s".formatted(code, text.length(), Bytes.utf8(text), "00".repeat(-text.length() & 3));
    }

    private static String magic(Path file) throws IOException {
        return Bytes.of(Files.readAllBytes(file), 0, 4).toString();
    }

    private Path copy(List<Path> files, TraceWriter.Format format) {
        Path copy = folder.resolve("copy");
        try (TraceFile trace = Traces.open(files);
                TraceWriter out = TraceWriter.create(copy, format).like(trace)) {
            Sample.frames(trace).forEach(out::write);
            out.commit();
        }
        return copy;
    }
}

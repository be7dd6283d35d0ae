package dev.bowfin.app.cli;

import static dev.bowfin.app.testing.Run.bowfin;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.app.testing.Launched;
import dev.bowfin.app.testing.Run;
import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import dev.bowfin.dissectors.trace.TraceWriter;
import dev.bowfin.dissectors.trace.internal.Opener;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Input at or past each stated limit, in a process that has 256 MiB of heap. */
@Tag("real-time")
class LimitsTest {
    private static final String PCAP = "a1b2c3d4 0002 0004 00000000 00000000 0000ffff 00000065";
    private static final String SECTION = "0a0d0d0a 0000001c 1a2b3c4d 0001 0000 ffffffffffffffff 0000001c";
    private static final String ADDRESSES = "c0000201 c0000202";

    @Test
    void everyRefusalIsClearAndNeedsLittleMemory(@TempDir Path folder) {
        try (Launched launched = Launched.java(
                List.of(),
                List.of("-XX:TieredStopAtLevel=1", "-Dbowfin.root=" + System.getProperty("bowfin.root")),
                LimitsTest.class,
                folder)) {
            launched.exits(0);
        }
    }

    public static void main(String[] args) throws IOException {
        Path file = Path.of(args[0], "input");
        files(file);
        frames(file);
        filters(file);
        typedFiles(file);
    }

    private static void files(Path file) throws IOException {
        write(file, PCAP + "00000000 00000000 fffffff0 fffffff0 00");
        assertRefused("the limit is 16 MiB", "read", file);
        write(file, SECTION + "00000006 7ffffff0 00000000");
        assertRefused("the limit is 16 MiB", "read", file);

        write(file, SECTION + "00000001 00000014 0001 0000 00000000 00000014".repeat(70_000));
        assertRefused("65,536 interfaces, which is Bowfin's limit", "read", file);

        // Gzip members may follow each other, which makes a large file cheaply.
        ByteArrayOutputStream bomb = new ByteArrayOutputStream();
        bomb.writeBytes(gzip(Bytes.hex(PCAP)));
        byte[] member = gzip(Bytes.zeros(1 << 20).put(8, 4, (1 << 20) - 16));
        IntStream.range(0, 4096).forEach(i -> bomb.writeBytes(member));
        assertRefused("expands more than 250 times", "check", Files.write(file, bomb.toByteArray()));

        Path mount = Path.of(System.getProperty("bowfin.root"), "samples/lastport/mount.pcapng");
        assertRefused("the limit is 1", "extract", mount, "-o", file.resolveSibling("out"), "--max-files", 1);
    }

    private static void frames(Path file) throws IOException {
        String tunnels = "";
        for (int depth = 1; depth <= 1000; depth++) {
            tunnels = "4500 %04x 0000 0000 4004 0000".formatted(20 * depth) + ADDRESSES + tunnels;
        }
        assertThat(bowfin("read", save(file, Stream.of(Bytes.hex(tunnels)))).out())
                .contains("More than 24 layers");

        // Each claims to be the end of a datagram of 64 KiB.
        Bytes fragment = Bytes.hex("4500 001c 0000 1ff0 4024 0000" + ADDRESSES + "00".repeat(8));
        save(file, IntStream.range(0, 100_000).mapToObj(id -> fragment.put(12, 4, id)));
        assertThat(bowfin("read", file, "-Y", "ip.reassembled_in"))
                .extracting(Run::status, Run::out)
                .containsExactly(0, "");

        longLists(file);
        save(file, Stream.of(Bytes.zeros(Opener.MAX_RECORD - 64)));
        for (String options : List.of("-V", "-Tjson", "-Tfields -edata.data -eframe.len")) {
            Run run = bowfin((Object[]) ("read " + file + " " + options).split(" ", -1));
            assertThat(run.status()).as(options + run.err()).isZero();
        }
    }

    /** A STAT and an ECNTL whose lists fill the largest frame. */
    private static void longLists(Path file) {
        int size = Opener.MAX_RECORD - 1024 + 8;
        Bytes stat = Bytes.zeros(size).put(size - 4, 1, 0x0B);
        Bytes ecntl = Bytes.zeros(size).put(11, 1, 0x23).put(12, 4, size - 32).put(52, 4, (size - 56) / 16);
        Map.of("sscop", stat, "xtp", ecntl).forEach((protocol, message) -> {
            try (TraceWriter out = TraceWriter.create(file, TraceWriter.Format.PCAP)) {
                out.write(Frame.of(LinkType.USER0, 0, message));
                out.commit();
            }
            Run run = bowfin("read", file, "-d", "user_dlt==0," + protocol, "-V");
            assertThat(run.lines().get(0)).as(run.err()).endsWith("[Only the first 100,000 fields are shown]");
        });
    }

    private static void filters(Path file) {
        try (TraceWriter out = TraceWriter.create(file, TraceWriter.Format.PCAPNG)) {
            out.write(Frame.of(LinkType.USER0, 0, Bytes.utf8("a".repeat(60_000))));
            out.commit();
        }
        assertRefused("65,536", "read", file, "-Y", "frame or ".repeat(10_000) + "frame");
        assertRefused("64", "read", file, "-Y", "(".repeat(30_000) + "frame" + ")".repeat(30_000));
        assertRefused("64", "read", file, "-Y", "!".repeat(60_000) + "frame");
        assertRefused("expression", "read", file, "-Y", "frame matches \"(a|b)*c\"");
        assertRefused("expression", "read", file, "-Y", "frame matches \"" + "(|)".repeat(60) + "(?!)\"");
    }

    private static void typedFiles(Path file) throws IOException {
        assertRefused("16 MiB", "read", "--hex", "sscop", Files.writeString(file, "00".repeat(9 << 20)));
        assertRefused("200,000", "read", "--hex", "sscop", Files.writeString(file, "00\n".repeat(5 << 20)));
        assertRefused("2 MiB", "read", "--hex", "sscop", Files.writeString(file, "00 ".repeat(5 << 20) + "0g"));
        assertRefused("not hex", "read", "--hex", "sscop", Files.writeString(file, "00 ".repeat(690_000) + "0g"));

        assertRefused("65,536", "run", Files.writeString(file, "note " + "a ".repeat(7 << 20)));
        assertRefused("500,000", "run", Files.writeString(file, "protocol sscop\n" + "a\n".repeat(7 << 20)));
        assertRefused("500,000", "run", Files.writeString(file, "include input\n".repeat(200_000)));
        String send = "protocol sscop\nscript A\nscript B\nA send SD" + " append pattern:1000000".repeat(300);
        assertRefused("1 MiB", "run", Files.writeString(file, send));
        assertRefused("nested", "run", Files.writeString(file, "include input\ninclude input\n"));
    }

    private static void assertRefused(String words, Object... args) {
        Run run = bowfin(args);
        assertThat(run.err())
                .contains(words)
                .hasLineCount(1)
                .hasSizeLessThan(600)
                .doesNotContain("memory");
        assertThat(run.status()).isEqualTo(2);
    }

    private static void write(Path file, String hex) throws IOException {
        Files.write(file, Bytes.hex(hex).toArray());
    }

    private static Path save(Path file, Stream<Bytes> packets) {
        try (TraceWriter out = TraceWriter.create(file, TraceWriter.Format.PCAP)) {
            packets.forEach(packet -> out.write(Frame.of(LinkType.RAW, 0, packet)));
            out.commit();
        }
        return file;
    }

    private static byte[] gzip(Bytes plain) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(plain.toArray());
        }
        return packed.toByteArray();
    }
}

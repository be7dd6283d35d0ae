package dev.bowfin.app.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.app.Main;
import dev.bowfin.app.testing.Flood;
import dev.bowfin.app.testing.Launched;
import dev.bowfin.app.testing.Namespaces;
import dev.bowfin.app.testing.Run;
import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.testing.Outside;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.FrameReader;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.dissectors.trace.TraceWriter;
import dev.bowfin.dissectors.trace.Traces;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.live.internal.capture.Capture;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("real-time")
class CaptureCommandTest {
    private static final String FLOOD = "udp port " + Flood.PORT;
    private static final int UDP_PAYLOAD = 14 + 20 + 8;

    @TempDir
    Path folder;

    @Test
    void aRingKeepsTheLastFilesAndLosesNothingBetweenThem() throws IOException {
        try (Namespaces hosts = new Namespaces();
                Launched capture = capture(
                        hosts,
                        "-f",
                        FLOOD,
                        "-c",
                        1000,
                        "-b",
                        "filesize:20",
                        "-b",
                        "files:3",
                        "-w",
                        folder.resolve("ring.pcapng"))) {
            flood(hosts, 1100);
            capture.exits(0).said("1,000 frames captured, 0 dropped");
        }
        List<Path> files = files();
        assertThat(files)
                .hasSize(3)
                .allMatch(file -> file.getFileName().toString().matches("ring_0000[7-9]_\\d{14}\\.pcapng"));
        List<Integer> numbers =
                files.stream().flatMap(file -> numbers(file).stream()).toList();
        assertThat(numbers)
                .hasSizeBetween(230, 345)
                .isEqualTo(IntStream.range(1000 - numbers.size(), 1000).boxed().toList());
    }

    @Test
    void stoppingWritesTheBacklogAndEachDropIsSavedOnce() throws IOException {
        int sent = 40_000;
        Path whole = folder.resolve("whole.pcapng");
        try (Namespaces hosts = new Namespaces();
                Launched roomy = capture(hosts, "-f", FLOOD, "-w", whole);
                Launched ring = capture(
                        hosts, "-f", FLOOD, "-B", 2, "-b", "filesize:50", "-w", folder.resolve("ring.pcapng"))) {
            roomy.pausedDuring(() -> ring.pausedDuring(() -> {
                burst(hosts, sent);
                roomy.terminate();
                ring.terminate();
            }));
            roomy.exits(0).said("40,000 frames captured, 0 dropped");
            List<Path> pieces =
                    files().stream().filter(file -> !file.equals(whole)).toList();
            long dropped = assertAccountedFor(sent, pieces, ring);

            assertThat(pieces).hasSizeGreaterThan(2);
            assertThat(pieces.stream().map(piece -> dropped(List.of(piece))))
                    .as("the buffer was full behind the last frame")
                    .endsWith(dropped)
                    .containsOnly(0L, dropped);
        }
        assertThat(numbers(whole)).isEqualTo(IntStream.range(0, sent).boxed().toList());
        assertThat(Outside.run(List.of("capinfos", whole.toString())).toString())
                .contains("Filter string = " + FLOOD, "Number of stat entries = 1");
    }

    @Test
    void aLoopbackFrameIsDroppedOnceThoughLinuxSeesItTwice() {
        Path file = folder.resolve("lo.pcapng");
        try (Namespaces hosts = new Namespaces();
                Launched capture = Launched.bowfin(hosts.in(1), "-i", "lo", "-f", FLOOD, "-B", 1, "-w", file)) {
            capture.said("Capturing").pausedDuring(() -> {
                burst(hosts, 10_000, "to itself");
                capture.terminate();
            });
            assertAccountedFor(10_000, List.of(file), capture);
        }
    }

    @Test
    void aKilledCaptureLeavesAReadableFile() {
        Path file = folder.resolve("killed.pcap");
        try (Namespaces hosts = new Namespaces();
                Launched capture = capture(hosts, "-f", FLOOD, "-w", file, "-P")) {
            flood(hosts, 200);
            capture.said("\n  200 ").kill();
        }
        assertThat(numbers(file)).hasSize(200);
        assertThat(Outside.tshark(file)).hasSize(200);
    }

    @Test
    void stopsOnASilentLinkAndSaysWhenTheInterfaceVanishes() {
        Path file = folder.resolve("silent.pcap");
        try (Namespaces hosts = new Namespaces();
                Launched stopped = capture(hosts, "--preset", "-w", file);
                Launched timed = capture(hosts, "-f", FLOOD, "-a", "duration:0.2");
                Launched orphaned = capture(hosts, "-f", FLOOD)) {
            stopped.terminate().exits(0).said("0 frames captured");
            timed.exits(0);
            hosts.ip(1, "link delete dev lan0");
            orphaned.exits(3).said("lan0 has vanished");
        }
        assertThat(numbers(file)).isEmpty();
        assertThat(Outside.tshark(file)).isEmpty();
    }

    @Test
    void eachWayOfFailingToOpenNamesItsRemedyAndSparesTheFile() throws IOException {
        Outside.require("setpriv");
        Path file = Files.writeString(folder.resolve("old.pcap"), "precious");
        try (Namespaces hosts = new Namespaces()) {
            List<String> unprivileged = Stream.concat(
                            hosts.in(2).stream(),
                            Stream.of("setpriv", "--bounding-set=-net_raw", "--inh-caps=-net_raw"))
                    .toList();
            try (Launched denied = Launched.bowfin(unprivileged, "capture", "-i", "lan0", "-w", file);
                    Launched misspelt = Launched.bowfin(hosts.in(2), "-i", "lan00", "-w", file);
                    Launched badFilter = Launched.bowfin(hosts.in(2), "-i", "lan0", "-f", "udp.port == 1", "-w", file);
                    Launched noLibrary = Launched.java(
                            hosts.in(2), List.of("-Dorg.pcap4j.core.pcapLibName=absent"), Main.class, "-D");
                    Launched list = Launched.bowfin(hosts.in(2), "interfaces")) {
                denied.exits(3).said("no permission to open lan0").said("dumpcap");
                misspelt.exits(3).said("Did you mean lan0?");
                badFilter.exits(2).said("as for tcpdump");
                noLibrary.exits(3).said("libpcap0.8");
                assertThat(list.exits(0).output())
                        .containsPattern("lan0 +up +\\d+ +" + Namespaces.mac(2, 0) + ".* 192.0.2.2");
            }
        }
        assertThat(file).hasContent("precious");
    }

    @Test
    void aPipeIsReadAsItsFramesCome() throws IOException {
        Path file = folder.resolve("piped.pcapng");
        try (Launched capture = Launched.bowfin(List.of(), "capture", "-i", "-", "-w", file, "-P")) {
            capture.input().write(Files.readAllBytes(Outside.project("samples/recordings/sscop/refused.sunatm.pcap")));
            capture.input().flush();
            capture.said("BGREJ").terminate().exits(0);
        }
        assertThat(Run.bowfin("read", file).out()).contains("BGN", "BGREJ");
    }

    @Test
    void aPipesOwnDropsAreSaidAndKept() {
        Path source = folder.resolve("source.pcapng");
        try (TraceWriter writer = TraceWriter.create(source)) {
            writer.write(Frame.of(1, 1, Bytes.zeros(60)));
            writer.statistics(0, 2, 8, 7);
            writer.commit();
        }
        Path file = folder.resolve("piped.pcapng");

        assertThat(Run.bowfin("capture", "-i", source, "-w", file).err()).contains("1 frame captured, 7 dropped");
        assertThat(dropped(List.of(file))).isEqualTo(7);
    }

    @Test
    void thePresetTakesOurFramesAndNoOthers() {
        List<Frame> frames = new ArrayList<>();
        for (Carrier carrier : List.of(Carrier.ETHERNET, Carrier.ETHERNET_SNAP, Carrier.IPV4, Carrier.IPV6)) {
            Stream.concat(
                            Stacks.all().stream().map(Stack::protocol),
                            Stream.of(Catalog.standard().protocol("udp")))
                    .filter(carrier::carries)
                    .forEach(protocol -> frames.add(
                            carrier.wrap(protocol, carrier.address(1), carrier.address(2), Bytes.zeros(64), 0)));
        }
        frames.addAll(frames.stream()
                .flatMap(frame -> Stream.of(tagged(frame, 0x8100), tagged(tagged(frame, 0x8100), 0x88a8)))
                .toList());
        Path file = folder.resolve("mixed.pcap");
        try (TraceWriter writer = TraceWriter.create(file)) {
            frames.forEach(writer::write);
            writer.commit();
        }
        Path taken = folder.resolve("taken.pcap");
        Outside.run(List.of(
                "sh",
                "-c",
                "tcpdump -r - -w - \"$1\" < \"$2\" > \"$3\"",
                "sh",
                Capture.presetFilter(),
                file.toString(),
                taken.toString()));
        assertThat(Run.bowfin("read", taken).lines())
                .hasSize(frames.size() - 6)
                .noneMatch(line -> line.contains("UDP"));
    }

    private static Frame tagged(Frame frame, int type) {
        byte[] plain = frame.bytes().toArray();
        byte[] bytes = ByteBuffer.allocate(plain.length + 4)
                .put(plain, 0, 12)
                .putInt(type << 16 | 7)
                .put(plain, 12, plain.length - 12)
                .array();
        return Frame.of(frame.linkType(), frame.time(), Bytes.of(bytes));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            -a time:3            | Use duration:N, filesize:N, packets:N
            -c 0                 | from 1 to
            -b files:3           | Add -w OUT
            -b files:3 -w x.pcap | Give a file size or a duration too
            -f udp               | Give it to the program that writes the pipe
            -Y udp -w x.pcap     | Use -f to choose what is kept
            """)
    void aMistakeIsRefusedBeforeAnythingIsOpened(String options, String remedy) {
        Run run = Run.bowfin((Object[]) ("capture -i ./no-pipe " + options).split(" ", -1));
        assertThat(run.status()).isEqualTo(Command.BAD_INPUT);
        assertThat(run.err()).contains(remedy).hasLineCount(1);
    }

    private static Launched capture(Namespaces hosts, Object... options) {
        return Launched.bowfin(
                        hosts.in(2),
                        Stream.concat(Stream.of("capture", "-i", "lan0"), Stream.of(options))
                                .toArray())
                .said("Capturing on lan0");
    }

    private static void flood(Namespaces hosts, int count) {
        try (Launched flood = Launched.java(hosts.in(1), List.of(), Flood.class, count, 5000)) {
            flood.exits(0);
        }
    }

    private static void burst(Namespaces hosts, int count, String... more) {
        Object[] arguments = Stream.concat(Stream.of(count, Integer.MAX_VALUE), Stream.of(more))
                .toArray();
        try (Launched flood = Launched.java(hosts.in(1), List.of(), Flood.class, arguments)) {
            flood.exits(0);
        }
    }

    /** Every frame that was sent is in the files or counted there as dropped, and the capture has said so. */
    private static long assertAccountedFor(int sent, List<Path> files, Launched capture) {
        capture.exits(0);
        long dropped = dropped(files);
        assertThat(dropped).isPositive();
        assertThat(files.stream().mapToInt(file -> numbers(file).size()).sum()).isEqualTo(sent - dropped);
        capture.said(String.format(Locale.ROOT, "%,d frames captured, %,d dropped", sent - dropped, dropped));
        return dropped;
    }

    private static long dropped(List<Path> files) {
        try (Trace trace = Traces.open(files)) {
            trace.await(Integer.MAX_VALUE);
            return trace.dropped();
        }
    }

    private List<Path> files() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.sorted().toList();
        }
    }

    private static List<Integer> numbers(Path file) {
        try (Trace trace = Traces.open(file)) {
            trace.await(Integer.MAX_VALUE);
            assertThat(trace.damage()).isEmpty();
            FrameReader frames = trace.reader();
            return IntStream.rangeClosed(1, trace.count())
                    .mapToObj(number -> frames.read(number).bytes().s32(UDP_PAYLOAD))
                    .toList();
        }
    }
}

package dev.bowfin.dissectors.trace;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.testing.OnPublicTraces;
import dev.bowfin.dissectors.testing.Outside;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Other people's files, read by Bowfin and by Wireshark's programs. */
@OnPublicTraces
class PublicTracesTest {
    private static final String[] FIELDS = {
        "-Y", "frame.encap_type", "-Tfields", "-eframe.time_epoch", "-eframe.len", "-eframe.cap_len"
    };

    static Stream<Path> files(String folder) throws IOException {
        try (Stream<Path> all = Files.walk(Outside.shared("traces/" + folder).toRealPath())) {
            return all
                    .filter(Files::isRegularFile)
                    .filter(file -> !file.toString().matches(".*(\\.txt|LICENSE)"))
                    .sorted()
                    .toList()
                    .stream();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"formats", "other-formats", "protocols"})
    void countsLengthsAndTimesEqualTsharks(String folder) throws IOException {
        Outside.require("editcap");
        List<Path> files = files(folder).toList();
        assertThat(files).isNotEmpty();
        for (Path file : files) {
            // dhcp_big_endian.pcapng is dated 150,000 years from now, which nanoseconds in 64 bits cannot hold.
            List<String> expected = Sample.tshark(file).stream()
                    .map(line -> line.replaceFirst("^\\d{13}\\.\\d+", ""))
                    .toList();
            assertThat(read(file)).as(file.toString()).isEqualTo(expected);
        }
    }

    /** Joined end to end, pcapng files are the sections of one file, so one run of tshark reads them all. */
    @Test
    void generatedPcapngFilesEqualTsharks(@TempDir Path folder) throws IOException {
        for (String order : List.of("output_le", "output_be")) {
            Path joined = folder.resolve(order);
            List<String> each = new ArrayList<>();
            for (Path file : files("pcapng-test-generator/" + order).toList()) {
                Files.write(joined, Files.readAllBytes(file), StandardOpenOption.CREATE, StandardOpenOption.APPEND);
                each.addAll(read(file));
            }
            assertThat(each).hasSizeGreaterThan(50).isEqualTo(read(joined)).isEqualTo(Outside.tshark(joined, FIELDS));
        }
    }

    @Test
    void tsharkReadsACopyOfEveryFile(@TempDir Path folder) throws IOException {
        Path copy = folder.resolve("all.pcapng");
        List<String> expected = new ArrayList<>();
        try (TraceWriter out = TraceWriter.create(copy)) {
            for (Path file : files("formats").toList()) {
                try (TraceFile trace = Traces.open(file)) {
                    for (Frame frame : Sample.frames(trace)) {
                        out.write(frame);
                        // Only frames of a file's first interface can be written without a time.
                        expected.add(Sample.timeAndLengths(frame.time(Math.max(0, frame.time()))));
                    }
                }
            }
            out.commit();
        }
        assertThat(Sample.tshark(copy)).isEqualTo(expected).isEqualTo(read(copy));
    }

    @Test
    void editcapAlsoServesAPipeAndNetMon(@TempDir Path folder) throws IOException {
        Path original = Outside.shared("traces/formats/dhcp.pcap");
        Path netmon = folder.resolve("dhcp");
        Outside.run(List.of("editcap", "-F", "netmon2", original.toString(), netmon.toString()));
        try (TraceFile trace = Sample.open(Sample.gzip(Files.readAllBytes(netmon)))) {
            assertThat(trace.format()).isEqualTo("NetMon, gzip");
            assertThat(Sample.frames(trace)).extracting(Frame::wireLength).containsExactly(314, 342, 314, 342);
        }
    }

    private static List<String> read(Path file) {
        try (TraceFile trace = Traces.open(file)) {
            List<Frame> frames = Sample.frames(trace);
            assertThat(trace.damage()).isEmpty();
            return frames.stream().map(Sample::timeAndLengths).toList();
        }
    }
}

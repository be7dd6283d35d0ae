package dev.bowfin.dissectors.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.testing.Outside;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class TraceWriterTest {
    private static final long TIME = 1_700_000_000_123_456_789L;

    @TempDir
    private Path folder;

    @Test
    void pcapngKeepsEverythingThroughACopy() {
        Path first = folder.resolve("first.pcapng");
        try (TraceWriter out = TraceWriter.create(first).comment("Bench 2")) {
            out.declare(0, CaptureInterface.of("idle0", LinkType.FDDI));
            out.declare(1, CaptureInterface.of("eth1", LinkType.ETHERNET).withDescription("Uplink"));
            out.write(ethernet()
                    .interfaceId(1)
                    .direction(Frame.Direction.OUTBOUND)
                    .fcsLength(4)
                    .comments(List.of("Größe", "two")));
            out.write(Frame.of(LinkType.SUNATM, TIME + 1, Bytes.hex("060000050000000301000080"))
                    .interfaceId(1));
            out.commit();
        }
        Path second = folder.resolve("second.pcapng.gz");
        try (TraceFile trace = Traces.open(first);
                TraceWriter out = TraceWriter.create(second).like(trace)) {
            Sample.frames(trace).forEach(out::write);
            out.commit();
        }
        String fields =
                "time_epoch len interface_id interface_name interface_description packet_flags_direction packet_flags_fcs_length comment";
        assertThat(Outside.tshark(second, ("-Tfields " + fields.replaceAll("\\w+", "-eframe.$0")).split(" ")))
                .containsExactly(
                        "1700000000.123456789\t19\t1\teth1\tUplink\t0x00000002\t4\tGröße,two",
                        "1700000000.123456790\t8\t2\tunknown\t\t\t\t");
        try (TraceFile trace = Traces.open(second)) {
            assertThat(trace.comments()).containsExactly("Bench 2");
            assertThat(trace.format()).isEqualTo("pcapng, gzip");
        }
    }

    @Test
    void pcapKeepsNanosecondsSnappingAndFcs() {
        Path file = write("one.pcap", ethernet().wireLength(100).fcsLength(4));
        assertThat(Sample.tshark(file)).containsExactly("1700000000.123456789\t100\t19");
        assertThat(read(file).get(0).fcsLength()).isEqualTo(4);
    }

    @Test
    void emptyTracesAndFramesWithoutTimeAreValid() {
        assertThat(Sample.tshark(write("empty.pcap"))).isEmpty();
        assertThat(Sample.tshark(write("empty.pcapng"))).isEmpty();
        assertThat(Sample.tshark(write("timeless.pcapng", ethernet().time(Frame.NO_TIME))))
                .containsExactly("\t19\t19");
    }

    @ParameterizedTest
    @ValueSource(strings = {"large.pcap", "large.pcapng"})
    void framesLargerThanTheBuffersSurvive(String name) {
        byte[] bytes = new byte[300_001];
        new Random(3).nextBytes(bytes);
        List<Frame> frames = read(write(name, ethernet(), Frame.of(LinkType.ETHERNET, 0, Bytes.of(bytes)), ethernet()));
        assertThat(frames).hasSize(3);
        assertThat(frames.get(1).bytes().toArray()).isEqualTo(bytes);
    }

    @Test
    void mixedLinkTypesInPcapLeaveTheOldFileAlone() throws IOException {
        Path file = Files.writeString(folder.resolve("mixed.pcap"), "old");
        assertThatThrownBy(() -> write("mixed.pcap", ethernet(), Frame.of(LinkType.RAW, 0, Bytes.zeros(20))))
                .hasMessageContainingAll("one link type", "Write pcapng instead");
        assertThat(file).hasContent("old");
        assertThat(folder.toFile().list()).containsExactly("mixed.pcap");
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void savesOverTheOpenFileThroughALinkAndKeepsItsPermissions() throws IOException {
        Path file = Files.write(folder.resolve("open.pcap"), Sample.pcap(3));
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-r-----"));
        Path link = Files.createSymbolicLink(folder.resolve("link.pcap"), file.getFileName());
        try (TraceFile trace = Traces.open(link);
                TraceWriter out = TraceWriter.create(link)) {
            out.write(Sample.frames(trace).get(1));
            out.commit();
            assertThat(Sample.frames(trace)).hasSize(3);
        }
        assertThat(read(file)).hasSize(1);
        assertThat(link).isSymbolicLink();
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-r-----");
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aFullDiskAndAMissingFolderAreNamed() {
        assertThatThrownBy(() -> write("/dev/full", ethernet()))
                .hasMessageContainingAll("no space left", "Free some space");
        assertThatThrownBy(() -> write("absent/a.pcap"))
                .hasMessageContainingAll("absent/a.pcap", "folder does not exist");
    }

    @ParameterizedTest
    @EnumSource(TraceWriter.Format.class)
    void aFlushedStreamIsAWholeTrace(TraceWriter.Format format) {
        ByteArrayOutputStream stream = new ByteArrayOutputStream();
        try (TraceWriter out =
                TraceWriter.to(stream, "stream", format).declare(0, CaptureInterface.of("eth0", LinkType.ETHERNET))) {
            for (int written = 0; written < 3; written++) {
                out.flush();
                try (TraceFile trace = Sample.open(stream.toByteArray())) {
                    assertThat(Sample.frames(trace)).hasSize(written);
                    assertThat(trace.damage()).isEmpty();
                }
                out.write(ethernet());
            }
        }
    }

    private static Frame ethernet() {
        return Frame.of(LinkType.ETHERNET, TIME, Bytes.hex("ffffffffffff 020000000001 88b5 01 aabbccdd"));
    }

    private Path write(String name, Frame... frames) {
        try (TraceWriter out = TraceWriter.create(folder.resolve(name))) {
            List.of(frames).forEach(out::write);
            out.commit();
        }
        return folder.resolve(name);
    }

    private static List<Frame> read(Path file) {
        try (TraceFile trace = Traces.open(file)) {
            return Sample.frames(trace);
        }
    }
}

package dev.bowfin.dissectors.trace;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.testing.Outside;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;

/** Trace files written out from their formats' descriptions, and ways to look at what was read. */
final class Sample {
    static final String PCAP_HEADER = "a1b2c3d4 0002 0004 00000000 00000000 0000ffff 00000001";
    static final String SECTION = "0a0d0d0a 0000001c 1a2b3c4d 0001 0000 ffffffffffffffff 0000001c";

    private Sample() {}

    /** A big-endian pcap record of four bytes that repeat its time. */
    static String record(int second) {
        return "%08x 00000000 00000004 00000004 %08x".formatted(second, second);
    }

    static byte[] pcap(int frames) {
        return bytes(PCAP_HEADER
                + IntStream.rangeClosed(1, frames).mapToObj(Sample::record).collect(Collectors.joining()));
    }

    static String block(int type, String body) {
        int length = 12 + bytes(body).length;
        return "%08x %08x %s %08x".formatted(type, length, body, length);
    }

    static byte[] bytes(String hex) {
        return Bytes.hex(hex).toArray();
    }

    static byte[] gzip(byte[] plain) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
            out.write(plain);
        }
        return packed.toByteArray();
    }

    static TraceFile open(byte[] content) {
        return Traces.open(new ByteArrayInputStream(content), "sample");
    }

    static List<Frame> frames(Trace trace) {
        List<Frame> frames = new ArrayList<>();
        FrameReader reader = trace.reader();
        for (int number = 1; trace.await(number); number++) {
            frames.add(reader.read(number).copy());
        }
        return frames;
    }

    /** As tshark prints {@code frame.time_epoch}, {@code frame.len} and {@code frame.cap_len}. */
    static String timeAndLengths(Frame frame) {
        String time = frame.time() == Frame.NO_TIME
                ? ""
                : BigDecimal.valueOf(frame.time(), 9).toPlainString();
        int pseudo = frame.pseudoHeaderLength();
        return time + "\t" + (frame.wireLength() - pseudo) + "\t"
                + (frame.bytes().length() - pseudo);
    }

    static List<String> tshark(Path file) {
        return Outside.tshark(file, "-Tfields", "-eframe.time_epoch", "-eframe.len", "-eframe.cap_len");
    }
}

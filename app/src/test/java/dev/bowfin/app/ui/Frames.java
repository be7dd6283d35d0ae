package dev.bowfin.app.ui;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.FrameReader;
import dev.bowfin.dissectors.trace.LinkType;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.dissectors.trace.TraceWriter;
import dev.bowfin.dissectors.trace.Traces;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Traces for tests of the window: UDP datagrams written out by hand, whose port and length the test chooses. */
public final class Frames {
    private Frames() {}

    /** A raw IPv4 datagram from 10.0.0.HOST, sent a millisecond after the one before. */
    public static Frame udp(int index, int host, int port, Bytes payload) {
        Bytes bytes = Bytes.zeros(28 + payload.length());
        bytes.put(0, 1, 0x45).put(2, 2, bytes.length()).put(8, 1, 64).put(9, 1, 17);
        bytes.put(12, 4, 0x0a000000 + host).put(16, 4, 0x0a000064);
        bytes.put(20, 2, 50_000)
                .put(22, 2, port)
                .put(24, 2, 8 + payload.length())
                .put(28, payload);
        return Frame.of(LinkType.RAW, 1_000_000_000_000_000_000L + index * 1_000_000L, bytes);
    }

    /** Frame n comes from host n % 12, goes to port 1000 + n % 10, and carries 7n % 31 bytes. */
    public static List<Frame> mixed(int count) {
        return IntStream.rangeClosed(1, count)
                .mapToObj(n -> udp(n, n % 12, 1000 + n % 10, Bytes.zeros(7 * n % 31)))
                .toList();
    }

    public static Trace trace(int count) {
        return Trace.of("mixed", mixed(count));
    }

    public static Path write(Path file, List<Frame> frames) {
        try (TraceWriter out = TraceWriter.create(file)) {
            frames.forEach(out::write);
            out.commit();
        }
        return file;
    }

    /** Every frame of a file. */
    public static List<Frame> read(Path file) {
        List<Frame> frames = new ArrayList<>();
        try (Trace trace = Traces.open(file)) {
            FrameReader reader = trace.reader();
            for (int n = 1; trace.await(n); n++) {
                frames.add(reader.read(n).copy());
            }
        }
        return frames;
    }

    /** A live source whose frames the test lets through. It never waits, so analysis ends with the first ones. */
    public static final class Growing implements Trace {
        private final Trace all;
        public volatile int count;
        public volatile double progress = -1;
        public volatile boolean closed;

        public Growing(Trace all, int count) {
            this.all = all;
            this.count = count;
        }

        @Override
        public String name() {
            return "eth0";
        }

        @Override
        public int count() {
            return count;
        }

        @Override
        public boolean await(int number) {
            return number <= count;
        }

        @Override
        public boolean complete() {
            return count == all.count();
        }

        @Override
        public double progress() {
            return progress;
        }

        @Override
        public Optional<Problem> damage() {
            return Optional.empty();
        }

        @Override
        public FrameReader reader() {
            return all.reader();
        }

        @Override
        public void close() {
            closed = true;
        }
    }
}

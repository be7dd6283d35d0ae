package dev.bowfin.app.fuzz;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.TraceFile;
import dev.bowfin.dissectors.trace.TraceWriter;
import dev.bowfin.dissectors.trace.Traces;
import dev.bowfin.stacks.testing.Analyses;
import java.io.ByteArrayInputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Properties;
import java.util.Random;
import java.util.stream.Stream;

/** The readers of pcap, pcapng, snoop, ERF and gzip, and the writers that save what they read. */
final class FileTarget implements Target {
    private static final String EDITCAP = "bowfin.editcap";
    private static final int SEED_BYTES = 1500;

    @Override
    public List<byte[]> seeds() {
        List<byte[]> seeds = new ArrayList<>();
        for (Path file :
                Samples.matching(".*(call|refused|advertisement|transaction|faulty|copy).*\\.pcap(ng|\\.gz)?")) {
            byte[] whole = Samples.read(file);
            seeds.add(Arrays.copyOf(whole, Math.min(whole.length, SEED_BYTES)));
        }
        Stream.of(
                        "736e6f6f70000000 00000002 00000012"
                                + "0000000c 0000000c 00000024 00000000 00000001 00000002 80000005 00000002 0a000009",
                        "0000000001000000 04 05 001c 0000 000c 00000052 00000002 0a000009".repeat(3),
                        // Big-endian: an interface with resolution, offset and FCS; then each kind of packet block.
                        "0a0d0d0a 0000001c 1a2b3c4d 0001 0000 ffffffffffffffff 0000001c"
                                + "00000001 00000034 0001 0000 00000000 0009 0001 8a000000 000e 0008 0000000000000001"
                                + "000d 0001 04000000 00000000 00000034"
                                + "00000003 00000014 00000004 01020304 00000014"
                                + "00000002 00000024 0000 0000 00000001 00000002 00000004 00000004 01020304 00000024"
                                + "00000006 00000038 00000000 00000001 00000002 00000004 00000004 01020304"
                                + "0002 0004 00000001 0001 0002 68690000 00000000 00000038")
                .forEach(hex -> seeds.add(Bytes.hex(hex).toArray()));
        return seeds;
    }

    @Override
    public void run(byte[] input) {
        // Other formats go to editcap, which is not ours to fuzz.
        Properties before = (Properties) System.getProperties().clone();
        System.setProperty(EDITCAP, "no-such-program");
        try (TraceFile trace = Traces.open(new ByteArrayInputStream(input), "fuzz")) {
            read(trace);
        } catch (Problem refusal) {
            Reading.requirePrintable(refusal.getMessage());
        } finally {
            System.setProperties(before);
        }
    }

    @Override
    public byte[] mutate(byte[] input, Random random) {
        Bytes bytes = Bytes.of(input.clone());
        for (int changes = 1 + random.nextInt(3); changes > 0 && input.length >= 4; changes--) {
            int at = 4 * random.nextInt(input.length / 4);
            int value = random.nextInt() >> random.nextInt(Integer.SIZE);
            bytes.put(at, 4, random.nextBoolean() ? value : Integer.reverseBytes(value));
        }
        return bytes.array();
    }

    private static void read(TraceFile trace) {
        List<Frame> frames = Analyses.frames(trace);
        trace.damage().ifPresent(damage -> {
            Reading.requirePrintable(damage.getMessage());
            if (damage.getCause() != null
                    && damage.getCause().getCause() instanceof RuntimeException fault
                    && !(fault instanceof Problem)) {
                throw fault;
            }
        });
        Packet packet = Dissection.of(trace).packet();
        for (int number = 1; number <= frames.size(); number++) {
            packet.read(number).tree().nodes().forEach(node -> Reading.requirePrintable(node.label()));
        }
        for (TraceWriter.Format format : TraceWriter.Format.values()) {
            try (TraceWriter writer = TraceWriter.to(OutputStream.nullOutputStream(), "copy", format)
                    .like(trace)) {
                frames.forEach(writer::write);
                writer.commit();
            }
        }
    }
}

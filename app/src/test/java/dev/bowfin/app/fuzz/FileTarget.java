package dev.bowfin.app.fuzz;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.testing.Outside;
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

/** The readers of every format and compression, and the writers that save what they read. */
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
        Stream.of(
                        // Names, statistics, a filter and a drop count.
                        "0a0d0d0a 0000001c 1a2b3c4d 0001 0000 ffffffffffffffff 0000001c"
                                + "00000001 00000020 0001 0000 00000000 000b 0003 00697000 00000000 00000020"
                                + "00000004 0000001c 0001 0008 c0000201 76617800 00000000 0000001c"
                                + "00000005 00000034 00000000 00000001 00000002 0002 0008 0000000100000000"
                                + "0005 0008 0000000000000003 00000000 00000034"
                                + "00000006 00000030 00000000 00000001 00000002 00000000 00000000"
                                + "0004 0008 0000000000000003 00000000 00000030",
                        // Nokia's pcap.
                        "a1b2c3d4 0002 0004 00000000 00000000 0000ffff 0000000d"
                                + "40000000 00000000 0000000c 0000000c 00000000 80000005 00000002 0a000009".repeat(3),
                        // A pcap header in zstd, lz4, xz and bzip2.
                        "28b52ffd0448ad000078a1b2c3d40002000400ffff0000000101000538029a13b1aa",
                        "04224d186440a71300000095a1b2c3d40002000400010060ffff0000000100000000b8b7643b",
                        "fd377a585a000004e6d6b4460200210110000000a8708e86e0001700145d0050ac946f24b007fa06abc708b9"
                                + "0b709730618000002ae2c64a12136e5a000130188e1bacec1fb6f37d010000000004595a",
                        "425a68313141592653592ba1d2b2000006c01ef50020001000080004000000a0003100301a3468694c80d180"
                                + "b79ebf1772453850902ba1d2b2")
                .forEach(hex -> seeds.add(Bytes.hex(hex).toArray()));
        seeds.add(Samples.read(Outside.project("app/src/test/cases/input/k12.rf5")));
        Stream.of("+---------+\n23:59:59,999,000  A  SSCOP\n|0   |00|00|00|01|\n|4   |01|00|00|40|\n\n".repeat(2), """
                        Session Transcript (format 3.1)
                        October 5, 2006     14:15:16.1234
                        iub.1/saaluni_sscop/1/ s tm 1.5000 $0000000101000040
                        script///// tm 1.5500 $waiting
                        lan.2/ethernet/1/ r tm 2.0000 $02000000000202000000000188b50102
                        """)
                .forEach(text -> seeds.add(Bytes.utf8(text).toArray()));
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

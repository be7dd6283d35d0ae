package dev.bowfin.dissectors.sscop.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.FieldNode;
import dev.bowfin.dissectors.field.FieldTree;
import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.testing.Outside;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.FrameReader;
import dev.bowfin.dissectors.trace.LinkType;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.dissectors.trace.TraceWriter;
import dev.bowfin.dissectors.trace.Traces;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every field that tshark also has, on the recordings and on random PDUs that are made without our encoder. */
class SscopTsharkTest {
    private static final String SSCOP =
            "sscop.type sscop.sq sscop.mr sscop.s sscop.ps sscop.r sscop.stat.s sscop.source";

    /** By type code, the least length; a negative one cannot be exceeded. */
    private static final int[] LENGTHS = {0, 8, 8, 8, -8, 8, -8, 8, 4, -8, -8, 12, -16, 4, 4, -8};

    @Test
    void agreesOnRecordedAndRandomPdus(@TempDir Path folder) throws IOException {
        Path file = folder.resolve("all.pcapng");
        try (TraceWriter writer = TraceWriter.create(file);
                Stream<Path> files = Files.list(recording(""))) {
            for (Path recording :
                    files.filter(each -> each.toString().endsWith(".pcap")).toList()) {
                try (Trace trace = Traces.open(recording)) {
                    FrameReader frames = trace.reader();
                    for (int number = 1; trace.await(number); number++) {
                        writer.write(frames.read(number));
                    }
                }
            }
            Random random = new Random(2110);
            for (int i = 0; i < 1500; i++) {
                writer.write(Frame.of(LinkType.SUNATM, i, randomFrame(random, 1 + i % 15)));
            }
            writer.commit();
        }
        // tshark has no pad length for MD, and shows no payload but an SD's.
        int compared = compare(file, "data", SSCOP + " sscop.pad_length data.data", (field, type) -> switch (field) {
            case "sscop.pad_length" -> type != PduType.MD;
            case "data.data" -> type == PduType.SD;
            default -> true;
        });
        assertThat(compared).isEqualTo(1500 + 2 * 972 + 600);
    }

    @Test
    void agreesOnQ2931() {
        String fields = "q2931.disc q2931.call_ref_len q2931.call_ref_flag q2931.call_ref q2931.message_type"
                + " q2931.message_type_ext q2931.message_flag q2931.message_len q2931.information_element"
                + " q2931.information_element.extension q2931.information_element.length q2931.cause.location"
                + " q2931.cause.value q2931.conn_id.vpci q2931.conn_id.vci q2931.number.plan";
        assertThat(compare(recording("clean.sunatm.pcap"), "Q.2931", fields, (field, type) -> type == PduType.SD))
                .isEqualTo(25);
    }

    @Test
    void agreesOnSscfNni() {
        String fields = "sscf-nni.status sscf-nni.spare";
        assertThat(compare(recording("nni.sunatm.pcap"), "SSCF-NNI", fields, (field, type) -> type == PduType.SD))
                .isEqualTo(82);
    }

    private static int compare(Path file, String payload, String names, BiPredicate<String, PduType> comparable) {
        List<String> fields = List.of(names.split(" ", -1));
        List<String> options =
                new ArrayList<>(List.of("-d", "udp.port==40001,sscop", "-o", "sscop.payload:" + payload, "-Tfields"));
        fields.forEach(field -> options.add("-e" + field));
        List<String> lines = Outside.tshark(file, options.toArray(String[]::new));
        DecodeAs rules = DecodeAs.standard().with("udp.port==40001,sscop").prefer("sscop.payload", payload);
        try (Trace trace = Traces.open(file)) {
            Packet packet = Dissection.of(trace, rules).packet();
            for (int number = 1; trace.await(number); number++) {
                Layer layer = Objects.requireNonNull(packet.read(number).layer(new SscopProtocol()));
                assertThat(layer.fault()).isNull();
                FieldTree tree = packet.tree();
                String[] theirs = lines.get(number - 1).split("\t", -1);
                for (int i = 0; i < theirs.length; i++) {
                    if (comparable.test(fields.get(i), Pdu.type(layer.bytes()))) {
                        assertThat(tree.all(fields.get(i)).stream()
                                        .map(FieldNode::value)
                                        .collect(Collectors.joining(",")))
                                .as("%s in frame %d", fields.get(i), number)
                                .isEqualTo(theirs[i]);
                    }
                }
            }
        }
        return lines.size();
    }

    private static Bytes randomFrame(Random random, int type) {
        int length = LENGTHS[type] < 0 ? -LENGTHS[type] : LENGTHS[type] + 4 * random.nextInt(1, 6);
        byte[] bytes = new byte[4 + length];
        random.nextBytes(bytes);
        bytes[length] = (byte) ((bytes[length] & 0xF0) | type);
        return Bytes.of(bytes).put(0, Bytes.hex("06000005"));
    }

    private static Path recording(String name) {
        return Outside.project("samples/recordings/sscop/" + name);
    }
}

package dev.bowfin.dissectors.xtp.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldNode;
import dev.bowfin.dissectors.testing.Dissect;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class XtpTsharkTest {
    @Test
    void everyFieldOfTsharksAgrees(@TempDir Path folder) throws IOException {
        List<Bytes> packets =
                new ArrayList<>(XtpVectors.ALL.stream().map(Bytes::hex).toList());
        packets.add(XtpVectors.packet(0x22, "0008000000000000 0008040000000000"));
        packets.add(XtpVectors.packet(0x23, "0000000000000001 0000000000000002 00000003 00000005"));
        SplittableRandom random = new SplittableRandom(36);
        for (int i = 0; i < 270; i++) {
            packets.add(scrambled(Bytes.hex(XtpVectors.ALL.get(i % XtpVectors.ALL.size())), random));
        }
        assertThat(XtpTshark.assertAgrees(packets, folder)).containsExactlyInAnyOrderElementsOf(XtpTshark.fieldNames());
    }

    /** Gives every number that does not shape the packet a random value. */
    private static Bytes scrambled(Bytes packet, SplittableRandom random) {
        Set<Field> shaping = Set.of(
                XtpFields.CMD,
                XtpFields.OPTIONS,
                XtpFields.PTYPE,
                XtpFields.VER,
                XtpFields.PFORMAT,
                XtpFields.DLEN,
                XtpFields.NSPAN,
                XtpFields.ALEN,
                XtpFields.AFORMAT,
                XtpFields.TLEN,
                XtpFields.TFORMAT);
        for (FieldNode node : Dissect.message("xtp", packet.copy()).tree().nodes()) {
            Field field = node.field();
            boolean fixed = shaping.contains(field) || field.title().equals("BTAG") || node.generated();
            if (field.set() == XtpFields.ALL && field.type().isNumber() && !fixed) {
                field.write(packet, node.start() - field.offset(), random.nextLong());
            }
        }
        if (random.nextInt(4) > 0) {
            XtpEncoder.seal(packet);
        }
        return packet;
    }
}

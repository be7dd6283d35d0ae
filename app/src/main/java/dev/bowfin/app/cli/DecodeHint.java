package dev.bowfin.app.cli;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldValues;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.stacks.Stacks;
import java.util.List;

/** What to try when a trace shows none of the protocols. */
final class DecodeHint {
    private static final int MOST_FRAMES = 100;

    private DecodeHint() {}

    static String of(Dissection dissection) {
        List<String> names =
                Stacks.all().stream().map(stack -> stack.protocol().label()).toList();
        return "No frame is any of " + String.join(", ", names) + ". If one of them travels in UDP or on another"
                + " circuit, say so, as with -d " + selector(dissection) + ",sscop.";
    }

    /** The port or circuit of the first frame that has one. */
    private static String selector(Dissection dissection) {
        Field port = dissection.catalog().field("udp.dstport");
        Field circuit = dissection.catalog().field("atm.vci");
        FieldValues values = new FieldValues(List.of(port, circuit));
        Packet packet = dissection.packet();
        for (int number = 1; number <= Math.min(MOST_FRAMES, dissection.trace().count()); number++) {
            packet.read(number).extract(values);
            if (values.of(port).count() > 0) {
                return "udp.port==" + values.of(port).number(0);
            } else if (values.of(circuit).count() > 0) {
                return "atm.vci==" + values.of(circuit).number(0);
            }
        }
        return "udp.port==40001";
    }
}

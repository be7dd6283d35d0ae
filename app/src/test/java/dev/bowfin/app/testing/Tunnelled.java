package dev.bowfin.app.testing;

import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.testing.InUdp;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.Trace;
import java.util.ArrayList;
import java.util.List;

/** Moves a trace's messages into one UDP flow, where nothing announces them. */
public final class Tunnelled {
    private static final int LARGEST = 65_507;

    private Tunnelled() {}

    /** Each frame's layer of this protocol. What does not come from the first frame's sender is a reply. */
    public static List<Frame> layers(List<Frame> frames, String protocol) {
        Dissection dissection = Dissection.of(Trace.of("plain", frames));
        Packet packet = dissection.packet();
        Address first = packet.read(1).source().get();
        List<Frame> moved = new ArrayList<>();
        for (int number = 1; number <= frames.size(); number++) {
            Layer layer = packet.read(number).layer(dissection.catalog().protocol(protocol));
            if (layer != null && layer.wireLength() <= LARGEST) {
                boolean reply = !packet.source().get().equals(first);
                moved.add(InUdp.frame(1, reply, layer.bytes(), packet.frame().time()));
            }
        }
        return moved;
    }
}

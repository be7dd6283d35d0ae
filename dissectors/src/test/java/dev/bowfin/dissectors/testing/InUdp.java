package dev.bowfin.dissectors.testing;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;

/** Puts messages in plain UDP, as tcpdump sees a link between two emulators. */
public final class InUdp {
    /** The port of every flow's second end. */
    public static final int PORT = 5000;

    /** Bytes of IPv4 and UDP header. */
    public static final int HEADERS = 28;

    private InUdp() {}

    /** @param flow any number under 2^24, which gives the first end its address */
    public static Frame frame(int flow, boolean reply, Bytes message, long time) {
        Bytes packet = Bytes.zeros(HEADERS + message.length());
        packet.put(0, 2, 0x4500).put(2, 2, packet.length()).put(8, 2, 0x4011);
        packet.put(reply ? 16 : 12, 4, 0x0A00_0000L + flow).put(reply ? 12 : 16, 4, 0xC000_0201L);
        packet.put(reply ? 22 : 20, 2, 40_000).put(reply ? 20 : 22, 2, PORT);
        packet.put(24, 2, 8L + message.length()).put(HEADERS, message);
        return Frame.of(LinkType.RAW, time, packet);
    }
}

package dev.bowfin.stacks.scenario.internal.stage;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.link.internal.Framing;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Binding;
import dev.bowfin.dissectors.packet.Protocol;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import dev.bowfin.stacks.live.internal.wire.Wires;
import java.util.EnumSet;
import java.util.Set;

/** Frames for the messages of a live link, which may carry more than a simulated one: jumbo frames, and both IPs. */
public final class LiveFrames {
    private static final Set<Carrier> IP = EnumSet.of(Carrier.IPV4, Carrier.IPV6);

    private LiveFrames() {}

    public static Frame wrap(Carrier carrier, Protocol protocol, Address from, Address to, Bytes message, long time) {
        if (IP.contains(carrier)) {
            // This end's address on the link is of the carrier's kind, so the other kind is the peer's.
            Address.Kind own = carrier.address(1).kind();
            Address.Kind kind = from.kind() == own ? to.kind() : from.kind();
            Address unspecified = new Address(kind, 0, 0, Address.NO_PORT);
            Bytes frame = Framing.ipOnEthernet(
                    Framing.macOf(from),
                    Framing.macOf(to),
                    from.kind() == kind ? from : unspecified,
                    to.kind() == kind ? to : unspecified,
                    Wires.number(protocol, Binding.Selector.IP_PROTOCOL),
                    message);
            return Frame.of(LinkType.ETHERNET, time, frame);
        }
        if (carrier.linkType() == LinkType.ETHERNET && message.length() > carrier.maxMessage()) {
            int type = Wires.number(protocol, Binding.Selector.ETHER_TYPE);
            return Frame.of(LinkType.ETHERNET, time, Framing.ethernet(from.low(), to.low(), type, message));
        }
        return carrier.wrap(protocol, from, to, message, time);
    }
}

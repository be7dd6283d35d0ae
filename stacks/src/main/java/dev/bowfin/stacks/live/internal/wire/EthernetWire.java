package dev.bowfin.stacks.live.internal.wire;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.link.internal.Framing;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Binding;
import dev.bowfin.dissectors.packet.Protocol;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Setup;
import dev.bowfin.stacks.live.internal.LinkSettings;
import dev.bowfin.stacks.live.internal.LinkSpec;
import java.nio.channels.Selector;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Messages in Ethernet frames, on an interface or in a tunnel. */
final class EthernetWire extends FramedWire {
    private static final int SNAP_HEADER = 8;

    private final int etherType;
    private final boolean answersToAnyAddress;
    private final Callers<Long> calledAs = new Callers<>();
    private long source;

    private EthernetWire(Protocol protocol, Medium medium, Setup.Link link, boolean answersToAnyAddress) {
        super(protocol, medium, link);
        this.etherType = Wires.number(protocol, Binding.Selector.ETHER_TYPE);
        this.answersToAnyAddress = answersToAnyAddress;
        this.source = link.local().low();
    }

    static EthernetWire onInterface(LinkSpec spec, Stack stack, Role role, int index, Selector selector) {
        Carrier carrier = LinkSettings.ethernet(spec, stack);
        Interface device = Interface.named(spec.target());
        Address local = Objects.requireNonNullElse(
                LinkSettings.address(spec, "mac"), device.mac().orElse(LinkSettings.standardMac(role, index)));
        int mtu = Mtu.forSending(spec, device);
        String filter = "not ether src " + local + " and ("
                + Filters.onEthernet(List.of(Wires.number(stack.protocol(), Binding.Selector.ETHER_TYPE))) + ")";
        Adapter adapter = new Adapter(device.name(), filter, selector);
        return new EthernetWire(
                stack.protocol(), adapter, link(carrier, local, LinkSettings.address(spec, "peer"), mtu), false);
    }

    /** A tunnel has two ends, so neither needs to be told the other's station address. */
    static EthernetWire inTunnel(LinkSpec spec, Stack stack, Role role, int index, Selector selector) {
        Carrier carrier = LinkSettings.ethernet(spec, stack);
        Address given = LinkSettings.address(spec, "mac");
        Address peer = LinkSettings.address(spec, "peer");
        Tunnel tunnel = new Tunnel(spec, selector);
        Address local = given != null
                ? given
                : tunnel.shared()
                        ? Carrier.ETHERNET.address(new SplittableRandom().nextInt(1 << 16, 1 << 30))
                        : LinkSettings.standardMac(role, index);
        if (peer == null && role == Role.INITIATOR && !tunnel.shared() && !stack.findsPeers()) {
            peer = LinkSettings.standardMac(Role.RESPONDER, index);
        }
        int mtu = Math.min(LinkSettings.mtu(spec, Mtu.ETHERNET), Datagrams.LARGEST - 14);
        return new EthernetWire(
                stack.protocol(),
                tunnel,
                link(carrier, local, peer, mtu),
                given == null && role == Role.RESPONDER && !tunnel.shared());
    }

    private static Setup.Link link(Carrier carrier, Address local, @Nullable Address peer, int mtu) {
        // An 802.3 length cannot describe a jumbo frame.
        return new Setup.Link(
                carrier, local, peer, carrier == Carrier.ETHERNET ? mtu : Math.min(mtu, Mtu.ETHERNET) - SNAP_HEADER);
    }

    @Override
    Bytes wrap(Address to, Bytes message) {
        long own = answersToAnyAddress ? Objects.requireNonNullElse(calledAs.get(to), source) : source;
        return link().carrier() == Carrier.ETHERNET
                ? Framing.ethernet(own, to.low(), etherType, message)
                : Framing.ieee8023(own, to.low(), Framing.snap(etherType, message));
    }

    @Override
    boolean accepts(Address from, Address to, Bytes frame) {
        if (answersToAnyAddress && !to.isMulticast()) {
            source = to.low();
            calledAs.put(from, source);
        }
        return to.isMulticast() || to.low() == source;
    }
}

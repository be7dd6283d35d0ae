package dev.bowfin.stacks.live.internal.wire;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.FileProblems;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.link.internal.Framing;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Binding;
import dev.bowfin.dissectors.packet.Protocol;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Setup;
import dev.bowfin.stacks.live.internal.LinkProblem;
import dev.bowfin.stacks.live.internal.LinkSettings;
import dev.bowfin.stacks.live.internal.LinkSpec;
import dev.bowfin.stacks.live.internal.Resources;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.Selector;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Messages in IP packets that Bowfin frames itself, since Java has no raw sockets. */
final class IpWire extends FramedWire {
    private static final int NEIGHBOURS = 4096;
    private static final int DISCARD_PORT = 9;
    private static final int PROBES = 4;
    private static final long PROBE_WAIT_MILLIS = 750;

    private final int number;
    private final long mac;
    private final Map<Address, Long> nextHops = new HashMap<>();
    private @Nullable DatagramChannel membership;

    private IpWire(Protocol protocol, Medium medium, Setup.Link link, long mac) {
        super(protocol, medium, link);
        this.number = number(protocol, Binding.Selector.IP_PROTOCOL);
        this.mac = mac;
    }

    static IpWire open(LinkSpec spec, Protocol protocol, Role role, Selector selector) {
        Address peer = LinkSettings.address(spec, "peer");
        if (peer == null && role == Role.INITIATOR) {
            throw new Problem("It names no peer", "Add ,peer=ADDRESS");
        }
        Interface device = Interface.named(spec.target());
        Address local = localAddress(spec, device, peer);
        boolean six = local.kind() == Address.Kind.IPV6;
        int mtu = LinkSettings.mtu(spec, Math.min(ETHERNET_MTU, Pcap.mtu(device.name())));
        long nextHop = peer == null || peer.isMulticast() || role == Role.RESPONDER ? -1 : nextHop(device, peer);
        String filter = (six ? "ip6" : "ip") + " proto " + number(protocol, Binding.Selector.IP_PROTOCOL)
                + " and not src host " + local;
        Setup.Link link = new Setup.Link(six ? Carrier.IPV6 : Carrier.IPV4, local, peer, mtu - (six ? 40 : 20));
        IpWire wire = new IpWire(
                protocol,
                new Adapter(device.name(), filter, Math.max(mtu, ETHERNET_MTU), selector),
                link,
                device.mac().map(Address::low).orElse(0L));
        if (peer != null && peer.isMulticast()) {
            wire.join(peer, local);
        } else if (peer != null && nextHop >= 0) {
            wire.nextHops.put(peer, nextHop);
        }
        return wire;
    }

    private static Address localAddress(LinkSpec spec, Interface device, @Nullable Address peer) {
        Address given = LinkSettings.address(spec, "bind");
        if (given != null && peer != null && given.kind() != peer.kind()) {
            throw new Problem("One end is IPv4 and the other IPv6", "Give two addresses of one kind");
        }
        Address.Kind kind = peer == null ? Address.Kind.IPV4 : peer.kind();
        // The address that shares most leading bits with the peer is on its subnet, and has its scope.
        Address local = given != null
                ? given
                : device.addresses().stream()
                        .filter(each -> each.kind() == kind)
                        .min(Comparator.comparing(
                                each -> peer == null
                                        ? 0L
                                        : (each.high() ^ peer.high())
                                                | (kind == Address.Kind.IPV4 ? each.low() ^ peer.low() : 0),
                                Long::compareUnsigned))
                        .orElseThrow(() -> new LinkProblem(
                                Text.printable(device.name()) + " has no "
                                        + (kind == Address.Kind.IPV4 ? "IPv4" : "IPv6") + " address",
                                "Give it one, or add ,bind=ADDRESS"));
        if (local.equals(peer)) {
            throw new Problem("The peer has this end's own address", "Add ,bind=ADDRESS to use another");
        }
        return local;
    }

    /** Has the system route one empty datagram to the peer, and notes the station to which it goes. */
    private static long nextHop(Interface device, Address peer) {
        BlockingQueue<Long> seen = new ArrayBlockingQueue<>(1);
        InetAddress host = LinkSettings.inet(peer);
        try (Pcap pcap = Pcap.forExchange(device.name(), "udp dst port " + DISCARD_PORT + " and dst host " + peer, 64);
                DatagramChannel probe = DatagramChannel.open(Datagrams.family(host))) {
            pcap.start(frame -> seen.offer(frame.bytes().number(0, 6)), problem -> {});
            if (host.isLinkLocalAddress() && host instanceof Inet6Address) {
                host = Inet6Address.getByAddress(null, host.getAddress(), NetworkInterface.getByName(device.name()));
            }
            for (int i = 0; i < PROBES; i++) {
                probe.send(ByteBuffer.allocate(0), new InetSocketAddress(host, DISCARD_PORT));
                Long station = seen.poll(PROBE_WAIT_MILLIS, TimeUnit.MILLISECONDS);
                if (station != null) {
                    return station;
                }
            }
        } catch (IOException e) {
            throw new LinkProblem(
                    "Cannot reach " + peer + ": " + FileProblems.cause(e), "Check the address and the route to it", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        throw new LinkProblem(
                peer + " cannot be reached through " + Text.printable(device.name()),
                "Check that it is up, and that the route to it uses this interface");
    }

    /** Tells switches and routers to bring a group's traffic here. */
    private void join(Address group, Address local) {
        try {
            NetworkInterface way = NetworkInterface.getByInetAddress(LinkSettings.inet(local));
            InetAddress address = LinkSettings.inet(group);
            if (way != null && address.isMulticastAddress()) {
                membership = DatagramChannel.open(Datagrams.family(address));
                membership.join(address, way);
            }
        } catch (IOException e) {
            close();
            throw new LinkProblem("Cannot join " + group + ": " + FileProblems.cause(e), "Choose another interface", e);
        }
    }

    @Override
    Bytes wrap(Address to, Bytes message) {
        return Framing.ipOnEthernet(
                mac,
                to.isMulticast() ? Framing.macOf(to) : nextHops.getOrDefault(to, 0L),
                link().local(),
                to,
                number,
                message);
    }

    @Override
    public void send(Address to, Bytes message) {
        if (to.isMulticast() || nextHops.containsKey(to)) {
            super.send(to, message);
        }
    }

    /** An answer goes back through the station that brought the question. */
    @Override
    boolean accepts(Address from, Address to, Bytes frame) {
        if (!to.isMulticast() && !to.equals(link().local())) {
            return false;
        }
        if (nextHops.size() == NEIGHBOURS) {
            nextHops.keySet().removeIf(each -> !each.equals(link().peer()));
        }
        nextHops.put(from, frame.number(6, 6));
        return true;
    }

    @Override
    public void close() {
        Resources.closeQuietly(membership);
        super.close();
    }
}

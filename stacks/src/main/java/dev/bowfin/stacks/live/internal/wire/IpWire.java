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
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Messages in IP packets that Bowfin frames itself, since Java has no raw sockets. */
final class IpWire extends FramedWire {
    private static final int DISCARD_PORT = 9;
    private static final int PROBES = 4;
    private static final long PROBE_WAIT_MILLIS = 750;

    private final int number;
    private final long mac;
    private final List<Address> own;
    private final Callers<Way> ways = new Callers<>();
    private final Defragmenter fragments = new Defragmenter();
    private @Nullable DatagramChannel membership;

    /** The station through which a peer is reached, and the address by which it knows this end. */
    private record Way(long nextHop, Address source) {}

    private IpWire(Protocol protocol, Medium medium, Setup.Link link, long mac, List<Address> own) {
        super(protocol, medium, link);
        this.number = Wires.number(protocol, Binding.Selector.IP_PROTOCOL);
        this.mac = mac;
        this.own = own;
    }

    static IpWire open(LinkSpec spec, Protocol protocol, Role role, Selector selector) {
        Address peer = LinkSettings.address(spec, "peer");
        if (peer == null && role == Role.INITIATOR) {
            throw new Problem("It names no peer", "Add ,peer=ADDRESS");
        }
        Interface device = Interface.named(spec.target());
        List<Address> own = ownAddresses(spec, device, peer);
        Address local = own.get(0);
        int header = own.stream().anyMatch(each -> each.kind() == Address.Kind.IPV6) ? 40 : 20;
        int mtu = Mtu.forSending(spec, device);
        long nextHop = peer == null || peer.isMulticast() || role == Role.RESPONDER ? -1 : nextHop(device, peer);
        String filter = "proto " + Wires.number(protocol, Binding.Selector.IP_PROTOCOL) + " and not src host " + local;
        Carrier carrier = local.kind() == Address.Kind.IPV6 ? Carrier.IPV6 : Carrier.IPV4;
        IpWire wire = new IpWire(
                protocol,
                new Adapter(device.name(), filter, selector),
                new Setup.Link(carrier, local, peer, mtu - header),
                device.mac().map(Address::low).orElse(0L),
                own);
        if (peer != null && peer.isMulticast()) {
            wire.join(peer, local);
        } else if (peer != null && nextHop >= 0) {
            wire.ways.put(peer, new Way(nextHop, local));
        }
        return wire;
    }

    /** A listener that is told no address has all of the interface's, with those of IPv4 first. */
    private static List<Address> ownAddresses(LinkSpec spec, Interface device, @Nullable Address peer) {
        Address given = LinkSettings.address(spec, "bind");
        if (given != null && peer != null && given.kind() != peer.kind()) {
            throw new Problem("One end is IPv4 and the other IPv6", "Give two addresses of one kind");
        }
        List<Address> own;
        if (given != null) {
            own = List.of(given);
        } else if (peer == null) {
            own = device.addresses().stream()
                    .sorted(Comparator.comparing(each -> each.kind() != Address.Kind.IPV4))
                    .toList();
        } else {
            own = nearest(device.addresses(), peer).stream().toList();
        }
        if (own.isEmpty()) {
            String kind = peer == null ? "IP" : peer.kind() == Address.Kind.IPV4 ? "IPv4" : "IPv6";
            throw new LinkProblem(
                    Text.printable(device.name()) + " has no " + kind + " address",
                    "Give it one, or add ,bind=ADDRESS");
        }
        if (own.get(0).equals(peer)) {
            throw new Problem("The peer has this end's own address", "Add ,bind=ADDRESS to use another");
        }
        return own;
    }

    /** The address that shares most leading bits with the peer is on its subnet, and has its scope. */
    private static Optional<Address> nearest(List<Address> addresses, Address peer) {
        return addresses.stream()
                .filter(each -> each.kind() == peer.kind())
                .min(Comparator.comparing(
                        each -> peer.kind() == Address.Kind.IPV4 ? each.low() ^ peer.low() : each.high() ^ peer.high(),
                        Long::compareUnsigned));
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
    public boolean reaches(Address.Kind kind) {
        return kind == own.get(0).kind() || kind == own.get(own.size() - 1).kind();
    }

    @Override
    Bytes wrap(Address to, Bytes message) {
        Way way = ways.get(to);
        if (way == null) {
            way = new Way(
                    to.isMulticast() ? Framing.macOf(to) : 0, nearest(own, to).orElseThrow());
        }
        return Framing.ipOnEthernet(mac, way.nextHop, way.source, to, number, message);
    }

    @Override
    public void send(Address to, Bytes message) {
        if (!to.isMulticast() && ways.get(to) == null) {
            throw new LinkProblem(
                    "Cannot send to " + to + ", since the way to it is not known",
                    "Name it with peer= when you connect, or let it send first");
        }
        super.send(to, message);
    }

    @Override
    @Nullable
    Bytes whole(Bytes frame) {
        return fragments.add(frame, System.nanoTime());
    }

    /** An answer goes back through the station that brought the question. */
    @Override
    boolean accepts(Address from, Address to, Bytes frame) {
        if (own.contains(from) || !(to.isMulticast() || own.contains(to))) {
            return false;
        }
        ways.put(
                from,
                new Way(
                        frame.number(6, 6),
                        to.isMulticast() ? nearest(own, from).orElseThrow() : to));
        return true;
    }

    @Override
    public void close() {
        Resources.closeQuietly(membership);
        super.close();
    }
}

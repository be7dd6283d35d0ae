package dev.bowfin.stacks.live.internal.wire;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Protocol;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Setup;
import dev.bowfin.stacks.live.internal.LinkProblem;
import dev.bowfin.stacks.live.internal.LinkSettings;
import dev.bowfin.stacks.live.internal.LinkSpec;
import java.net.InetSocketAddress;
import java.nio.channels.Selector;
import org.jspecify.annotations.Nullable;

/** One message a datagram. An initiator talks to one peer, and a responder answers whoever calls. */
final class UdpWire implements Wire {
    private final Protocol protocol;
    private final Datagrams socket;
    private final Setup.Link link;
    private Address lastPeer;
    private InetSocketAddress lastSocket;
    private Bytes lastMessage = new Bytes();

    static Wire open(LinkSpec spec, Protocol protocol, Role role, Selector selector) {
        InetSocketAddress named = LinkSettings.resolve(spec.target());
        InetSocketAddress bind = spec.setting("bind").map(LinkSettings::resolve).orElse(null);
        if (named.getAddress().isMulticastAddress()) {
            throw new Problem("A udp link has no multicast", "Use an eth, ethudp or ip link with peer=GROUP");
        }
        if (role == Role.RESPONDER ? bind != null : named.getPort() == 0) {
            throw new Problem(
                    bind != null ? "A listener binds the address after udp:" : "Port 0 cannot be called",
                    bind != null ? "Leave out bind=" : "Give the listener's port");
        }
        int largest = Math.min(Datagrams.LARGEST, LinkSettings.mtu(spec, Datagrams.LARGEST));
        return role == Role.RESPONDER && named.getAddress().isAnyLocalAddress() && Libc.loaded()
                ? new WildcardWire(protocol, named, largest, selector)
                : new UdpWire(protocol, role, named, bind, largest, selector);
    }

    private UdpWire(
            Protocol protocol,
            Role role,
            InetSocketAddress named,
            @Nullable InetSocketAddress bind,
            int largest,
            Selector selector) {
        this.protocol = protocol;
        this.socket = Datagrams.open(bind == null ? named : bind, selector, channel -> {
            if (role == Role.RESPONDER) {
                channel.bind(named);
            } else {
                channel.bind(bind).connect(named);
                lastSocket = (InetSocketAddress) channel.getRemoteAddress();
            }
        });
        if (lastSocket == null) {
            lastSocket = named;
        }
        lastPeer = LinkSettings.of(lastSocket);
        link = new Setup.Link(
                Carrier.UDP, LinkSettings.of(socket.local()), role == Role.INITIATOR ? lastPeer : null, largest);
    }

    @Override
    public Setup.Link link() {
        return link;
    }

    /** A listener on {@code [::]} is called over IPv4 too. */
    @Override
    public boolean reaches(Address.Kind kind) {
        return kind == link.local().kind() || (kind == Address.Kind.IPV4 && link.peer() == null);
    }

    @Override
    public Frame arrival(long time) {
        return Carrier.UDP.wrap(protocol, lastPeer, link.local(), lastMessage, time);
    }

    @Override
    public Frame frame(Address to, Bytes message, long time) {
        return Carrier.UDP.wrap(protocol, link.local(), to, message, time);
    }

    @Override
    public void send(Address to, Bytes message) {
        if (link.peer() == null && !to.equals(lastPeer)) {
            lastPeer = to;
            lastSocket = new InetSocketAddress(LinkSettings.inet(to), Math.max(0, to.port()));
        }
        if (to.equals(lastPeer)) {
            socket.send(lastSocket, message);
        }
    }

    @Override
    public boolean receive(Receiver receiver) {
        Bytes message = socket.receive();
        if (message == null) {
            return false;
        }
        if (link.peer() == null && !socket.sender().equals(lastSocket)) {
            lastSocket = socket.sender();
            lastPeer = LinkSettings.of(lastSocket);
        }
        lastMessage = message;
        deliver(receiver, lastPeer, link.local(), message);
        return true;
    }

    /** IPv6 allows 20 bytes more than the carrier does. */
    static void deliver(Receiver receiver, Address from, Address to, Bytes message) {
        if (message.length() <= Datagrams.LARGEST) {
            receiver.take(from, to, message);
        } else {
            receiver.lose(new LinkProblem(
                    "A datagram of more than " + Text.count(Datagrams.LARGEST, "byte") + " came and was not read",
                    "Make the peer's messages smaller"));
        }
    }

    @Override
    public String hint() {
        return socket.complaint().isEmpty() ? "" : lastPeer + ": " + socket.complaint();
    }

    @Override
    public long refusedFor() {
        return socket.refusedFor();
    }

    @Override
    public void close() {
        socket.close();
    }
}

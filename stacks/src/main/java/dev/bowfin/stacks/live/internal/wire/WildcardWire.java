package dev.bowfin.stacks.live.internal.wire;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.FileProblems;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Protocol;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.stacks.engine.Setup;
import dev.bowfin.stacks.live.internal.LinkProblem;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.Selector;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A listener's {@code udp} link on all of the host's addresses. It answers each peer from the one that was called. */
final class WildcardWire implements Wire {
    private final Protocol protocol;
    private final WildcardSocket socket;
    private final Setup.Link link;
    private final Callers<WildcardSocket.Way> callers = new Callers<>();
    private WildcardSocket.@Nullable Datagram last;

    WildcardWire(Protocol protocol, InetSocketAddress where, int largest, Selector selector) {
        this.protocol = protocol;
        try {
            socket = new WildcardSocket(where, selector);
        } catch (IOException e) {
            throw Datagrams.unusable(where, true, e);
        }
        link = new Setup.Link(Carrier.UDP, socket.local(), null, largest);
    }

    @Override
    public Setup.Link link() {
        return link;
    }

    @Override
    public boolean reaches(Address.Kind kind) {
        return kind == Address.Kind.IPV4 || kind == link.local().kind();
    }

    @Override
    public Frame frame(Address to, Bytes message, long time) {
        WildcardSocket.Way way = callers.get(to);
        return Carrier.UDP.wrap(protocol, way == null ? link.local() : way.called(), to, message, time);
    }

    @Override
    public Frame arrival(long time) {
        WildcardSocket.Datagram datagram = Objects.requireNonNull(last);
        return Carrier.UDP.wrap(
                protocol, datagram.way().caller(), datagram.way().called(), datagram.data(), time);
    }

    @Override
    public void send(Address to, Bytes message) {
        WildcardSocket.Way way = callers.get(to);
        if (way == null) {
            throw new LinkProblem("Cannot send to " + to + ", which has not called", "Let the peer send first");
        }
        try {
            socket.send(way, message);
        } catch (IOException e) {
            throw Datagrams.unsent(to, FileProblems.cause(e));
        }
    }

    @Override
    public boolean receive(Receiver receiver) {
        WildcardSocket.Datagram datagram = socket.receive();
        if (datagram == null) {
            return false;
        }
        last = datagram;
        callers.put(datagram.way().caller(), datagram.way());
        UdpWire.deliver(receiver, datagram.way().caller(), link.local(), datagram.data());
        return true;
    }

    @Override
    public void close() {
        socket.close();
    }
}

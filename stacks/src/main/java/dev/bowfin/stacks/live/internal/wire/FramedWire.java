package dev.bowfin.stacks.live.internal.wire;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Binding.Selector;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.packet.Protocol;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.stacks.engine.Setup;
import java.util.List;

/** A link whose messages travel in Ethernet frames, with or without IP. The dissectors find them there. */
abstract class FramedWire implements Wire {
    static final int ETHERNET_MTU = 1500;

    private final Protocol protocol;
    private final Medium medium;
    private final Setup.Link link;
    private final Packet packet = Dissection.of(Trace.of("link", List.of())).packet();
    private final Frame incoming = new Frame();

    FramedWire(Protocol protocol, Medium medium, Setup.Link link) {
        this.protocol = protocol;
        this.medium = medium;
        this.link = link;
    }

    /** The number that announces a protocol which the link is known to carry. */
    static int number(Protocol protocol, Selector selector) {
        return protocol.bindings().stream()
                .filter(binding -> binding.selector() == selector)
                .findFirst()
                .orElseThrow()
                .key();
    }

    abstract Bytes wrap(Address to, Bytes message);

    /** Whether a frame of the protocol is for this host. */
    abstract boolean accepts(Address from, Address to, Bytes frame);

    @Override
    public final Setup.Link link() {
        return link;
    }

    @Override
    public final Frame frame(Address to, Bytes message, long time) {
        return Frame.of(LinkType.ETHERNET, time, wrap(to, message));
    }

    @Override
    public void send(Address to, Bytes message) {
        medium.send(wrap(to, message));
    }

    @Override
    public final boolean receive(Receiver receiver) {
        Bytes frame = medium.receive();
        if (frame == null) {
            return false;
        }
        incoming.reset(1, 0, LinkType.ETHERNET, frame.length()).bytes().wrap(frame, 0, frame.length());
        Layer layer = packet.parse(incoming).layer(protocol);
        Layer malformed = packet.malformed();
        if (layer != null
                && (malformed == null || malformed.depth() >= layer.depth())
                && packet.source().kind() == link.local().kind()) {
            Address from = packet.source().get();
            Address to = packet.destination().get();
            if (!from.isMulticast() && !from.equals(link.local()) && accepts(from, to, frame)) {
                receiver.take(from, to.isMulticast() ? to : link.local(), layer.bytes(), frame);
            }
        }
        return true;
    }

    @Override
    public void close() {
        medium.close();
    }
}

package dev.bowfin.stacks.live.internal.wire;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.packet.Protocol;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.stacks.engine.Setup;
import dev.bowfin.stacks.live.internal.LinkProblem;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A link whose messages travel in Ethernet frames, with or without IP. The dissectors find them there. */
abstract class FramedWire implements Wire {
    private final Protocol protocol;
    private final Medium medium;
    private final Setup.Link link;
    private final Packet packet = Dissection.of(Trace.of("link", List.of())).packet();
    private final Frame incoming = new Frame();
    private Bytes last = new Bytes();

    FramedWire(Protocol protocol, Medium medium, Setup.Link link) {
        this.protocol = protocol;
        this.medium = medium;
        this.link = link;
    }

    abstract Bytes wrap(Address to, Bytes message);

    /** Whether a frame of the protocol is for this host. */
    abstract boolean accepts(Address from, Address to, Bytes frame);

    /** The frame to read: the one that came, or the one that it completes; null while parts are missing. */
    @Nullable
    Bytes whole(Bytes frame) {
        return frame;
    }

    @Override
    public final Frame arrival(long time) {
        Frame frame = new Frame().reset(1, time, LinkType.ETHERNET, last.length() + medium.cutOff());
        frame.bytes().wrap(last, 0, last.length());
        return frame;
    }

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
        last = frame;
        Bytes whole = medium.cutOff() > 0 ? null : whole(frame);
        if (whole != null) {
            read(whole, receiver);
            return true;
        }
        receiver.takePart();
        if (medium.cutOff() > 0) {
            receiver.lose(new LinkProblem(
                    "A frame came that is larger than the interface's MTU was at the start, and could not be read whole",
                    "Start again, with the same MTU at both ends"));
        }
        return true;
    }

    private void read(Bytes frame, Receiver receiver) {
        incoming.reset(1, 0, LinkType.ETHERNET, frame.length()).bytes().wrap(frame, 0, frame.length());
        Layer layer = packet.parse(incoming).layer(protocol);
        Layer malformed = packet.malformed();
        if (layer != null
                && (malformed == null || malformed.depth() >= layer.depth())
                && reaches(packet.source().kind())) {
            Address from = packet.source().get();
            Address to = packet.destination().get();
            if (!from.isMulticast() && !from.equals(link.local()) && accepts(from, to, frame)) {
                receiver.take(from, to.isMulticast() ? to : link.local(), layer.bytes());
            }
        }
    }

    @Override
    public void close() {
        medium.close();
    }
}

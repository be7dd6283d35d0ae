package dev.bowfin.stacks.analysis.internal;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.packet.Protocol;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;

/** Reads one protocol's messages again from the trace. Packets have large buffers, so they are lent out. */
final class MessageReader {
    private final Dissection dissection;
    private final Protocol protocol;
    private final Deque<Packet> spare = new ConcurrentLinkedDeque<>();
    private boolean anySnapped;

    MessageReader(Dissection dissection, Protocol protocol) {
        this.dissection = dissection;
        this.protocol = protocol;
    }

    static Problem changed(int frame) {
        return new Problem("Frame " + frame + " has changed in the file since it was analysed", "Open the trace again");
    }

    Packet borrow() {
        Packet packet = spare.poll();
        return packet != null ? packet : dissection.packet();
    }

    void giveBack(Packet packet) {
        spare.push(packet);
    }

    Layer read(Packet packet, int frame) {
        Layer layer = packet.read(frame).layer(protocol);
        if (layer == null) {
            throw changed(frame);
        }
        return layer;
    }

    void noteSnapped() {
        anySnapped = true;
    }

    /** How many of these bytes of a frame's message the trace holds. */
    int captured(int frame, int at, int length) {
        if (!anySnapped) {
            return length;
        }
        Packet packet = borrow();
        int held = read(packet, frame).bytes().length() - at;
        giveBack(packet);
        return Math.max(0, Math.min(length, held));
    }
}

package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Binding.Selector;
import dev.bowfin.dissectors.packet.Layer;
import java.util.BitSet;
import java.util.List;

/** Puts IP datagrams together. */
final class Fragments {
    private static final int MAX_DATAGRAM = 65_535;
    private static final int MAX_PIECES = 2_048;

    private Fragments() {}

    /** Hands on the whole datagram if this fragment completes one, and otherwise the fragment as data. */
    static void carry(Layer layer, Key key, int protocol, int at, int offset, boolean more) {
        int length = layer.wireLength() - at;
        if (offset + length > MAX_DATAGRAM) {
            layer.malformed("The fragment ends at byte " + (offset + length) + ", past the largest datagram");
        }
        List<Reassembly.Part> parts = List.of();
        if (length > 0 && Reassembly.isUsable(layer)) {
            Reassembly reassembly = Reassembly.of(layer);
            if (reassembly.isScanning(layer)) {
                Object scoped = List.of(key, layer.packet().scope());
                Datagram datagram = reassembly.pending(scoped, Datagram.class);
                if (datagram == null || !datagram.accepts(offset + length, more)) {
                    datagram = reassembly.begin(scoped, new Datagram());
                }
                reassembly.add(datagram, layer, at, length, offset);
                if (datagram.fill(offset, length, more)) {
                    reassembly.complete(scoped, datagram);
                }
            } else {
                parts = reassembly.parts(layer.packet().frame().number());
            }
        }
        if (parts.isEmpty()) {
            layer.carryData(at, length);
        } else {
            layer.carryAssembled(Selector.IP_PROTOCOL, protocol, overlay(parts));
        }
    }

    /** Whether an IP layer carries a fragment that it could not make whole. */
    static boolean isPart(Layer ip) {
        Layer payload = ip.payload();
        return payload != null && payload.selector() == null;
    }

    static void summarize(int offset, long id, int digits, StringBuilder out) {
        Text.hex(out.append("Fragment at ").append(offset).append(" of datagram "), id, digits)
                .append(", ");
    }

    private static Bytes overlay(List<Reassembly.Part> parts) {
        int size = 0;
        for (Reassembly.Part part : parts) {
            size = Math.max(size, part.place() + part.bytes().length());
        }
        // Going backwards lets the first copy of any byte stand.
        Bytes whole = Bytes.zeros(size);
        for (int i = parts.size() - 1; i >= 0; i--) {
            whole.put(parts.get(i).place(), parts.get(i).bytes());
        }
        return whole;
    }

    /** What the fragments of one datagram share. */
    record Key(long sourceHigh, long sourceLow, long destinationHigh, long destinationLow, long id) {}

    /** A datagram that still has holes. */
    private static final class Datagram extends Reassembly.Pending {
        private final BitSet eights = new BitSet();
        private int reach;
        private boolean ended;

        /** A fragment that disagrees about the end belongs to a later use of the number. */
        boolean accepts(int end, boolean more) {
            return parts() < MAX_PIECES && (!ended || end <= reach) && (more || end >= reach);
        }

        /** Whether the datagram is now whole. */
        boolean fill(int offset, int length, boolean more) {
            reach = Math.max(reach, offset + length);
            ended |= !more;
            eights.set(offset / 8, (offset + length + (more ? 0 : 7)) / 8);
            return ended && 8 * eights.nextClearBit(0) >= reach;
        }
    }
}

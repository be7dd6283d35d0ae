package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.packet.Binding.Selector;
import dev.bowfin.dissectors.packet.Layer;

/** One entry of an MPLS label stack. */
public final class Mpls extends CarrierProtocol {
    static final int UNICAST = 0x8847;

    private static final String NAME = "mpls";
    private static final int ENTRY = 4;

    /** A stack that goes deeper is something else on the same UDP port. */
    private static final int MAX_DEPTH = 16;

    private static final int FIRST_UNRESERVED = 16;

    private static final FieldSet ALL = new FieldSet(NAME, "MultiProtocol Label Switching", "RFC 3032 2.1");
    private static final Field LABEL =
            ALL.unsigned("mpls.label", "Label").at(0, 4).mask(0xFFFF_F000L).declare("The path or pseudowire");
    private static final Field BOTTOM =
            ALL.unsigned("mpls.bottom", "Bottom of stack").at(0, 4).mask(0x100).declare("No further label follows");
    private static final Field[] FIELDS = {
        LABEL,
        ALL.unsigned("mpls.exp", "Traffic class").at(0, 4).mask(0xE00).declare("The treatment asked of routers"),
        BOTTOM,
        ALL.unsigned("mpls.ttl", "Time to live").at(0, 4).mask(0xFF).declare("Hops left")
    };

    public Mpls() {
        super(ALL, "MPLS", etherType(UNICAST), etherType(0x8848), ipProtocol(137), udpPort(6635));
    }

    /** The label of the entry that carries a layer; negative if none does. */
    static int labelBefore(Layer layer) {
        Layer carrier = layer.carrier();
        return carrier != null && carrier.protocol() instanceof Mpls ? LABEL.readInt(carrier.bytes()) : -1;
    }

    @Override
    public void parse(Layer layer) {
        // What a pseudowire carries is told by its length.
        Fcs.trim(layer);
        Bytes bytes = layer.bytes();
        int length = layer.wireLength() - ENTRY;
        if (!bytes.has(0, ENTRY)) {
            return;
        }
        int label = LABEL.readInt(bytes);
        if (!BOTTOM.isSet(bytes)) {
            layer.carry(layer.depth() < MAX_DEPTH ? NAME : "", ENTRY, length);
        } else if (layer.isBound(Selector.MPLS_LABEL, label)) {
            layer.carryPadded(Selector.MPLS_LABEL, label, ENTRY, length);
        } else if (Datagrams.ipType(bytes, ENTRY, length) != 0) {
            layer.carryPadded(Selector.ETHER_TYPE, Datagrams.ipType(bytes, ENTRY, length), ENTRY, length);
        } else {
            layer.carry(label < FIRST_UNRESERVED ? "" : Pseudowires.kind(layer, label, ENTRY), ENTRY, length);
        }
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        addAll(out, FIELDS);
    }

    @Override
    public void summarize(Layer layer, StringBuilder out) {
        if (layer.bytes().has(0, ENTRY)) {
            appendPayloadLength(layer, out.append("Label ").append(LABEL.read(layer.bytes())));
        }
    }
}

package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.packet.Layer;

/** An IEEE 802.1Q customer tag. Tags may be stacked. */
public final class Vlan extends TypedCarrier {
    static final int HEADER = 4;

    private static final int TAGGED = 0x8100;

    private static final FieldSet ALL = new FieldSet("vlan", "802.1Q Virtual LAN", "IEEE 802.1Q 9.6");
    private static final Field[] TAG = {
        ALL.unsigned("vlan.priority", "Priority").at(0, 2).mask(0xE000).declare("The priority code point"),
        ALL.flag("vlan.dei", "DEI").at(0, 2).mask(0x1000).declare("The frame may be dropped first"),
        ALL.unsigned("vlan.id", "ID").at(0, 2).mask(0x0FFF).declare("The VLAN")
    };
    private static final Field TYPE = ALL.unsigned("vlan.etype", "Type")
            .at(2, 2)
            .hex()
            .labels(Numbers.ETHER_TYPES)
            .declare("The payload's EtherType");
    private static final Field LENGTH =
            ALL.unsigned("vlan.len", "Length").at(2, 2).declare("Bytes of LLC header and data");
    private static final Field TRAILER =
            ALL.bytes("vlan.trailer", "Padding").declare("Bytes after the payload's own end");

    public Vlan() {
        super(ALL, "VLAN", etherType(TAGGED), etherType(0x9100));
    }

    static boolean isTag(Layer layer) {
        return layer.protocol() instanceof Vlan || layer.protocol() instanceof ServiceVlan;
    }

    /** Where the bytes after a tag end: before an FCS that the file does not declare. */
    static int end(Layer tag) {
        Layer frame = tag;
        while (frame != null && isTag(frame)) {
            frame = frame.carrier();
        }
        boolean fcs = frame != null && frame.protocol() instanceof Ethernet && Ethernet.hasUndeclaredFcs(frame);
        return tag.wireLength() - (fcs ? Ethernet.FCS_SIZE : 0);
    }

    static void parseTag(Layer layer) {
        if (layer.require(HEADER, "the tag")) {
            int id = layer.bytes().u16(0) & 0x0FFF;
            // VLAN 0 gives only a priority (IEEE 802.1Q 9.6).
            if (id != 0) {
                layer.packet().within(TAGGED, id);
            }
            carryTypeOrLength(layer, layer.bytes().u16(2), HEADER, layer.wireLength());
        }
    }

    @Override
    public void parse(Layer layer) {
        parseTag(layer);
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        addAll(out, TAG);
        addTypeOrLength(layer, out, TYPE, LENGTH);
        if (out.wants(TRAILER)) {
            addPadding(layer, out, TRAILER, end(layer));
        }
    }
}

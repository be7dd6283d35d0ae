package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.packet.Layer;

/** An IEEE 802.1ad service tag, the outer tag of QinQ. */
public final class ServiceVlan extends TypedCarrier {
    private static final FieldSet ALL = new FieldSet("ieee8021ad", "802.1ad Service VLAN", "IEEE 802.1Q 9.6");
    private static final Field[] TAG = {
        ALL.unsigned("ieee8021ad.priority", "Priority")
                .at(0, 2)
                .mask(0xE000)
                .declare("The provider's priority code point"),
        ALL.unsigned("ieee8021ad.dei", "DEI").at(0, 2).mask(0x1000).declare("The provider may drop the frame first"),
        ALL.unsigned("ieee8021ad.id", "ID").at(0, 2).mask(0x0FFF).declare("The provider's VLAN")
    };
    private static final Field TYPE = ALL.unsigned("ieee8021ad.etype", "Type")
            .at(2, 2)
            .hex()
            .labels(Numbers.ETHER_TYPES)
            .declare("The payload's EtherType");
    private static final Field LENGTH =
            ALL.unsigned("ieee8021ad.len", "Length").at(2, 2).declare("Bytes of LLC header and data");
    private static final Field TRAILER =
            ALL.bytes("ieee8021ad.trailer", "Padding").declare("Bytes after the payload's own end");

    public ServiceVlan() {
        super(ALL, "802.1ad", etherType(0x88A8));
    }

    @Override
    public void parse(Layer layer) {
        Vlan.parseTag(layer);
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        addAll(out, TAG);
        addTypeOrLength(layer, out, TYPE, LENGTH);
        if (out.wants(TRAILER)) {
            addPadding(layer, out, TRAILER, Vlan.end(layer));
        }
    }
}

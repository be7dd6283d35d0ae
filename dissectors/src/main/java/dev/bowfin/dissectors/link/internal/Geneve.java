package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.packet.Binding.Selector;
import dev.bowfin.dissectors.packet.Layer;

/** Geneve. The memo is the payload's EtherType. */
public final class Geneve extends TypedCarrier {
    private static final int PORT = 6081;
    private static final int HEADER = 8;

    private static final FieldSet ALL =
            new FieldSet("geneve", "Generic Network Virtualization Encapsulation", "RFC 8926 3.4");
    private static final Field VERSION =
            ALL.unsigned("geneve.version", "Version").at(0, 1).mask(0xC0).declare("Always 0");
    private static final Field FLAGS =
            ALL.unsigned("geneve.flags", "Flags").at(1, 1).hex().declare("The flags");
    private static final Field CONTROL = ALL.flag("geneve.flags.oam", "Control packet")
            .at(1, 1)
            .mask(0x80)
            .declare("It is for the tunnel's own end");
    private static final Field[] FLAG_BITS = {
        CONTROL,
        ALL.flag("geneve.flags.critical", "Critical options")
                .at(1, 1)
                .mask(0x40)
                .declare("An option must be understood")
    };
    private static final Field TYPE = ALL.unsigned("geneve.proto_type", "Protocol type")
            .at(2, 2)
            .hex()
            .labels(Numbers.ETHER_TYPES)
            .declare("The payload's EtherType");
    private static final Field VNI = ALL.unsigned("geneve.vni", "Virtual network identifier")
            .at(4, 3)
            .hex()
            .declare("The virtual network");
    private static final Field OPTIONS = ALL.bytes("geneve.options", "Options").declare("The rest of the header");

    public Geneve() {
        super(ALL, "Geneve", udpPort(PORT));
    }

    /** Any program may use the port, so what is not Geneve is data and no fault. */
    @Override
    public void parse(Layer layer) {
        Bytes bytes = layer.bytes();
        if (!bytes.has(0, HEADER)
                || VERSION.isSet(bytes)
                || (bytes.u8(1) & 0x3F) != 0
                || bytes.u8(7) != 0
                || TYPE.read(bytes) < Numbers.FIRST_ETHER_TYPE
                || headerLength(bytes) > layer.wireLength()) {
            layer.carryData(0, layer.wireLength());
            return;
        }
        layer.memo(TYPE.read(bytes));
        layer.packet().within(PORT, VNI.read(bytes));
        layer.carry(Selector.ETHER_TYPE, TYPE.readInt(bytes), headerLength(bytes), layer.wireLength());
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        out.add(VERSION);
        addParts(out, FLAGS, FLAG_BITS);
        Numbers.add(layer, out, TYPE, Selector.ETHER_TYPE);
        out.add(VNI);
        if (layer.memo() != 0 && headerLength(layer.bytes()) > HEADER) {
            out.add(OPTIONS, HEADER, headerLength(layer.bytes()) - HEADER);
        }
    }

    private static int headerLength(Bytes bytes) {
        return HEADER + 4 * (bytes.u8(0) & 0x3F);
    }
}

package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.packet.Layer;

/** VXLAN, on its own port and on the one that Linux uses unless it is told otherwise. */
public final class Vxlan extends CarrierProtocol {
    private static final int PORT = 4789;
    private static final int LINUX_PORT = 8472;
    private static final int HEADER = 8;

    private static final FieldSet ALL = new FieldSet("vxlan", "Virtual eXtensible Local Area Network", "RFC 7348 5");
    private static final Field FLAGS =
            ALL.unsigned("vxlan.flags", "Flags").at(0, 2).hex().declare("The flags");
    private static final Field VALID =
            ALL.flag("vxlan.flag_i", "VNI is valid").at(0, 2).mask(0x0800).declare("Always set");
    private static final Field[] FLAG_BITS = {VALID};
    private static final Field POLICY =
            ALL.unsigned("vxlan.gbp", "Group policy ID").at(2, 2).declare("The sender's group, in an extension");
    private static final Field VNI =
            ALL.unsigned("vxlan.vni", "VXLAN network identifier").at(4, 3).declare("The virtual network");

    public Vxlan() {
        super(ALL, "VXLAN", udpPort(PORT), udpPort(LINUX_PORT));
    }

    /** Any program may use the port, so what is not VXLAN is data and no fault. */
    @Override
    public void parse(Layer layer) {
        Bytes bytes = layer.bytes();
        if (bytes.has(0, HEADER)
                && layer.wireLength() >= HEADER + Ethernet.HEADER
                && VALID.isSet(bytes)
                && bytes.u8(7) == 0) {
            layer.packet().within(PORT, VNI.read(bytes));
            layer.carry(Ethernet.NAME, HEADER, layer.wireLength());
        } else {
            layer.carryData(0, layer.wireLength());
        }
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        addParts(out, FLAGS, FLAG_BITS);
        out.add(POLICY);
        out.add(VNI);
    }

    @Override
    public void summarize(Layer layer, StringBuilder out) {
        appendPayloadLength(layer, out.append("No VXLAN header"));
    }
}

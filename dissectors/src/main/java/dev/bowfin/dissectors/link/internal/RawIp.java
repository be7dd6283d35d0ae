package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.trace.LinkType;

/** An IP packet of either version with no link header. */
public final class RawIp extends CarrierProtocol {
    /** Linux's IP over ATM, whose frames may or may not keep their LLC header. */
    private static final int CLASSICAL_IP = 106;

    private static final FieldSet ALL = new FieldSet("raw", "Raw packet data", "LINKTYPE_RAW");

    public RawIp() {
        super(ALL, "Raw IP", linkType(LinkType.RAW), linkType(CLASSICAL_IP));
    }

    @Override
    public void parse(Layer layer) {
        if (Llc.startsSnap(layer.bytes(), 0)) {
            layer.carry(Llc.NAME, 0, layer.wireLength());
        } else if (layer.require(1, "an IP header")) {
            layer.carry(layer.bytes().u8(0) >> 4 == 6 ? Ipv6.NAME : Ipv4.NAME, 0, layer.wireLength());
        }
    }

    @Override
    public void describe(Layer layer, FieldSink out) {}
}

package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.trace.LinkType;

/** An IP packet of either version with no link header. */
public final class RawIp extends CarrierProtocol {
    private static final FieldSet ALL = new FieldSet("raw", "Raw packet data", "LINKTYPE_RAW");

    /** Old files have their system's own number: 12 on most, 14 on OpenBSD. */
    public RawIp() {
        super(ALL, "Raw IP", linkType(LinkType.RAW), linkType(12), linkType(14));
    }

    @Override
    public void parse(Layer layer) {
        if (layer.require(1, "an IP header")) {
            layer.carry(layer.bytes().u8(0) >> 4 == 6 ? Ipv6.NAME : Ipv4.NAME, 0, layer.wireLength());
        }
    }

    @Override
    public void describe(Layer layer, FieldSink out) {}
}

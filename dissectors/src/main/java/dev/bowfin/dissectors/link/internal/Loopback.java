package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.field.Labels;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.trace.LinkType;

/** The BSD loopback header: an address family, in the byte order of whichever machine captured it. */
public final class Loopback extends CarrierProtocol {
    private static final int HEADER = 4;

    private static final FieldSet ALL = new FieldSet("null", "Null/Loopback", "LINKTYPE_NULL, LINKTYPE_LOOP");
    private static final Field FAMILY = ALL.unsigned("null.family", "Family")
            .labels(Labels.from(2, "IP").and(24, "IPv6").and(28, "IPv6").and(30, "IPv6"))
            .declare("The payload's address family");

    public Loopback() {
        super(ALL, "Loopback", linkType(LinkType.NULL), linkType(LinkType.LOOP));
    }

    @Override
    public void parse(Layer layer) {
        if (layer.require(HEADER, "the header")) {
            switch ((int) family(layer.bytes())) {
                case 2 -> layer.carry(Ipv4.NAME, HEADER, layer.wireLength());
                // Linux, Windows, NetBSD and OpenBSD, FreeBSD, macOS.
                case 10, 23, 24, 28, 30 -> layer.carry(Ipv6.NAME, HEADER, layer.wireLength());
                default -> layer.carryData(HEADER, layer.wireLength());
            }
        }
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        if (layer.bytes().has(0, HEADER)) {
            out.number(FAMILY, 0, HEADER, family(layer.bytes()));
        }
    }

    @Override
    public void summarize(Layer layer, StringBuilder out) {
        if (layer.bytes().has(0, HEADER)) {
            appendPayloadLength(layer, out.append("Address family ").append(family(layer.bytes())));
        }
    }

    private static long family(Bytes bytes) {
        return Math.min(bytes.u32(0), bytes.u32le(0));
    }
}

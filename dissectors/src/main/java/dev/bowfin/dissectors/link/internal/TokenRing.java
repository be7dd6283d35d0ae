package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.field.Labels;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.trace.LinkType;

/** IEEE 802.5 with source routing. Its fields show addresses as they are on the wire, most significant bit first. */
public final class TokenRing extends CarrierProtocol {
    static final String NAME = "tr";
    static final int HEADER = 14;
    static final int FRAME_BIT = 0x10;
    static final int LLC_FRAME = 0x40;

    private static final long ROUTED = 1L << 47;

    private static final FieldSet ALL = new FieldSet(NAME, "Token-Ring", "IEEE 802.5");
    private static final Field ACCESS =
            ALL.unsigned("tr.ac", "Access control").at(0, 1).hex().declare("Priority, token and monitor bits");
    private static final Field[] ACCESS_BITS = {
        ALL.unsigned("tr.priority", "Priority").at(0, 1).mask(0xE0).declare("The priority of the token that was taken"),
        ALL.flag("tr.frame", "Frame").at(0, 1).mask(FRAME_BIT).declare("This is a frame and not a token"),
        ALL.unsigned("tr.monitor_cnt", "Monitor count")
                .at(0, 1)
                .mask(0x08)
                .declare("Set once the frame has passed the active monitor"),
        ALL.unsigned("tr.priority_reservation", "Priority reservation")
                .at(0, 1)
                .mask(0x07)
                .declare("The priority asked for the next token")
    };
    private static final Field CONTROL =
            ALL.unsigned("tr.fc", "Frame control").at(1, 1).hex().declare("The kind of frame");
    private static final Field[] CONTROL_BITS = {
        ALL.unsigned("tr.frame_type", "Frame type")
                .at(1, 1)
                .mask(0xC0)
                .labels(Labels.from(0, "MAC", "LLC"))
                .declare("Whether the frame manages the ring or carries data"),
        ALL.unsigned("tr.frame_pcf", "Frame PCF").at(1, 1).mask(0x0F).declare("How urgent a MAC frame is")
    };
    private static final Field DESTINATION = ALL.field(FieldType.MAC, "tr.dst", "Destination")
            .at(2, 6)
            .declare("The station or group that the frame is for");
    private static final Field SOURCE = ALL.field(FieldType.MAC, "tr.src", "Source")
            .at(8, 6)
            .declare("The station that sent the frame; the top bit announces a route");
    private static final Field ADDRESS =
            ALL.field(FieldType.MAC, "tr.addr", "Address").at(0, 6).declare("The source or the destination");
    private static final Field SOURCE_ROUTED =
            ALL.flag("tr.sr", "Source routed").at(8, 1).mask(0x80).declare("A routing field follows");
    private static final Field ROUTE_BYTES =
            ALL.unsigned("tr.rif_bytes", "RIF bytes").at(14, 1).mask(0x1F).declare("The size of the routing field");
    private static final Field BROADCAST = ALL.unsigned("tr.broadcast", "Broadcast type")
            .labels(Labels.from(0, "Non-broadcast")
                    .and(0x80, "All-routes broadcast")
                    .and(0xC0, "Single-route broadcast"))
            .declare("How bridges forward the frame");
    private static final Field LARGEST = ALL.unsigned("tr.max_frame_size", "Maximum frame size")
            .labels(Labels.from(0, "516")
                    .and(0x10, "1500")
                    .and(0x20, "2052")
                    .and(0x30, "4472")
                    .and(0x40, "8144")
                    .and(0x50, "11407")
                    .and(0x60, "17800")
                    .and(0x70, "65535"))
            .declare("The code for the largest frame that the route takes");
    private static final Field DIRECTION = ALL.unsigned("tr.direction", "Direction")
            .labels(Labels.from(0, "From originating station").and(0x80, "To originating station"))
            .declare("Which way the route is read");
    private static final Field RING =
            ALL.unsigned("tr.rif.ring", "Ring").at(0, 2).mask(0xFFF0).hex().declare("A ring on the route");
    private static final Field BRIDGE =
            ALL.unsigned("tr.rif.bridge", "Bridge").at(0, 2).mask(0x000F).hex().declare("A bridge on the route");

    public TokenRing() {
        super(ALL, "Token Ring", linkType(LinkType.TOKEN_RING));
    }

    /** The size of the routing field of the frame at {@code base}; 0 if it has none or that was not captured. */
    static int routeLength(Bytes bytes, int base) {
        return ROUTE_BYTES.fits(bytes, base) && SOURCE_ROUTED.read(bytes, base) != 0
                ? (int) ROUTE_BYTES.read(bytes, base)
                : 0;
    }

    @Override
    public void parse(Layer layer) {
        if (!layer.require(HEADER, "the header")) {
            return;
        }
        Bytes bytes = layer.bytes();
        setMacs(layer, Framing.reverseBits(SOURCE.read(bytes) & ~ROUTED), Framing.reverseBits(DESTINATION.read(bytes)));
        int route = routeLength(bytes, 0);
        if (SOURCE_ROUTED.isSet(bytes)) {
            if (!layer.require(HEADER + Math.max(2, route), "the routing field")) {
                return;
            }
            if (route < 2 || route % 2 != 0) {
                layer.malformed("A routing field of " + route + " bytes is impossible");
                return;
            }
        }
        if (carriesLlc(bytes)) {
            layer.carry(Llc.NAME, HEADER + route, Fcs.endOfRingFrame(layer, 1) - HEADER - route);
        } else {
            layer.carryData(HEADER + route, layer.wireLength());
        }
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        Bytes bytes = layer.bytes();
        noteEnds(layer, out, SOURCE, DESTINATION);
        addParts(out, ACCESS, ACCESS_BITS);
        addParts(out, CONTROL, CONTROL_BITS);
        addEnd(out, DESTINATION, ADDRESS);
        addEnd(out, SOURCE, ADDRESS);
        if (SOURCE.fits(bytes, 0)) {
            // So that a filter finds a station whether or not its frames are routed.
            out.number(SOURCE, SOURCE.offset(), SOURCE.size(), SOURCE.read(bytes) & ~ROUTED);
            out.hide();
        }
        out.add(SOURCE_ROUTED);
        int route = routeLength(bytes, 0);
        if (route > 0 && bytes.has(HEADER, 2)) {
            out.add(ROUTE_BYTES);
            out.number(BROADCAST, HEADER, 1, bytes.u8(HEADER) & 0xE0);
            out.number(LARGEST, HEADER + 1, 1, bytes.u8(HEADER + 1) & 0x70);
            out.number(DIRECTION, HEADER + 1, 1, bytes.u8(HEADER + 1) & 0x80);
            for (int at = HEADER + 2; at < HEADER + route; at += 2) {
                out.add(RING, at);
                if (at + 2 < HEADER + route) {
                    out.add(BRIDGE, at);
                }
            }
        }
    }

    @Override
    public void summarize(Layer layer, StringBuilder out) {
        if (layer.bytes().has(0, HEADER) && !carriesLlc(layer.bytes())) {
            appendPayloadLength(layer, out.append("MAC frame"));
        }
    }

    private static boolean carriesLlc(Bytes bytes) {
        return (bytes.u8(1) & 0xC0) == LLC_FRAME;
    }
}

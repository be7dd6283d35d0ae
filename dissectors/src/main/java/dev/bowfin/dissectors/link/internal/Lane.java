package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Layer;
import org.jspecify.annotations.Nullable;

/** ATM LAN Emulation: a client number, then an Ethernet or Token Ring frame with no FCS. */
public final class Lane extends CarrierProtocol {
    static final String NAME = "lane";
    static final int HEADER = 2;

    /** The largest frame of an emulated 802.3 LAN that ST annex A.4.1 allows for. */
    static final int MAX_8023_FRAME = 9234;

    private static final int CONTROL_MARKER = 0xFF00;

    private static final FieldSet ALL = new FieldSet(NAME, "ATM LAN Emulation", "af-lane-0021.000 4.1");
    private static final Field CLIENT =
            ALL.unsigned("atm.le_client.client", "LE client").at(0, 2).hex().declare("The sender's LECID, or zero");
    private static final Field MARKER = ALL.unsigned("atm.le_control.marker", "Marker")
            .at(0, 2)
            .hex()
            .clause("af-lane-0021.000 4.2")
            .declare("Marks a control frame");
    private static final Field OPCODE = ALL.unsigned("atm.le_control.opcode", "Opcode")
            .at(4, 2)
            .hex()
            .clause("af-lane-0021.000 4.2")
            .declare("The kind of control frame");

    public Lane() {
        super(ALL, "LANE");
    }

    /** Whether a layer is an emulated LAN, on which an 802.3 length may be as large as this. */
    static boolean allowsLength(@Nullable Layer layer, int length) {
        return layer != null && layer.protocol() instanceof Lane && length <= MAX_8023_FRAME - HEADER - Ethernet.HEADER;
    }

    @Override
    public void parse(Layer layer) {
        if (!layer.require(HEADER, "the header")) {
            return;
        }
        if (isControl(layer)) {
            layer.carryData(HEADER, layer.wireLength());
        } else {
            layer.carry(isTokenRing(layer) ? TokenRing.NAME : Ethernet.NAME, HEADER, layer.wireLength());
        }
    }

    /** Only the circuit's set-up says which LAN it emulates, so go by which layout fits. */
    private static boolean isTokenRing(Layer layer) {
        Bytes bytes = layer.bytes();
        int end = HEADER + Ethernet.HEADER;
        if (!bytes.has(end, 1) || (bytes.u8(HEADER + 1) & 0xF8) != TokenRing.LLC_FRAME) {
            return false;
        }
        int length = bytes.u16(end - 2);
        int rest = layer.wireLength() - end;
        boolean fits8023 = length == rest
                || (rest == Framing.MIN_ETHERNET - Ethernet.HEADER && length >= Llc.SNAP_HEADER && length < rest);
        // Where both fit, an access control byte is likelier than a destination that starts 10:40.
        return (!fits8023 || bytes.u8(HEADER) == TokenRing.FRAME_BIT)
                && Llc.startsSnap(bytes, end + TokenRing.routeLength(bytes, HEADER));
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        if (isControl(layer)) {
            out.add(MARKER);
            out.add(OPCODE);
        } else {
            out.add(CLIENT);
        }
    }

    @Override
    public void summarize(Layer layer, StringBuilder out) {
        if (isControl(layer) && OPCODE.fits(layer.bytes(), 0)) {
            Text.hex(out.append("Control frame, opcode "), OPCODE.read(layer.bytes()), 4);
        }
    }

    private static boolean isControl(Layer layer) {
        return layer.bytes().has(0, HEADER) && layer.bytes().u16(0) == CONTROL_MARKER;
    }
}

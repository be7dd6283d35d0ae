package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.field.Labels;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Binding.Selector;
import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.packet.Protocol;
import dev.bowfin.dissectors.trace.LinkType;

/**
 * A frame on an ATM virtual circuit. It starts with four bytes: SunATM's flags, VPI and VCI or, inside an ERF
 * record, a cell header without its HEC. The memo holds what either says in SunATM's layout.
 */
public final class Atm extends CarrierProtocol {
    static final String NAME = "atm";
    static final int HEADER = 4;
    static final int FROM_DTE = 0x80;

    // SunATM's traffic types.
    static final int RAW = 0;
    static final int LANE = 1;
    static final int LLC = 2;
    static final int SIGNALLING = 6;

    static final int SIGNALLING_VCI = 5;

    private static final Labels TRAFFIC_TYPES =
            Labels.from(0, "Raw", "LANE", "LLC", "MARS", "IFMP", "ILMI", "Signalling");

    private static final FieldSet ALL = new FieldSet(NAME, "Asynchronous Transfer Mode", "I.361 2.2");
    private static final Field CHANNEL = ALL.unsigned("atm.channel", "Channel")
            .labels(Labels.from(0, "DTE to DCE", "DCE to DTE"))
            .declare("The direction");
    private static final Field TRAFFIC = ALL.unsigned("atm.sunatm_type", "Traffic type")
            .at(0, 1)
            .mask(0x0F)
            .labels(TRAFFIC_TYPES)
            .clause("LINKTYPE_SUNATM")
            .declare("What the capturing driver took the circuit to carry");
    private static final Field VPI = ALL.unsigned("atm.vpi", "VPI").declare("The virtual path");
    private static final Field VCI = ALL.unsigned("atm.vci", "VCI").declare("The virtual channel");

    public Atm() {
        super(ALL, "ATM", linkType(LinkType.SUNATM));
    }

    @Override
    public void parse(Layer layer) {
        if (!layer.require(HEADER, "the header")) {
            return;
        }
        Bytes bytes = layer.bytes();
        int port = Erf.port(layer.carrier());
        long header = port < 0
                ? bytes.u32(0)
                : ((port & 1) == 0 ? (long) FROM_DTE << 24 : 0) | (bytes.u32(0) >> 4 & 0xFFFFFF);
        layer.memo(header);
        int link = port < 0 ? layer.packet().frame().interfaceId() : port / 2;
        setSides(layer, Address.Kind.CIRCUIT, link, header & 0xFFFFFF, side(header));
        int length = layer.wireLength() - HEADER;
        boolean picked = layer.packet().dissection().decodeAs().protocol(Selector.ATM_VCI, vci(header)) instanceof Aal5;
        if (picked || port >= 0 || (!layer.snapped() && Aal5.isWholeFrame(bytes, HEADER, length))) {
            layer.carry(Aal5.NAME, HEADER, length);
        } else {
            if (layer.snapped() && length % Aal5.CELL == 0) {
                // The trailer may have been left in, and then cut off.
                layer.slack(Aal5.MAX_OVERHEAD);
            }
            handOver(layer, header, HEADER, length);
        }
    }

    /** Hands on what a circuit carries, given its SunATM header. */
    static void handOver(Layer layer, long header, int at, int length) {
        int vci = vci(header);
        int type = (int) (header >> 24) & 0xF;
        DecodeAs rules = layer.packet().dissection().decodeAs();
        if (rules.isChosen(Selector.ATM_VCI, vci) && !(rules.protocol(Selector.ATM_VCI, vci) instanceof Aal5)) {
            layer.carry(Selector.ATM_VCI, vci, at, length);
        } else if (type == SIGNALLING || (type == RAW && (header & 0xFFFFFF) == SIGNALLING_VCI)) {
            carrySignalling(layer, rules, at, length);
        } else if (type == LANE) {
            layer.carry(Lane.NAME, at, length);
        } else if (type == LLC || (type == RAW && Llc.startsSnap(layer.bytes(), at))) {
            layer.carry(Llc.NAME, at, length);
        } else {
            layer.carryData(at, length);
        }
    }

    private static void carrySignalling(Layer layer, DecodeAs rules, int at, int length) {
        if (!(rules.protocol(Selector.ATM_VCI, SIGNALLING_VCI) instanceof Aal5)) {
            layer.carry(Selector.ATM_VCI, SIGNALLING_VCI, at, length);
            return;
        }
        // The user has said only that the trailers are there, so the usual protocol lies inside.
        Protocol usual = DecodeAs.standard().protocol(Selector.ATM_VCI, SIGNALLING_VCI);
        layer.carry(usual == null ? "" : usual.name(), at, length);
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        if (!layer.bytes().has(0, HEADER)) {
            return;
        }
        long header = layer.memo();
        if (out.labelled()) {
            out.note(", Circuit: " + vpi(header) + "/" + vci(header));
        }
        if (Erf.port(layer.carrier()) < 0) {
            out.number(CHANNEL, 0, 1, side(header));
            out.add(TRAFFIC);
            out.number(VPI, 1, 1, vpi(header));
            out.number(VCI, 2, 2, vci(header));
        } else {
            out.generated(CHANNEL, side(header));
            out.number(VPI, 0, 2, vpi(header));
            out.number(VCI, 1, 3, vci(header));
        }
    }

    @Override
    public void summarize(Layer layer, StringBuilder out) {
        if (layer.bytes().has(0, HEADER)) {
            long header = layer.memo();
            out.append("Circuit ").append(vpi(header)).append('/').append(vci(header));
            int type = (int) (header >> 24) & 0xF;
            if (type != RAW) {
                Numbers.appendName(TRAFFIC_TYPES, type, out);
            }
            appendPayloadLength(layer, out);
        }
    }

    private static int side(long header) {
        return (header >> 24 & FROM_DTE) != 0 ? 0 : 1;
    }

    private static int vpi(long header) {
        return (int) (header >> 16) & 0xFF;
    }

    private static int vci(long header) {
        return (int) header & 0xFFFF;
    }
}

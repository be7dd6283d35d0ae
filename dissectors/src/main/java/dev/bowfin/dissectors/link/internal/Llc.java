package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.field.Labels;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Binding.Selector;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.trace.LinkType;

/** IEEE 802.2 LLC with SNAP, which is also the LLC encapsulation of RFC 1483. */
public final class Llc extends CarrierProtocol {
    static final String NAME = "llc";

    /** Both SAPs and the control field of a SNAP frame. */
    static final int SNAP = 0xAAAA03;

    static final int SNAP_HEADER = 8;

    private static final int BRIDGE_TUNNEL = 0x0000F8;
    private static final int DEC = 0x08002B;
    private static final int IEEE_802_1 = 0x0080C2;
    private static final int IP_SAP = 0x06;

    private static final FieldSet ALL = new FieldSet(NAME, "Logical-Link Control", "IEEE 802.2 3.2");
    private static final Field DSAP = ALL.unsigned("llc.dsap", "DSAP")
            .at(0, 1)
            .hex()
            .labels(Numbers.SAPS)
            .declare("The destination service access point");
    private static final Field[] DSAP_BITS = {
        ALL.flag("llc.dsap.ig", "IG bit").at(0, 1).mask(1).declare("The DSAP is a group")
    };
    private static final Field SSAP = ALL.unsigned("llc.ssap", "SSAP")
            .at(1, 1)
            .hex()
            .labels(Numbers.SAPS)
            .declare("The source service access point");
    private static final Field[] SSAP_BITS = {
        ALL.flag("llc.ssap.cr", "CR bit").at(1, 1).mask(1).declare("The frame is a response")
    };
    private static final Field CONTROL = ALL.unsigned("llc.control", "Control field")
            .at(2, 2)
            .littleEndian()
            .hex()
            .clause("IEEE 802.2 5.2")
            .declare("The kind of frame, and its sequence numbers if it has any");
    private static final Field OUI = ALL.unsigned("llc.oui", "Organization code")
            .at(3, 3)
            .labels(Labels.from(0, "Encapsulated Ethernet")
                    .and(BRIDGE_TUNNEL, "Bridge tunnel")
                    .and(DEC, "DEC")
                    .and(IEEE_802_1, "IEEE 802.1"))
            .clause("RFC 1042")
            .declare("Who assigned the number that follows");
    private static final Field TYPE = ALL.unsigned("llc.type", "Type")
            .at(6, 2)
            .hex()
            .labels(Numbers.ETHER_TYPES)
            .clause("RFC 1042")
            .declare("The payload's EtherType");
    private static final Field PID = ALL.unsigned("llc.pid", "Protocol ID")
            .at(6, 2)
            .hex()
            .clause("RFC 1042")
            .declare("The organization's number for the payload");

    public Llc() {
        super(ALL, "LLC", linkType(LinkType.ATM_RFC1483));
    }

    static boolean startsSnap(Bytes bytes, int at) {
        return bytes.has(at, 3) && bytes.u24(at) == SNAP;
    }

    @Override
    public void parse(Layer layer) {
        Bytes bytes = layer.bytes();
        if (!layer.require(3, "the header")) {
            return;
        }
        if (bytes.u24(0) != SNAP) {
            int header = unnumbered(bytes) ? 3 : 4;
            if (bytes.u8(0) == IP_SAP && bytes.u8(2) == (SNAP & 0xFF)) {
                layer.carry(Selector.ETHER_TYPE, Numbers.IPV4, header, layer.wireLength());
            } else if (layer.require(header, "the header")) {
                layer.carryData(header, layer.wireLength());
            }
        } else if (layer.require(SNAP_HEADER, "the SNAP header")) {
            if (hasEtherType(bytes)) {
                layer.carry(Selector.ETHER_TYPE, bytes.u16(6), SNAP_HEADER, layer.wireLength());
            } else if (bytes.u24(3) == IEEE_802_1) {
                carryBridged(layer, bytes.u16(6));
            } else {
                layer.carryData(SNAP_HEADER, layer.wireLength());
            }
        }
    }

    /** RFC 1483 4.2: padding aligns the LAN frame's data, and the lower three PIDs keep its FCS. */
    private static void carryBridged(Layer layer, int pid) {
        int end = layer.wireLength() - (pid <= 4 ? 4 : 0);
        switch (pid) {
            case 1, 7 -> layer.carry(Ethernet.NAME, 10, end - 10);
            case 3, 9 -> layer.carry(TokenRing.NAME, 10, end - 10);
            case 4, 10 -> layer.carry(Fddi.NAME, 11, end - 11);
            default -> layer.carryData(SNAP_HEADER, layer.wireLength());
        }
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        Bytes bytes = layer.bytes();
        addParts(out, DSAP, DSAP_BITS);
        addParts(out, SSAP, SSAP_BITS);
        if (bytes.has(2, 1) && unnumbered(bytes)) {
            out.number(CONTROL, 2, 1, bytes.u8(2));
        } else {
            out.add(CONTROL);
        }
        if (startsSnap(bytes, 0)) {
            out.add(OUI);
            if (hasEtherType(bytes)) {
                Numbers.add(layer, out, TYPE, Selector.ETHER_TYPE);
            } else {
                out.add(PID);
            }
        }
    }

    @Override
    public String label(Layer layer) {
        Bytes bytes = layer.bytes();
        if (hasEtherType(bytes)) {
            return Numbers.etherTypeLabel(bytes.u16(6));
        }
        return bytes.has(0, 1) && bytes.u8(0) != 0 ? Numbers.name(Numbers.SAPS, bytes.u8(0), label()) : label();
    }

    @Override
    public void summarize(Layer layer, StringBuilder out) {
        Bytes bytes = layer.bytes();
        if (hasEtherType(bytes)) {
            Numbers.summarizeEtherType(layer, bytes.u16(6), out);
        } else if (startsSnap(bytes, 0) && bytes.has(0, SNAP_HEADER)) {
            Text.hex(out.append("OUI "), bytes.u24(3), 6);
            appendPayloadLength(layer, Text.hex(out.append(", PID "), bytes.u16(6), 4));
        } else if (bytes.has(0, 2)) {
            Numbers.appendName(Numbers.SAPS, bytes.u8(0), Text.hex(out.append("DSAP "), bytes.u8(0), 2));
            appendPayloadLength(layer, Text.hex(out.append(", SSAP "), bytes.u8(1), 2));
        }
    }

    private static boolean unnumbered(Bytes bytes) {
        return (bytes.u8(2) & 3) == 3;
    }

    private static boolean hasEtherType(Bytes bytes) {
        if (!bytes.has(0, SNAP_HEADER) || bytes.u24(0) != SNAP) {
            return false;
        }
        int oui = bytes.u24(3);
        return oui == 0 || oui == BRIDGE_TUNNEL || oui == DEC;
    }
}

package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.field.Labels;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.trace.LinkType;

/** FDDI. Addresses are on the wire most significant bit first, and are shown in canonical order. */
public final class Fddi extends CarrierProtocol {
    static final String NAME = "fddi";
    static final int LLC_FRAME = 0x50;

    private static final int LONG_ADDRESSES = 0x40;

    private static final FieldSet ALL = new FieldSet(NAME, "Fiber Distributed Data Interface", "ANSI X3.139");
    private static final Field CONTROL =
            ALL.unsigned("fddi.fc", "Frame control").at(0, 1).hex().declare("The kind of frame");
    private static final Field CLASS = ALL.unsigned("fddi.fc.clf", "Class, length and format")
            .at(0, 1)
            .mask(0xF0)
            .hex()
            .labels(Labels.NONE
                    .and(1, "Async LLC, short addresses")
                    .and(4, "SMT")
                    .and(5, "Async LLC")
                    .and(9, "Sync LLC, short addresses")
                    .and(12, "MAC")
                    .and(13, "Sync LLC"))
            .declare("Synchronous or not, the size of the addresses, and what the frame carries");
    private static final Field PRIORITY = ALL.unsigned("fddi.fc.prio", "Priority")
            .at(0, 1)
            .mask(0x07)
            .declare("The priority of an asynchronous LLC frame");
    private static final Field DESTINATION =
            ALL.field(FieldType.MAC, "fddi.dst", "Destination").declare("The station or group that the frame is for");
    private static final Field SOURCE =
            ALL.field(FieldType.MAC, "fddi.src", "Source").declare("The station that sent the frame");
    private static final Field ADDRESS =
            ALL.field(FieldType.MAC, "fddi.addr", "Address").declare("The source or the destination");

    public Fddi() {
        super(ALL, "FDDI", linkType(LinkType.FDDI));
    }

    /** The memo is the size of an address. */
    @Override
    public void parse(Layer layer) {
        if (!layer.require(1, "the header")) {
            return;
        }
        Bytes bytes = layer.bytes();
        int size = (bytes.u8(0) & LONG_ADDRESSES) != 0 ? 6 : 2;
        if (!layer.require(1 + 2 * size, "the header")) {
            return;
        }
        layer.memo(size);
        setMacs(layer, address(layer, 1 + size), address(layer, 1));
        if (carriesLlc(bytes)) {
            layer.carry(Llc.NAME, 1 + 2 * size, Fcs.endOfRingFrame(layer, 0) - 1 - 2 * size);
        } else {
            layer.carryData(1 + 2 * size, layer.wireLength());
        }
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        out.add(CONTROL);
        out.open();
        out.add(CLASS);
        if (layer.memo() != 0 && (layer.bytes().u8(0) & 0xF0) == LLC_FRAME) {
            out.add(PRIORITY);
        }
        out.close();
        if (layer.memo() != 0) {
            addAddress(layer, out, DESTINATION, 1);
            addAddress(layer, out, SOURCE, 1 + (int) layer.memo());
        }
    }

    @Override
    public void summarize(Layer layer, StringBuilder out) {
        if (layer.memo() != 0) {
            Text.hex(out.append("Frame control "), layer.bytes().u8(0), 2);
            Numbers.appendName(CLASS.labels(), CLASS.readInt(layer.bytes()), out);
            appendPayloadLength(layer, out);
        }
    }

    private static void addAddress(Layer layer, FieldSink out, Field field, int at) {
        out.number(field, at, (int) layer.memo(), address(layer, at));
        out.number(ADDRESS, at, (int) layer.memo(), address(layer, at));
        out.hide();
    }

    /** A short address fills the first two bytes, which keeps its group bit in place. */
    private static long address(Layer layer, int at) {
        int size = (int) layer.memo();
        return Framing.reverseBits(layer.bytes().number(at, size) << (8 * (6 - size)));
    }

    private static boolean carriesLlc(Bytes bytes) {
        return (bytes.u8(0) & 0x30) == 0x10;
    }
}

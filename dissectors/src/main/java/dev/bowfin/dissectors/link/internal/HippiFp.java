package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.field.Labels;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Layer;

/** The framing protocol of 800 Mbit/s HIPPI. */
public final class HippiFp extends CarrierProtocol {
    static final String NAME = "hippi_fp";
    static final int HEADER = 8;

    /** The upper layer whose D2 area starts with a HIPPI-6400 MAC header. */
    static final int HIPPI_6400 = 0x0C;

    /** What an ST connection calls it (ST 5.2.6). */
    static final int ETHER_TYPE = 0x8180;

    private static final int HIPPI_LE = 0x04;
    private static final int LE_HEADER = 24;
    private static final long UNKNOWN_SIZE = 0xFFFFFFFFL;

    private static final FieldSet ALL = new FieldSet(NAME, "HIPPI Framing Protocol", "ST A.2");
    private static final Field ULP = ALL.unsigned("hippi_fp.ulp_id", "ULP-id")
            .at(0, 1)
            .hex()
            .labels(Labels.from(HIPPI_LE, "HIPPI-LE").and(HIPPI_6400, "HIPPI-6400"))
            .declare("The upper-layer protocol");
    private static final Field P =
            ALL.flag("hippi_fp.p", "P").at(1, 1).mask(0x80).declare("A D1 data set is present");
    private static final Field B =
            ALL.flag("hippi_fp.b", "B").at(1, 1).mask(0x40).declare("The D2 area starts on a burst boundary");
    private static final Field D1_SIZE = ALL.unsigned("hippi_fp.d1_area_size", "D1_Area_Size")
            .at(2, 2)
            .mask(0x07F8)
            .declare("The size of the D1 area, in units of 8 bytes");
    private static final Field D2_OFFSET = ALL.unsigned("hippi_fp.d2_offset", "D2_Offset")
            .at(2, 2)
            .mask(0x0007)
            .unit("bytes")
            .declare("Where the data starts in the D2 area");
    private static final Field D2_SIZE = ALL.unsigned("hippi_fp.d2_size", "D2_Size")
            .at(4, 4)
            .unit("bytes")
            .declare("The size of the data; all ones if it is not known");
    private static final Field D1 =
            ALL.bytes("hippi_fp.d1", "D1 area").declare("The upper layer's control information");
    private static final Field FILL = ALL.bytes("hippi_fp.fill", "Fill").declare("Bytes after the data");
    private static final Field[] HEADER_FIELDS = {ULP, P, B, D1_SIZE, D2_OFFSET, D2_SIZE};

    public HippiFp() {
        super(ALL, "HIPPI-FP", etherType(ETHER_TYPE));
    }

    /** Whether these bytes are one packet, with no more fill than rounds it up to 8 bytes. */
    static boolean fills(Bytes bytes, int at, int length) {
        if (!bytes.has(at, HEADER)) {
            return false;
        }
        long fill = length - HEADER - 8 * D1_SIZE.read(bytes, at) - D2_OFFSET.read(bytes, at) - D2_SIZE.read(bytes, at);
        return fill >= 0 && fill < 8 && bytes.u8(at) != 0;
    }

    @Override
    public void parse(Layer layer) {
        if (!layer.require(HEADER, "the header")) {
            return;
        }
        Bytes bytes = layer.bytes();
        int d1 = 8 * D1_SIZE.readInt(bytes);
        int at = HEADER + d1 + D2_OFFSET.readInt(bytes);
        long size = D2_SIZE.read(bytes);
        layer.require(size == UNKNOWN_SIZE ? at : at + size, "its D1 and D2 areas");
        int length = (int) Math.min(size, layer.wireLength());
        if (bytes.u8(0) == HIPPI_6400) {
            layer.carry(Hippi6400.NAME, at, length);
        } else if (bytes.u8(0) == HIPPI_LE && d1 == LE_HEADER && bytes.has(HEADER, LE_HEADER)) {
            // RFC 2067 puts the IEEE addresses at the ends of the second and third words of the D1 area.
            setMacs(layer, bytes.number(HEADER + 18, 6), bytes.number(HEADER + 10, 6));
            layer.carry(Llc.NAME, at, length);
        } else {
            layer.carryData(at, length);
        }
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        addAll(out, HEADER_FIELDS);
        if (layer.bytes().has(0, HEADER) && D1_SIZE.isSet(layer.bytes())) {
            out.add(D1, HEADER, 8 * D1_SIZE.readInt(layer.bytes()));
        }
        addPadding(layer, out, FILL, layer.wireLength());
    }

    @Override
    public void summarize(Layer layer, StringBuilder out) {
        if (layer.bytes().has(0, HEADER)) {
            appendPayloadLength(
                    layer, Text.hex(out.append("ULP-id "), layer.bytes().u8(0), 2));
        }
    }
}

package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.field.Labels;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Layer;
import org.jspecify.annotations.Nullable;

/** An AAL5 frame with its padding and trailer. The memo is 1 if the trailer was found. */
public final class Aal5 extends CarrierProtocol {
    static final String NAME = "aal5";
    static final int CELL = 48;
    static final int TRAILER = 8;

    /** The trailer and the longest padding. */
    static final int MAX_OVERHEAD = TRAILER + CELL - 1;

    private static final FieldSet ALL = new FieldSet(NAME, "ATM Adaptation Layer 5", "I.363.5 9.2.1.2");
    private static final Field CELLS = ALL.unsigned("atm.cells", "Cells").declare("How many cells the frame fills");
    private static final Field PADDING = ALL.bytes("atm.padding", "Padding").declare("Fills the last cell");
    private static final Field[] TRAILER_FIELDS = {
        ALL.unsigned("atm.hf_atm.aal5t_uu", "CPCS-UU").at(-8, 1).hex().declare("A byte passed from user to user"),
        ALL.unsigned("atm.hf_atm.aal5t_cpi", "CPI").at(-7, 1).hex().declare("The common part indicator, which is zero"),
        ALL.unsigned("atm.aal5t_len", "Length").at(-6, 2).declare("Bytes of payload; zero aborts the frame"),
        ALL.unsigned("atm.aal5t_crc", "CRC").at(-4, 4).hex().declare("The CRC-32 of all that comes before it")
    };
    private static final Field STATUS = ALL.unsigned("atm.aal5t_crc.status", "CRC status")
            .labels(Labels.CHECKSUM)
            .declare("Whether the CRC is right");

    public Aal5() {
        super(ALL, "AAL5");
    }

    /** Whether captured bytes end in a trailer whose length and CRC both fit them. */
    static boolean isWholeFrame(Bytes bytes, int at, int length) {
        return length >= CELL
                && length % CELL == 0
                && fills(bytes.u16(at + length - 6), length)
                && crcIsGood(bytes, at, length);
    }

    /** How many bytes of cells the trailer at the end of these says that its frame fills. */
    static int sizeClaimed(Bytes cells) {
        return (cells.u16(cells.length() - 6) + MAX_OVERHEAD) / CELL * CELL;
    }

    @Override
    public void parse(Layer layer) {
        Bytes bytes = layer.bytes();
        int size = layer.wireLength();
        if (size == 0 || size % CELL != 0) {
            layer.malformed(size + " bytes are not a whole number of cells");
            layer.carryData(0, size);
        } else if (layer.snapped()) {
            // Unless the cut spared the trailer's length, nothing says where the padding starts.
            int length = bytes.has(size - 6, 2) ? bytes.u16(size - 6) : 0;
            boolean known = length != 0 && fills(length, size);
            layer.slack(known ? 0 : MAX_OVERHEAD);
            handOver(layer, known ? length : size);
        } else {
            layer.memo(1);
            int length = bytes.u16(size - 6);
            if (length != 0 && fills(length, size)) {
                handOver(layer, length);
            } else {
                if (length != 0) {
                    layer.malformed("The trailer says " + length + " bytes, which does not fit "
                            + Text.count(size / CELL, "cell"));
                }
                layer.carryData(0, size - TRAILER);
            }
        }
    }

    private static void handOver(Layer layer, int length) {
        Layer carrier = layer.carrier();
        String named = ExportedPdu.innerName(carrier);
        if (carrier != null && carrier.protocol() instanceof Atm) {
            Atm.handOver(layer, carrier.memo(), 0, length);
        } else if (named != null) {
            layer.carry(named, 0, length);
        } else if (Llc.startsSnap(layer.bytes(), 0)) {
            layer.carry(Llc.NAME, 0, length);
        } else {
            // With no circuit to go by, the rule for the signalling channel says what the frames hold.
            Atm.handOver(layer, Atm.SIGNALLING_VCI, 0, length);
        }
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        if (layer.memo() != 0) {
            out.generated(CELLS, layer.wireLength() / CELL);
            addPadding(layer, out, PADDING, layer.wireLength() - TRAILER);
            addAll(out, TRAILER_FIELDS);
            if (out.wants(STATUS)) {
                out.generated(STATUS, corruption(layer) == null ? 1 : 0);
            }
        }
    }

    @Override
    public void summarize(Layer layer, StringBuilder out) {
        if (layer.memo() != 0 && layer.bytes().u16(layer.wireLength() - 6) == 0) {
            out.append("Aborted by the sender");
        } else {
            appendPayloadLength(layer, out.append(Text.count(layer.wireLength() / CELL, "cell")));
        }
    }

    @Override
    public @Nullable String corruption(Layer layer) {
        return layer.memo() == 0 || crcIsGood(layer.bytes(), 0, layer.wireLength()) ? null : "The AAL5 CRC is wrong";
    }

    private static boolean fills(int payload, int size) {
        int padding = size - TRAILER - payload;
        return padding >= 0 && padding < CELL;
    }

    private static boolean crcIsGood(Bytes bytes, int at, int length) {
        return Crc.aal5(bytes, at, length - 4) == bytes.u32(at + length - 4);
    }
}

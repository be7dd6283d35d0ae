package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Layer;

/** ATM cells with nothing around them, with or without their HECs. Only Decode As announces them. */
public final class BareCells extends CarrierProtocol implements CellCarrier {
    private static final FieldSet ALL = new FieldSet("atm_cells", "ATM cells", "I.361 2.2");

    public BareCells() {
        super(ALL, "ATM");
    }

    /** The memo holds the channel, taken before the circuit replaces the addresses. */
    @Override
    public void parse(Layer layer) {
        Address from = layer.packet().source().get();
        Address to = layer.packet().destination().get();
        if (from.kind() == Address.Kind.SIDE) {
            layer.memo(2 * from.high() + from.port());
        } else if (from.kind() == Address.Kind.NONE) {
            layer.memo(-1);
        } else {
            layer.packet().within(Cells.SIZE, (long) from.hashCode() + to.hashCode());
            layer.memo(side(from, to));
        }
        if (layer.wireLength() % cellSize(layer) == 0) {
            layer.carry(Atm.NAME, 0, layer.wireLength());
        } else {
            layer.malformed(layer.wireLength() + " bytes are not a whole number of cells");
        }
    }

    @Override
    public void describe(Layer layer, FieldSink out) {}

    @Override
    public int cellSize(Layer layer) {
        return layer.wireLength() % (Cells.SIZE + 1) == 0 ? Cells.SIZE + 1 : Cells.SIZE;
    }

    @Override
    public int channel(Layer layer) {
        return (int) layer.memo();
    }
}

package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.packet.Layer;

/** A carrier whose ATM payload starts with a cell header. Each method takes the carrier's own layer. */
interface CellCarrier {
    /** The size of each cell; 0 if a whole AAL5 frame follows one header. */
    int cellSize(Layer layer);

    /** Twice the number of the link, plus 1 in the direction from the DCE; negative if nothing says. */
    int channel(Layer layer);

    /** How many AAL5 frames end among the cells. */
    default int endings(Layer layer) {
        Layer cells = layer.payload();
        int size = cellSize(layer);
        int endings = 0;
        for (int at = 0;
                cells != null
                        && cells.protocol() instanceof Atm
                        && size != 0
                        && cells.bytes().has(at, size);
                at += size) {
            endings += Cells.isLast(cells.bytes(), at) ? 1 : 0;
        }
        return endings;
    }

    /** The bits of {@link Cells#circuit} that count. At the user's interface the first four are flow control. */
    default long circuitMask() {
        return 0xFF_FFFF;
    }
}

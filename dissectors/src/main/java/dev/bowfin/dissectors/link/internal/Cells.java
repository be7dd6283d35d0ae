package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Layer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Puts AAL5 frames together from a layer that is a run of cells (I.361 2.2, I.363.5 9.1). */
final class Cells {
    /** A cell without its HEC, as capture cards and pseudowires give it. */
    static final int SIZE = Atm.HEADER + Aal5.CELL;

    private static final int MAX_CELLS = (65_535 + Aal5.MAX_OVERHEAD) / Aal5.CELL;
    private static final int NOT_USER_DATA = 0x8;
    private static final int LAST = 0x2;

    private record Circuit(Address from, long scope, long path) {}

    private Cells() {}

    /** VPI times 65,536 plus VCI. The VPI has the twelve bits of the network interface. */
    static long circuit(Bytes cells, int at) {
        return cells.u32(at) >> 4;
    }

    /** Whether a cell is the last of an AAL5 frame. */
    static boolean isLast(Bytes cells, int at) {
        return isUserData(cells, at) && (cells.u8(at + 3) & LAST) != 0;
    }

    /** Idle and management cells are no part of any frame. VCIs 3 and 4 manage the path (I.610 7.1). */
    static boolean isUserData(Bytes cells, int at) {
        long vci = circuit(cells, at) & 0xFFFF;
        return (cells.u8(at + 3) & NOT_USER_DATA) == 0 && vci != 0 && vci != 3 && vci != 4;
    }

    /**
     * The first AAL5 frame that ends in this layer; null if none does, or cells of it are missing.
     *
     * @param expected whether the circuit is known to carry AAL5, so that a wrong CRC means damage
     */
    static @Nullable Bytes frame(Layer layer, int size, Predicate<Layer> expected) {
        if (!Reassembly.isUsable(layer)) {
            return null;
        }
        Reassembly reassembly = Reassembly.of(layer);
        if (reassembly.isScanning(layer)) {
            for (int at = 0; layer.bytes().has(at, size); at += size) {
                meet(reassembly, layer, at, size);
            }
            return null;
        }
        List<Reassembly.Part> cells = reassembly.parts(layer.packet().frame().number());
        if (cells.isEmpty()) {
            return null;
        }
        Bytes all = Reassembly.join(cells);
        Bytes sound = soundEnd(all);
        sound = sound != null ? sound : soundEnd(Reassembly.join(withoutCopies(cells)));
        return sound == null && Aal5.sizeClaimed(all) == all.length() && expected.test(layer) ? all : sound;
    }

    private static void meet(Reassembly reassembly, Layer layer, int at, int size) {
        Bytes bytes = layer.bytes();
        if (isUserData(bytes, at)) {
            Address from = layer.packet().source().get();
            Circuit key = new Circuit(
                    new Address(from.kind(), from.high(), 0, from.port()),
                    layer.packet().scope(),
                    circuit(bytes, at));
            Reassembly.Pending frame = reassembly.pending(key, Reassembly.Pending.class);
            if (frame == null || frame.parts() == 2 * MAX_CELLS) {
                frame = reassembly.begin(key, new Reassembly.Pending());
            }
            reassembly.add(frame, layer, at + size - Aal5.CELL, Aal5.CELL, 0);
            if (isLast(bytes, at)) {
                reassembly.complete(key, frame);
            }
        }
    }

    /** As many of the last cells as the trailer claims, if the CRC agrees. Any before them lack their own last cell. */
    private static @Nullable Bytes soundEnd(Bytes cells) {
        int size = Aal5.sizeClaimed(cells);
        int start = cells.length() - size;
        return start >= 0 && Aal5.isWholeFrame(cells, start, size) ? cells.slice(start, size) : null;
    }

    /** A capture that holds each cell twice has them in pairs. */
    private static List<Reassembly.Part> withoutCopies(List<Reassembly.Part> cells) {
        List<Reassembly.Part> kept = new ArrayList<>();
        boolean single = false;
        for (Reassembly.Part cell : cells) {
            single = !single || !cell.bytes().sameAs(kept.get(kept.size() - 1).bytes());
            if (single) {
                kept.add(cell);
            }
        }
        return kept;
    }
}

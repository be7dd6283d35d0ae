package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Binding.Selector;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.FrameReader;
import dev.bowfin.dissectors.trace.Trace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Puts IP datagrams together. Which fragments belong together is settled by one scan of the trace in frame order,
 * which goes only as far as someone has asked; so the answer is the same whichever frame a thread visits first. It
 * keeps five numbers for each fragment, and the bytes stay in the file.
 */
final class Fragments {
    static final int MAX_DATAGRAM = 65_535;
    static final int MAX_PIECES = 2_048;
    static final int MAX_PENDING = 4_096;
    static final int MAX_FRAMES_APART = 100_000;
    static final long MAX_NANOS_APART = 30_000_000_000L;

    // The columns of a row of the table.
    private static final int FRAME = 0;
    private static final int POSITION = 1;
    private static final int OFFSET_AND_LENGTH = 2;
    private static final int PREVIOUS_ROW = 3;
    private static final int COMPLETED_IN = 4;
    private static final int COLUMNS = 5;

    private final Trace trace;
    private final Packet scanner;
    private final FrameReader reader;
    private final Map<Key, Pending> pending = new LinkedHashMap<>();
    private int[] table = new int[64 * COLUMNS];
    private int rows;
    private int scanned;

    private Fragments(Dissection dissection) {
        trace = dissection.trace();
        scanner = dissection.packet();
        reader = trace.reader();
    }

    static Fragments of(Layer layer) {
        return layer.packet().dissection().shared(Fragments.class, Fragments::new);
    }

    /** Hands on the whole datagram if this fragment completes one, and otherwise the fragment as data. */
    static void carry(Layer layer, Key key, int protocol, int at, int offset, boolean more) {
        int length = layer.wireLength() - at;
        if (offset + length > MAX_DATAGRAM) {
            layer.malformed("The fragment ends at byte " + (offset + length) + ", past the largest datagram");
        }
        Bytes whole = null;
        if (length > 0 && layer.fault() == null && !layer.snapped() && !isAssembled(layer)) {
            Fragments fragments = of(layer);
            Frame frame = layer.packet().frame();
            if (layer.packet() == fragments.scanner) {
                fragments.meet(
                        frame, key, layer.bytes().offset() - frame.bytes().offset() + at, offset, length, more);
            } else {
                whole = fragments.assemble(frame.number());
            }
        }
        if (whole == null) {
            layer.carryData(at, length);
        } else {
            layer.carryAssembled(Selector.IP_PROTOCOL, protocol, whole);
        }
    }

    /** Whether an IP layer carries a fragment that it could not make whole. */
    static boolean isPart(Layer ip) {
        Layer payload = ip.payload();
        return payload != null && payload.selector() == null;
    }

    static boolean isAssembled(Layer layer) {
        return layer.bytes().array() != layer.packet().frame().bytes().array();
    }

    static void summarize(int offset, long id, int digits, StringBuilder out) {
        Text.hex(out.append("Fragment at ").append(offset).append(" of datagram "), id, digits)
                .append(", ");
    }

    /** The frame that completes the datagram of which this frame holds a part; 0 if none does. */
    synchronized int completedIn(int frame) {
        int row = row(frame);
        // A file's frames are worth waiting for; those of a live capture may never come.
        while (row >= 0
                && cell(row, COMPLETED_IN) == 0
                && scanned - frame < MAX_FRAMES_APART
                && (scanned < trace.count() || (trace.progress() >= 0 && trace.await(scanned + 1)))) {
            scanner.read(++scanned);
        }
        return row < 0 ? 0 : cell(row, COMPLETED_IN);
    }

    /** The frames of the datagram that this frame completes, in the order of their data. */
    synchronized int[] frames(int frame) {
        List<Integer> chain = new ArrayList<>();
        for (int row = row(frame); row >= 0; row = cell(row, PREVIOUS_ROW)) {
            chain.add(row);
        }
        chain.sort(Comparator.comparingInt(this::offset).thenComparingInt(row -> row));
        return chain.stream().mapToInt(row -> cell(row, FRAME)).toArray();
    }

    private synchronized @Nullable Bytes assemble(int frame) {
        int last = row(frame);
        if (last < 0 || cell(last, COMPLETED_IN) != frame) {
            return null;
        }
        int size = 0;
        for (int row = last; row >= 0; row = cell(row, PREVIOUS_ROW)) {
            size = Math.max(size, offset(row) + length(row));
        }
        // Going backwards lets the first copy of any byte stand.
        Bytes whole = Bytes.zeros(size);
        for (int row = last; row >= 0; row = cell(row, PREVIOUS_ROW)) {
            Bytes bytes = reader.read(cell(row, FRAME)).bytes();
            if (!bytes.has(cell(row, POSITION), length(row))) {
                return null;
            }
            whole.put(offset(row), bytes.slice(cell(row, POSITION), length(row)));
        }
        return whole;
    }

    /** Scans as far as a frame, and finds its row; negative if it has none. */
    private int row(int frame) {
        while (scanned < Math.min(frame, trace.count())) {
            scanner.read(++scanned);
        }
        int low = 0;
        int high = rows;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (cell(middle, FRAME) < frame) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low < rows && cell(low, FRAME) == frame ? low : -1;
    }

    private void meet(Frame frame, Key key, int position, int offset, int length, boolean more) {
        Pending datagram = pending.get(key);
        if (datagram == null || !datagram.accepts(frame, offset + length, more)) {
            pending.remove(key);
            if (pending.size() == MAX_PENDING) {
                pending.remove(pending.keySet().iterator().next());
            }
            datagram = new Pending(frame);
            pending.put(key, datagram);
        }
        if (rows * COLUMNS == table.length) {
            table = Arrays.copyOf(table, (rows + rows / 2) * COLUMNS);
        }
        table[rows * COLUMNS + FRAME] = frame.number();
        table[rows * COLUMNS + POSITION] = position;
        table[rows * COLUMNS + OFFSET_AND_LENGTH] = offset << 16 | length;
        table[rows * COLUMNS + PREVIOUS_ROW] = datagram.lastRow;
        if (datagram.add(rows++, offset, length, more)) {
            pending.remove(key);
            for (int row = datagram.lastRow; row >= 0; row = cell(row, PREVIOUS_ROW)) {
                table[row * COLUMNS + COMPLETED_IN] = frame.number();
            }
        }
    }

    private int cell(int row, int column) {
        return table[row * COLUMNS + column];
    }

    private int offset(int row) {
        return cell(row, OFFSET_AND_LENGTH) >>> 16;
    }

    private int length(int row) {
        return cell(row, OFFSET_AND_LENGTH) & 0xFFFF;
    }

    /** What the fragments of one datagram share. */
    record Key(long sourceHigh, long sourceLow, long destinationHigh, long destinationLow, long id) {}

    /** A datagram that still has holes. */
    private static final class Pending {
        private final int firstFrame;
        private final long firstTime;
        private final BitSet eights = new BitSet();
        private int lastRow = -1;
        private int pieces;
        private int reach;
        private boolean ended;

        Pending(Frame first) {
            firstFrame = first.number();
            firstTime = first.time();
        }

        /** A fragment that comes too late, or disagrees about the end, belongs to a later use of the number. */
        boolean accepts(Frame frame, int end, boolean more) {
            return pieces < MAX_PIECES
                    && frame.number() - firstFrame <= MAX_FRAMES_APART
                    && frame.time() - firstTime <= MAX_NANOS_APART
                    && (!ended || end <= reach)
                    && (more || end >= reach);
        }

        /** Whether the datagram is now whole. */
        boolean add(int row, int offset, int length, boolean more) {
            lastRow = row;
            pieces++;
            reach = Math.max(reach, offset + length);
            ended |= !more;
            eights.set(offset / 8, (offset + length + (more ? 0 : 7)) / 8);
            return ended && 8 * eights.nextClearBit(0) >= reach;
        }
    }
}

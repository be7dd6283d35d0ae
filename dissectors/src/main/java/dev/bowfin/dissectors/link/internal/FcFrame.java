package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.field.Labels;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.trace.LinkType;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A Fibre Channel frame. A Sequence of LAN traffic (ST A.5) is dissected at the frame that completes it. */
public final class FcFrame extends CarrierProtocol {
    private static final int HEADER = 24;
    private static final int WORD = 4;
    private static final int DEVICE_DATA = 0;
    private static final int LLC = 0x04;
    private static final int LLC_SNAP = 0x05;

    // The bits of DF_CTL.
    private static final int SECURITY_HEADER = 0x40;
    private static final int NETWORK_HEADER = 0x20;
    private static final int ASSOCIATION_HEADER = 0x10;
    private static final int DEVICE_HEADER = 0x03;

    /** The top of the MAC address that stands for a port's 24-bit one (FC-BB-5 7.6). */
    private static final long PORT_MAC = 0x0EFC_0000_0000L;

    private static final FieldSet ALL = new FieldSet("fc", "Fibre Channel", "ANSI X3.230 18");
    private static final Field CONTROL =
            ALL.unsigned("fc.r_ctl", "R_CTL").at(0, 1).hex().declare("The kind of frame");
    private static final Field DESTINATION =
            ALL.text("fc.d_id", "D_ID").at(1, 3).declare("The receiving port");
    private static final Field SOURCE = ALL.text("fc.s_id", "S_ID").at(5, 3).declare("The sending port");
    private static final Field PORT = ALL.text("fc.id", "Port").at(1, 3).declare("The sending or the receiving port");
    private static final Field TYPE = ALL.unsigned("fc.type", "Type")
            .at(8, 1)
            .hex()
            .labels(Labels.from(0, "Basic link service", "Extended link service")
                    .and(LLC, "LLC")
                    .and(LLC_SNAP, "LLC/SNAP")
                    .and(0x08, "FCP"))
            .declare("The payload's protocol");
    private static final Field FLAGS =
            ALL.unsigned("fc.f_ctl", "F_CTL").at(9, 3).hex().declare("The frame's flags");
    private static final Field LAST = ALL.flag("fc.fctl.seq_last", "End_Sequence")
            .at(9, 3)
            .mask(0x08_0000)
            .declare("The last frame of its Sequence");
    private static final Field COUNT =
            ALL.unsigned("fc.seq_cnt", "SEQ_CNT").at(14, 2).declare("Counts the frames");
    private static final Field[] FIELDS = {
        TYPE,
        FLAGS,
        LAST,
        ALL.unsigned("fc.seq_id", "SEQ_ID").at(12, 1).hex().declare("What the frames of one Sequence share"),
        ALL.unsigned("fc.df_ctl", "DF_CTL").at(13, 1).hex().declare("Which optional headers follow"),
        COUNT,
        ALL.unsigned("fc.ox_id", "OX_ID").at(16, 2).hex().declare("The originator's number for the Exchange"),
        ALL.unsigned("fc.rx_id", "RX_ID").at(18, 2).hex().declare("The responder's number for the Exchange")
    };
    private static final FragmentFields FRAGMENTS = new FragmentFields(ALL, "fc.reassembled_in");

    private record Key(long ports, long exchange, long scope) {}

    public FcFrame() {
        super(ALL, "FC", linkType(LinkType.FC_2), linkType(LinkType.FC_2_WITH_DELIMITERS));
    }

    /** The memo is 1 for a frame of a longer Sequence of LAN traffic, 2 if its CRC is wrong, and otherwise 0. */
    @Override
    public void parse(Layer layer) {
        int base = base(layer);
        if (!layer.require(base + HEADER, "the header")) {
            return;
        }
        Bytes bytes = layer.bytes();
        setMacs(layer, PORT_MAC | bytes.u24(base + 5), PORT_MAC | bytes.u24(base + 1));
        int options = bytes.u8(base + 13);
        int network = base + HEADER + ((options & SECURITY_HEADER) != 0 ? 16 : 0);
        int at = network
                + ((options & NETWORK_HEADER) != 0 ? FibreChannel.HEADER : 0)
                + ((options & ASSOCIATION_HEADER) != 0 ? 32 : 0)
                + ((options & DEVICE_HEADER) != 0 ? 8 << (options & DEVICE_HEADER) : 0);
        int length = end(layer, base) - (bytes.u8(base + 11) & 3) - at;
        long type = TYPE.read(bytes, base);
        if (layer.memo() != 0
                || bytes.u8(base) >> 4 != DEVICE_DATA
                || (type != LLC && type != LLC_SNAP)
                || length < 0) {
            layer.carryData(base + HEADER, layer.wireLength());
            return;
        }
        boolean named = (options & NETWORK_HEADER) != 0;
        boolean first = named || (COUNT.read(bytes, base) == 0 && Llc.startsSnap(bytes, at));
        if (first && LAST.read(bytes, base) != 0) {
            if (named && bytes.has(network, FibreChannel.HEADER)) {
                setMacs(layer, bytes.number(network + 10, 6), bytes.number(network + 2, 6));
            }
            layer.carry(Llc.NAME, at, length);
            return;
        }
        layer.memo(1);
        Bytes whole = Reassembly.isUsable(layer) ? assemble(layer, first, named ? network : -1, at, length) : null;
        if (whole == null) {
            layer.carryData(at, length);
        } else {
            layer.carryAssembled(Llc.startsSnap(whole, 0) ? Llc.NAME : FibreChannel.NAME, whole);
        }
    }

    /** Where the data field ends. Only the link type with delimiters says whether a CRC follows. */
    private static int end(Layer layer, int base) {
        int end = layer.wireLength() - base;
        boolean checked = layer.bytes().has(0, end) && end >= base + HEADER + WORD;
        boolean good = checked && Ethernet.fcsIsGood(layer.bytes(), base, end - base);
        boolean declared = base != 0 || layer.packet().frame().fcsLength() == WORD;
        if (declared && checked && !good) {
            layer.memo(2);
        }
        return good || declared ? end - WORD : end;
    }

    private static @Nullable Bytes assemble(Layer layer, boolean first, int network, int at, int length) {
        Reassembly reassembly = Reassembly.of(layer);
        if (!reassembly.isScanning(layer)) {
            List<Reassembly.Part> parts =
                    new ArrayList<>(reassembly.parts(layer.packet().frame().number()));
            parts.sort(Comparator.comparingInt(Reassembly.Part::place));
            return parts.isEmpty() ? null : Reassembly.join(parts);
        }
        Bytes bytes = layer.bytes();
        int base = base(layer);
        Key key = new Key(
                (long) bytes.u24(base + 1) << 24 | bytes.u24(base + 5),
                bytes.u16(base + 16) << 8 | bytes.u8(base + 12),
                layer.packet().scope());
        int count = (int) COUNT.read(bytes, base);
        // Frames from before the first could be what is left of an earlier Sequence with the same number.
        Sequence sequence =
                first ? reassembly.begin(key, new Sequence(count)) : reassembly.pending(key, Sequence.class);
        if (sequence == null || sequence.isLatest(count)) {
            return null;
        }
        if (!sequence.take(count, length, LAST.read(bytes, base) != 0)) {
            reassembly.forget(key);
            return null;
        }
        if (network >= 0) {
            reassembly.add(sequence, layer, network, FibreChannel.HEADER, -1);
        }
        reassembly.add(sequence, layer, at, length, sequence.place(count));
        if (sequence.isWhole()) {
            reassembly.complete(key, sequence);
        }
        return null;
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        int base = base(layer);
        out.add(CONTROL, base);
        for (Field end : List.of(DESTINATION, SOURCE)) {
            if ((out.wants(end) || out.wants(PORT)) && end.fits(layer.bytes(), base)) {
                int at = base + end.offset();
                String port = HexFormat.ofDelimiter(".")
                        .formatHex(layer.bytes().slice(at, end.size()).toArray());
                out.text(end, at, end.size(), port);
                out.text(PORT, at, end.size(), port);
                out.hide();
            }
        }
        for (Field field : FIELDS) {
            out.add(field, base);
        }
        if (layer.memo() == 1) {
            FRAGMENTS.describe(layer, out);
        }
    }

    @Override
    public void summarize(Layer layer, StringBuilder out) {
        int base = base(layer);
        if (layer.bytes().has(base, HEADER)) {
            int type = (int) TYPE.read(layer.bytes(), base);
            Numbers.appendName(TYPE.labels(), type, Text.hex(out.append("Type "), type, 2));
            appendPayloadLength(layer, out.append(", SEQ_CNT ").append(COUNT.read(layer.bytes(), base)));
        }
    }

    @Override
    public @Nullable String corruption(Layer layer) {
        return layer.memo() == 2 ? "The Fibre Channel CRC is wrong" : null;
    }

    /** The size of each delimiter, and so where the header starts. */
    private static int base(Layer layer) {
        return layer.depth() == 0 && layer.packet().frame().linkType() == LinkType.FC_2_WITH_DELIMITERS ? WORD : 0;
    }

    /** A Sequence that lacks frames. A fabric may deliver them out of order. */
    private static final class Sequence extends Reassembly.Pending {
        /** The largest STU (ST A.5), and room for its headers. */
        private static final int MAX_BYTES = (1 << 23) + 1024;

        private final BitSet places = new BitSet();
        private final int firstCount;
        private int latest = -1;
        private int frames = -1;
        private int bytes;

        Sequence(int firstCount) {
            this.firstCount = firstCount;
        }

        int place(int count) {
            return (count - firstCount) & 0xFFFF;
        }

        /** Whether the frame is a second sighting of the one before. */
        boolean isLatest(int count) {
            return count == latest;
        }

        /** False if the frame cannot belong to it. */
        boolean take(int count, int length, boolean last) {
            int place = place(count);
            boolean fits = !places.get(place) && length <= MAX_BYTES - bytes && !(last && frames >= 0);
            places.set(place);
            latest = count;
            bytes += length;
            frames = last ? place + 1 : frames;
            return fits && (frames < 0 || places.length() == frames);
        }

        boolean isWhole() {
            return places.nextClearBit(0) == frames;
        }
    }
}

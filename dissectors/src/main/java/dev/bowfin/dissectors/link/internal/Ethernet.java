package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.field.FixedFields;
import dev.bowfin.dissectors.field.Labels;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.packet.Recogniser;
import dev.bowfin.dissectors.trace.LinkType;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Ethernet II and IEEE 802.3. */
public final class Ethernet extends TypedCarrier {
    static final String NAME = "eth";
    static final int HEADER = 14;
    static final int FCS_SIZE = 4;

    /** The EtherType by which a tunnel announces a whole frame. */
    static final int BRIDGED = 0x6558;

    private static final FieldSet ALL = new FieldSet(NAME, "Ethernet", "IEEE 802.3 3.1.1");
    private static final Field DESTINATION = ALL.field(FieldType.MAC, "eth.dst", "Destination")
            .at(0, 6)
            .declare("The station or group that the frame is for");
    private static final Field SOURCE =
            ALL.field(FieldType.MAC, "eth.src", "Source").at(6, 6).declare("The station that sent the frame");
    private static final Field ADDRESS =
            ALL.field(FieldType.MAC, "eth.addr", "Address").at(0, 6).declare("The source or the destination");
    private static final Field[] DESTINATION_BITS = {
        ALL.flag("eth.dst.lg", "LG bit").at(0, 1).mask(2).declare("The destination is locally administered"),
        ALL.flag("eth.dst.ig", "IG bit").at(0, 1).mask(1).declare("The destination is a group")
    };
    private static final Field[] SOURCE_BITS = {
        ALL.flag("eth.src.lg", "LG bit").at(6, 1).mask(2).declare("The source is locally administered"),
        ALL.flag("eth.src.ig", "IG bit").at(6, 1).mask(1).declare("The source is a group, which it should never be")
    };
    private static final Field LOCAL =
            ALL.flag("eth.lg", "LG bit").at(0, 1).mask(2).declare("Either address is locally administered");
    private static final Field GROUP =
            ALL.flag("eth.ig", "IG bit").at(0, 1).mask(1).declare("Either address is a group");
    private static final Field TYPE = ALL.unsigned("eth.type", "Type")
            .at(12, 2)
            .hex()
            .labels(Numbers.ETHER_TYPES)
            .declare("The payload's EtherType");
    private static final Field LENGTH =
            ALL.unsigned("eth.len", "Length").at(12, 2).declare("Bytes of LLC header and data");
    private static final Field PADDING =
            ALL.bytes("eth.padding", "Padding").declare("Bytes after the payload's own end");
    private static final Field FCS = ALL.unsigned("eth.fcs", "Frame check sequence")
            .at(-4, 4)
            .hex()
            .clause("IEEE 802.3 3.2.9")
            .declare("The CRC-32 of the frame");
    private static final Field FCS_STATUS = ALL.unsigned("eth.fcs.status", "FCS status")
            .labels(Labels.CHECKSUM)
            .declare("Whether the frame check sequence is right");

    private static final FixedFields FIXED =
            FixedFields.of(List.of(DESTINATION, ADDRESS, SOURCE, ADDRESS.at(SOURCE.offset())));

    public Ethernet() {
        super(ALL, "Ethernet", linkType(LinkType.ETHERNET), etherType(BRIDGED));
    }

    @Override
    public Optional<Recogniser> recogniser() {
        return Optional.of(new EthernetRecogniser());
    }

    @Override
    public void parse(Layer layer) {
        int end = end(layer);
        if (!layer.require(HEADER, "the header")) {
            return;
        }
        Bytes bytes = layer.bytes();
        setMacs(layer, bytes.u64(4) & 0xFFFF_FFFF_FFFFL, bytes.u64(0) >>> 16);
        int value = bytes.u16(12);
        int spare = end - HEADER - value;
        if (spare >= 0 && spare <= layer.slack() && Lane.allowsLength(layer.carrier(), value)) {
            layer.slack(0);
            carryLlc(layer, HEADER, value);
        } else {
            carryTypeOrLength(layer, value, HEADER, end);
        }
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        if (out.satisfiedBy(FIXED, 0)) {
            return;
        }
        noteEnds(layer, out, SOURCE, DESTINATION);
        addAddress(out, DESTINATION, DESTINATION_BITS);
        addAddress(out, SOURCE, SOURCE_BITS);
        addTypeOrLength(layer, out, TYPE, LENGTH);
        boolean found = (out.wants(PADDING) || out.wants(FCS) || out.wants(FCS_STATUS)) && hasUndeclaredFcs(layer);
        addPadding(layer, out, PADDING, end(layer) - (found ? FCS_SIZE : 0));
        if (found || hasFcs(layer)) {
            out.add(FCS);
            if (out.wants(FCS_STATUS)) {
                out.generated(FCS_STATUS, fcsIsGood(layer.bytes()) ? 1 : 0);
            }
        }
    }

    @Override
    public @Nullable String corruption(Layer layer) {
        boolean wrong = hasFcs(layer) ? !fcsIsGood(layer.bytes()) : Fcs.isWrong(layer);
        return wrong ? "The Ethernet frame check sequence is wrong" : null;
    }

    static boolean hasUndeclaredFcs(Layer layer) {
        return !hasFcs(layer) && Fcs.follows(layer);
    }

    private static void addAddress(FieldSink out, Field address, Field[] bits) {
        addParts(out, address, bits);
        out.add(ADDRESS, address.offset());
        out.hide();
        out.add(LOCAL, address.offset());
        out.hide();
        out.add(GROUP, address.offset());
        out.hide();
    }

    private static boolean hasFcs(Layer layer) {
        return !layer.snapped() && end(layer) < layer.wireLength();
    }

    /** Where payload and padding end. */
    private static int end(Layer layer) {
        Layer carrier = layer.carrier();
        boolean fcs = carrier == null ? layer.packet().frame().fcsLength() == FCS_SIZE : Erf.keptFcs(carrier);
        return layer.wireLength() - (fcs && layer.wireLength() >= HEADER + FCS_SIZE ? FCS_SIZE : 0);
    }

    private static boolean fcsIsGood(Bytes frame) {
        return fcsIsGood(frame, 0, frame.length());
    }

    static boolean fcsIsGood(Bytes bytes, int at, int length) {
        return Crc.ethernet(bytes, at, length - FCS_SIZE) == bytes.u32le(at + length - FCS_SIZE);
    }
}

package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.field.Labels;
import dev.bowfin.dissectors.packet.Layer;
import org.jspecify.annotations.Nullable;

/** A mirror port's frames in GRE. Type I has no header of its own. The memo is the type. */
public final class Erspan extends CarrierProtocol {
    private static final int TYPES_I_AND_II = 0x88BE;
    private static final int TYPE_III = 0x22EB;
    private static final int PLATFORM_HEADER = 8;
    private static final int ETHERNET_FRAME = 0;
    private static final int IP_PACKET = 2;

    /** The longest that a frame may have been before the mirror cut it. */
    private static final int JUMBO = 9216;

    private static final FieldSet ALL =
            new FieldSet("erspan", "Encapsulated Remote Switch Packet Analysis", "draft-foschiano-erspan-03 4");
    private static final Field VERSION = ALL.unsigned("erspan.version", "Version")
            .at(0, 2)
            .mask(0xF000)
            .labels(Labels.from(1, "Type II", "Type III"))
            .declare("The header's layout");
    private static final Field VLAN =
            ALL.unsigned("erspan.vlan", "VLAN").at(0, 2).mask(0x0FFF).declare("The VLAN that the frame was on");
    private static final Field TRUNCATED = ALL.unsigned("erspan.truncated", "Truncated")
            .at(2, 2)
            .mask(0x0400)
            .declare("The mirror cut the frame short");
    private static final Field SESSION =
            ALL.unsigned("erspan.spanid", "Session").at(2, 2).mask(0x03FF).declare("The mirror session");
    private static final Field[] COMMON = {
        VERSION,
        VLAN,
        ALL.unsigned("erspan.cos", "COS").at(2, 2).mask(0xE000).declare("The frame's class of service"),
        TRUNCATED,
        SESSION
    };
    private static final Field[] OF_TYPE_II = {
        ALL.unsigned("erspan.encap", "Encapsulation")
                .at(2, 2)
                .mask(0x1800)
                .labels(Labels.from(0, "No tag", "ISL", "802.1Q", "Tag kept"))
                .declare("How the frame was tagged"),
        ALL.unsigned("erspan.index", "Index").at(4, 4).mask(0xF_FFFF).declare("The mirrored port")
    };
    private static final Field DAMAGE = ALL.unsigned("erspan.bso", "Bad, short or oversized")
            .at(2, 2)
            .mask(0x1800)
            .labels(Labels.from(0, "Good", "Short", "Oversized", "Bad"))
            .declare("What the switch found wrong with the frame");
    private static final Field CONTENT = ALL.unsigned("erspan.ft", "Frame type")
            .at(10, 2)
            .mask(0x7C00)
            .labels(Labels.from(ETHERNET_FRAME, "Ethernet").and(IP_PACKET, "IP"))
            .declare("What was mirrored");
    private static final Field EXTENDED =
            ALL.unsigned("erspan.o", "Optional subheader").at(10, 2).mask(1).declare("Eight more bytes follow");
    private static final Field[] OF_TYPE_III = {
        DAMAGE,
        ALL.unsigned("erspan.timestamp", "Timestamp")
                .at(4, 4)
                .declare("When the switch saw the frame, in its own units"),
        ALL.unsigned("erspan.sgt", "Security group tag").at(8, 2).declare("The frame's security group"),
        CONTENT,
        ALL.unsigned("erspan.hw", "Hardware ID").at(10, 2).mask(0x03F0).declare("The engine that mirrored it"),
        ALL.flag("erspan.direction", "Direction").at(10, 2).mask(0x0008).declare("It was leaving the switch"),
        ALL.unsigned("erspan.gra", "Timestamp granularity")
                .at(10, 2)
                .mask(0x0006)
                .declare("The timestamp's unit"),
        EXTENDED
    };

    public Erspan() {
        super(ALL, "ERSPAN", etherType(TYPES_I_AND_II), etherType(TYPE_III));
    }

    @Override
    public void parse(Layer layer) {
        Layer carrier = layer.carrier();
        if (carrier != null && carrier.memo() == TYPES_I_AND_II && !Gre.isNumbered(carrier)) {
            layer.memo(1);
            layer.carry(Ethernet.NAME, 0, layer.wireLength());
            return;
        }
        Bytes bytes = layer.bytes();
        if (!layer.require(8, "the header")) {
            return;
        }
        int type = VERSION.readInt(bytes) + 1;
        if (type != 2 && type != 3) {
            layer.carryData(0, layer.wireLength());
        } else if (type == 2) {
            carryMirrored(layer, type, Ethernet.NAME, 8);
        } else if (layer.require(12, "the header")) {
            int content = CONTENT.readInt(bytes);
            String name = content == ETHERNET_FRAME ? Ethernet.NAME : content == IP_PACKET ? "raw" : "";
            carryMirrored(layer, type, name, EXTENDED.isSet(bytes) ? 12 + PLATFORM_HEADER : 12);
        }
    }

    private static void carryMirrored(Layer layer, int type, String protocol, int at) {
        Bytes bytes = layer.bytes();
        layer.memo(type);
        // The VLAN keeps networks apart here too, since the switch may have taken the frame's tag off.
        layer.packet().within(TYPES_I_AND_II, SESSION.read(bytes) << 12 | VLAN.read(bytes));
        if (TRUNCATED.isSet(bytes)) {
            layer.cutShort(JUMBO);
        }
        layer.carry(protocol, at, layer.wireLength());
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        if (layer.memo() == 0) {
            out.add(VERSION);
        } else if (layer.memo() != 1) {
            addAll(out, COMMON);
            addAll(out, layer.memo() == 2 ? OF_TYPE_II : OF_TYPE_III);
        }
    }

    @Override
    public void summarize(Layer layer, StringBuilder out) {
        appendPayloadLength(layer, out.append("No Ethernet frame"));
    }

    @Override
    public @Nullable String corruption(Layer layer) {
        return layer.memo() == 3 && DAMAGE.read(layer.bytes()) == 3
                ? "The mirroring switch found the frame damaged"
                : null;
    }
}

package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.field.Labels;
import dev.bowfin.dissectors.internal.InternetChecksum;
import dev.bowfin.dissectors.packet.Binding.Selector;
import dev.bowfin.dissectors.packet.Layer;
import org.jspecify.annotations.Nullable;

/** Generic Routing Encapsulation, in IP or in UDP (RFC 8086). The memo is the payload's EtherType. */
public final class Gre extends TypedCarrier {
    private static final int NUMBER = 47;
    private static final int PORT = 4754;
    private static final int WORD = 4;

    /** NVGRE's lowest virtual subnet, with its flow id (RFC 7637 3.4). */
    private static final long FIRST_NVGRE_KEY = 0x10_0000;

    private static final FieldSet ALL = new FieldSet("gre", "Generic Routing Encapsulation", "RFC 2890 2");
    private static final Field FLAGS = ALL.unsigned("gre.flags_and_version", "Flags and version")
            .at(0, 2)
            .hex()
            .declare("Which optional fields follow");
    private static final Field CHECKED = present("checksum", "Checksum", 0x8000);
    private static final Field ROUTED = present("routing", "Routing", 0x4000);
    private static final Field KEYED = present("key", "Key", 0x2000);
    private static final Field NUMBERED = present("sequence_number", "Sequence number", 0x1000);
    private static final Field VERSION =
            ALL.unsigned("gre.flags.version", "Version").at(0, 2).mask(0x0007).declare("0, or 1 for PPTP");
    private static final Field[] FLAG_BITS = {CHECKED, ROUTED, KEYED, NUMBERED, VERSION};
    private static final Field TYPE = ALL.unsigned("gre.proto", "Protocol type")
            .at(2, 2)
            .hex()
            .labels(Numbers.ETHER_TYPES)
            .declare("The payload's EtherType");
    private static final Field CHECKSUM = ALL.unsigned("gre.checksum", "Checksum")
            .at(4, 2)
            .hex()
            .declare("The Internet checksum of header and payload");
    private static final Field STATUS = ALL.unsigned("gre.checksum.status", "Checksum status")
            .labels(Labels.CHECKSUM)
            .declare("Whether the checksum is right");
    private static final Field KEY =
            ALL.unsigned("gre.key", "Key").at(0, 4).hex().declare("Tells tunnels apart");
    private static final Field SEQUENCE =
            ALL.unsigned("gre.sequence_number", "Sequence number").at(0, 4).declare("Counts the tunnel's packets");

    public Gre() {
        super(ALL, "GRE", ipProtocol(NUMBER), udpPort(PORT));
    }

    static boolean isNumbered(@Nullable Layer layer) {
        return layer != null && layer.protocol() instanceof Gre && NUMBERED.isSet(layer.bytes());
    }

    @Override
    public void parse(Layer layer) {
        Bytes bytes = layer.bytes();
        // PPTP and source routes are left as data, and so is whatever else uses the UDP port.
        if (!bytes.has(0, WORD) || (bytes.u16(0) & 0x4FFF) != 0 || headerLength(bytes) > layer.wireLength()) {
            layer.carryData(0, layer.wireLength());
            return;
        }
        int type = TYPE.readInt(bytes);
        layer.memo(type);
        if (KEYED.isSet(bytes) && KEY.fits(bytes, keyAt(bytes))) {
            long key = KEY.read(bytes, keyAt(bytes));
            // NVGRE's last byte differs from flow to flow.
            boolean nvgre = type == Ethernet.BRIDGED && FLAGS.read(bytes) == KEYED.mask() && key >= FIRST_NVGRE_KEY;
            layer.packet().within(NUMBER, nvgre ? key & ~0xFF : key);
        }
        layer.carry(Selector.ETHER_TYPE, type, headerLength(bytes), layer.wireLength());
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        Bytes bytes = layer.bytes();
        addParts(out, FLAGS, FLAG_BITS);
        Numbers.add(layer, out, TYPE, Selector.ETHER_TYPE);
        if (layer.memo() == 0) {
            return;
        }
        if (CHECKED.isSet(bytes)) {
            out.add(CHECKSUM);
            if (out.wants(STATUS)) {
                boolean good = InternetChecksum.sum(bytes, 0, bytes.length()) == InternetChecksum.VALID;
                out.generated(STATUS, layer.snapped() ? 2 : good ? 1 : 0);
            }
        }
        if (KEYED.isSet(bytes)) {
            out.add(KEY, keyAt(bytes));
        }
        if (NUMBERED.isSet(bytes)) {
            out.add(SEQUENCE, headerLength(bytes) - WORD);
        }
    }

    private static int keyAt(Bytes bytes) {
        return CHECKED.isSet(bytes) ? 2 * WORD : WORD;
    }

    private static int headerLength(Bytes bytes) {
        return keyAt(bytes) + (KEYED.isSet(bytes) ? WORD : 0) + (NUMBERED.isSet(bytes) ? WORD : 0);
    }

    private static Field present(String name, String title, int mask) {
        return ALL.flag("gre.flags." + name, title + " bit").at(0, 2).mask(mask).declare("That field is present");
    }
}

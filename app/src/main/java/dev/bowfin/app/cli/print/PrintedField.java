package dev.bowfin.app.cli.print;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldNode;
import dev.bowfin.dissectors.field.FieldType;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;

/**
 * A node of the tree in the terms of tshark's JSON and PDML.
 *
 * @param header the length of the pseudo-header, which tshark does not count among a frame's bytes
 * @param open whether what is under it is printed
 */
record PrintedField(FieldNode node, int header, boolean hidden, boolean open, List<PrintedField> children) {
    String name() {
        return node.field().name();
    }

    FieldType type() {
        return node.field().type();
    }

    boolean isHeading() {
        return type() == FieldType.PROTOCOL || type() == FieldType.GROUP;
    }

    String value() {
        return type() == FieldType.BYTES
                ? HexFormat.ofDelimiter(":").formatHex(node.octets().toArray())
                : node.value();
    }

    int position() {
        return node.generated() ? 0 : Math.max(0, node.start() - header);
    }

    int size() {
        return node.generated() ? 0 : Math.max(0, node.start() + node.bytes().length() - header - position());
    }

    /** 0 if it has all the bits of its bytes. */
    long mask() {
        Field field = node.field();
        return type().isNumber() && size() > 0 && field.bits() < 8 * field.size() ? field.mask() : 0;
    }

    String bytes() {
        byte[] all = node.bytes().toArray();
        return HexFormat.of().formatHex(all, all.length - size(), all.length);
    }

    /** Its bytes in hex, or its own bits if it shares them. */
    String raw() {
        return mask() == 0 ? bytes() : Long.toHexString(node.number()).toUpperCase(Locale.ROOT);
    }

    /** The number that Wireshark 4.0 gives its type. */
    int typeNumber() {
        int width = node.field().size() == 0 ? 4 : Math.min(8, node.field().size());
        return switch (type()) {
            case GROUP -> 0;
            case PROTOCOL -> 1;
            case BOOLEAN -> 2;
            case UNSIGNED -> 3 + width;
            case SIGNED -> 11 + width;
            case TIME -> 24;
            case DURATION -> 25;
            case TEXT -> 26;
            case MAC -> 29;
            case BYTES -> 30;
            case IPV4 -> 32;
            case IPV6 -> 33;
            case FRAME -> 35;
        };
    }
}

package dev.bowfin.dissectors.filter.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldNode;
import dev.bowfin.dissectors.internal.Text;
import java.time.Instant;

/** Writes filters. */
public final class FilterText {
    /** More of a payload than this would only make the filter unreadable. */
    private static final int MAX_BYTES = 256;

    private FilterText() {}

    /** The filter for frames that have this field with this value. */
    public static String matching(FieldNode node) {
        Field field = node.field();
        String name = field.name();
        return switch (field.type()) {
            case PROTOCOL, GROUP -> name;
            case TEXT -> name + " == " + quoted(node.text());
            case TIME -> name + " == \"" + Instant.ofEpochSecond(0, node.number()) + "\"";
            case BYTES -> bytes(name, node.octets());
            case UNSIGNED, SIGNED -> name + " == " + labelOrNumber(node);
            default -> name + " == " + node.value();
        };
    }

    /** A string literal. */
    public static String quoted(String text) {
        StringBuilder out = new StringBuilder("\"");
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == '"' || c == '\\') {
                out.append('\\').append(c);
            } else if (Text.printable(String.valueOf(c)).length() > 1) {
                Text.hexDigits(out.append("\\u"), c, 4);
            } else {
                out.append(c);
            }
        }
        return out.append('"').toString();
    }

    private static String labelOrNumber(FieldNode node) {
        String label = node.field().labels().name(node.number());
        boolean unique = label != null && node.field().labels().value(label).orElse(-1) == node.number();
        return label != null && unique ? quoted(label) : node.value();
    }

    private static String bytes(String name, Bytes value) {
        if (value.length() == 0) {
            return "len(" + name + ") == 0";
        }
        StringBuilder out = new StringBuilder(name).append(value.length() > MAX_BYTES ? "[:" + MAX_BYTES + "]" : "");
        for (int i = 0; i < Math.min(value.length(), MAX_BYTES); i++) {
            Text.hexDigits(out.append(i == 0 ? " == " : ":"), value.u8(i), 2);
        }
        return out.toString();
    }
}

package dev.bowfin.dissectors.field;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.internal.NodeLabel;
import dev.bowfin.dissectors.field.internal.ValueFormat;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** One line of a {@link FieldTree}. */
public final class FieldNode {
    static final int NO_SOURCE = -1;

    final List<FieldNode> children = new ArrayList<>();
    String note = "";
    Bytes octets;

    private final Field field;
    private final int source;
    private final Bytes bytes;
    private final long number;
    private final String text;

    FieldNode(Field field, int source, Bytes bytes, long number, String text) {
        this.field = field;
        this.source = source;
        this.bytes = bytes;
        this.octets = bytes;
        this.number = number;
        this.text = text;
    }

    public Field field() {
        return field;
    }

    public List<FieldNode> children() {
        return Collections.unmodifiableList(children);
    }

    /** Whether the value was worked out and stands for no bytes. */
    public boolean generated() {
        return source == NO_SOURCE;
    }

    /** Which of the tree's {@link FieldTree#sources} it lies in; negative if generated. */
    public int source() {
        return source;
    }

    /** Where it starts in that source. */
    public int start() {
        return bytes.offset();
    }

    /** The bytes that it spans. */
    public Bytes bytes() {
        return bytes;
    }

    /** The value of a field of bytes: those that it spans, unless its protocol masks some bits out. */
    public Bytes octets() {
        return octets;
    }

    public long number() {
        return number;
    }

    /** The value of a text field as it was sent, unescaped. */
    public String text() {
        return text;
    }

    /** The value as {@code -T fields} prints it. */
    public String value() {
        StringBuilder out = new StringBuilder();
        if (field.type().isNumber()) {
            ValueFormat.number(out, field, number);
        } else if (field.type() == FieldType.TEXT) {
            ValueFormat.text(out, text);
        } else {
            ValueFormat.bytes(out, field, octets);
        }
        return out.toString();
    }

    /** The whole line, safe to print. */
    public String label() {
        return NodeLabel.of(this, note);
    }

    @Override
    public String toString() {
        return label();
    }
}

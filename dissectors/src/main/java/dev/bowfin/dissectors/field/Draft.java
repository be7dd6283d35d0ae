package dev.bowfin.dissectors.field;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.field.internal.Literals;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The field values from which a message is to be composed. A field that is set more than once repeats. The draft
 * remembers which fields the composer asked for, so that a value that has no place in the message is not lost
 * silently.
 */
public final class Draft {
    private final Map<Field, List<Value>> values = new LinkedHashMap<>();
    private final Set<Field> asked = new HashSet<>();

    /** An empty draft. */
    public Draft() {}

    public Draft add(Field field, long number) {
        return add(field, new Value(number, new Bytes()));
    }

    public Draft add(Field field, Bytes bytes) {
        return add(field, new Value(0, bytes.copy()));
    }

    /**
     * Adds a value as people type it: a number, label or address; hex or quoted text for bytes; plain text.
     *
     * @throws Problem if it is no value of that field
     */
    public Draft add(Field field, String typed) {
        if (field.type() == FieldType.TEXT) {
            return add(field, Bytes.of(typed.getBytes(StandardCharsets.ISO_8859_1)));
        }
        return field.type().isNumber()
                ? add(field, Literals.number(field, typed))
                : add(field, Literals.bytes(field, typed));
    }

    /** Adds the value that a field has in a dissected frame. */
    public Draft add(FieldNode node) {
        Field field = node.field();
        if (field.type() == FieldType.TEXT) {
            return add(field, node.text());
        }
        return field.type().isNumber() ? add(field, node.number()) : add(field, node.bytes());
    }

    public Draft remove(Field field) {
        values.remove(field);
        return this;
    }

    public Draft copy() {
        Draft copy = new Draft();
        values.forEach((field, list) -> copy.values.put(field, new ArrayList<>(list)));
        return copy;
    }

    /** The fields that have a value, in the order in which they got one. */
    public List<Field> fields() {
        return List.copyOf(values.keySet());
    }

    /** The fields that have a value which nobody has asked for. */
    public List<Field> unused() {
        return values.keySet().stream().filter(field -> !asked.contains(field)).toList();
    }

    public boolean has(Field field) {
        return !valuesOf(field).isEmpty();
    }

    public long number(Field field, long otherwise) {
        List<Value> all = valuesOf(field);
        return all.isEmpty() ? otherwise : all.get(all.size() - 1).number();
    }

    public long[] numbers(Field field) {
        return valuesOf(field).stream().mapToLong(Value::number).toArray();
    }

    /** The value of a field of bytes or text; empty if it has none. */
    public Bytes bytes(Field field) {
        List<Value> all = valuesOf(field);
        return all.isEmpty() ? new Bytes() : all.get(all.size() - 1).bytes();
    }

    /** Writes those of the given fixed-size fields that have a value, in the order given. */
    public void write(Bytes message, int base, Field... fields) {
        for (Field field : fields) {
            if (!has(field)) {
                continue;
            }
            if (field.type().isNumber()) {
                field.write(message, base, number(field, 0));
            } else if (bytes(field).length() <= field.size()) {
                message.put(field.position(message, base), bytes(field));
            } else {
                throw new Problem(field.name() + " is too long", "It holds " + field.size() + " bytes");
            }
        }
    }

    private Draft add(Field field, Value value) {
        values.computeIfAbsent(field, first -> new ArrayList<>()).add(value);
        return this;
    }

    private List<Value> valuesOf(Field field) {
        asked.add(field);
        return values.getOrDefault(field, List.of());
    }

    private record Value(long number, Bytes bytes) {}
}

package dev.bowfin.stacks.engine;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.Text;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/** One report from an engine to its user. Values are numbers, truths, strings, or {@link Bytes} that it owns. */
public record Signal(SignalType type, Map<String, Object> values) {
    /** How much of a value that is data {@link #toString} shows. */
    public static final int BYTES_SHOWN = 32;

    public String name() {
        return type.name();
    }

    public SignalType.Kind kind() {
        return type.kind();
    }

    /** Its values that are data and not empty, whole and by name. */
    public Map<String, Bytes> data() {
        Map<String, Bytes> data = new LinkedHashMap<>();
        values.forEach((name, value) -> {
            if (value instanceof Bytes bytes && bytes.length() > 0) {
                data.put(name, bytes);
            }
        });
        return data;
    }

    /** The same signal with one more value. */
    public Signal with(String name, Object value) {
        Map<String, Object> more = new LinkedHashMap<>(values);
        more.put(name, value);
        return new Signal(type, Collections.unmodifiableMap(more));
    }

    /** One line that is safe to print: {@code MAA-ERROR.indication code=Q}. */
    @Override
    public String toString() {
        StringBuilder out = new StringBuilder(name());
        values.forEach((name, value) -> out.append(' ').append(name).append('=').append(show(value)));
        return out.toString();
    }

    private static String show(Object value) {
        if (value instanceof Bytes bytes) {
            Bytes start = bytes.slice(0, Math.min(bytes.length(), BYTES_SHOWN));
            String text = start.latin1(0, start.length());
            boolean readable = text.chars().allMatch(c -> (c >= ' ' && c <= '~') || c == '\n');
            String shown = readable ? '"' + Text.printable(text) + '"' : "hex:" + start;
            return start.length() == bytes.length() ? shown : shown + "… (" + Text.count(bytes.length(), "byte") + ")";
        }
        String text = Text.printable(String.valueOf(value));
        return text.isEmpty() || text.contains(" ") ? '"' + text + '"' : text;
    }
}

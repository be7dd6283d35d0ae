package dev.bowfin.dissectors.field;

import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Names for a field's values. Looking a name up ignores letter case, spaces, hyphens and underscores. */
public final class Labels {
    public static final Labels NONE = new Labels(Map.of(), Map.of());

    /** For every {@code checksum.status} field; the numbers are Wireshark's. */
    public static final Labels CHECKSUM =
            NONE.and(0, "Bad").and(1, "Good").and(2, "Unverified").and(3, "Not present");

    private final Map<Long, String> names;
    private final Map<String, Long> aliases;

    private Labels(Map<Long, String> names, Map<String, Long> aliases) {
        this.names = names;
        this.aliases = aliases;
    }

    /** Names for consecutive values. */
    public static Labels from(long first, String... names) {
        Map<Long, String> all = new LinkedHashMap<>();
        for (int i = 0; i < names.length; i++) {
            all.put(first + i, names[i]);
        }
        return new Labels(all, Map.of());
    }

    public static <T> Labels of(Collection<T> items, ToLongFunction<T> value, Function<T, String> name) {
        Map<Long, String> all = new LinkedHashMap<>();
        for (T item : items) {
            all.put(value.applyAsLong(item), name.apply(item));
        }
        return new Labels(all, Map.of());
    }

    public Labels and(long value, String name) {
        Map<Long, String> more = new LinkedHashMap<>(names);
        more.put(value, name);
        return new Labels(more, aliases);
    }

    /** Adds a further name that may be typed for a value, but is never shown. */
    public Labels alias(long value, String name) {
        Map<String, Long> more = new LinkedHashMap<>(aliases);
        more.put(key(name), value);
        return new Labels(names, more);
    }

    public @Nullable String name(long value) {
        return names.get(value);
    }

    public OptionalLong value(String name) {
        String key = key(name);
        for (Map.Entry<Long, String> entry : names.entrySet()) {
            if (key(entry.getValue()).equals(key)) {
                return OptionalLong.of(entry.getKey());
            }
        }
        Long aliased = aliases.get(key);
        return aliased == null ? OptionalLong.empty() : OptionalLong.of(aliased);
    }

    /** The shown names, in the order of their declaration. */
    public Map<Long, String> all() {
        return Collections.unmodifiableMap(names);
    }

    private static String key(String name) {
        return name.toLowerCase(Locale.ROOT).replace(" ", "").replace("_", "").replace("-", "");
    }
}

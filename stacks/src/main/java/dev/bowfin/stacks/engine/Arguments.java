package dev.bowfin.stacks.engine;

import java.util.LinkedHashMap;
import java.util.Map;

/** Values for some {@link Parameter}s; the rest have their defaults. Immutable. */
public final class Arguments {
    public static final Arguments NONE = new Arguments(Map.of());

    private final Map<Parameter<?>, Object> values;

    private Arguments(Map<Parameter<?>, Object> values) {
        this.values = values;
    }

    public <T> T get(Parameter<T> parameter) {
        return get(parameter, parameter.standard());
    }

    /** The given value, or one that depends on something else, such as a preset. */
    public <T> T get(Parameter<T> parameter, T otherwise) {
        Object value = values.get(parameter);
        return value == null ? otherwise : parameter.cast(value);
    }

    /** For a number whose range fits an {@code int}. */
    public int getInt(Parameter<Long> parameter) {
        return Math.toIntExact(get(parameter));
    }

    /** Whether a value was given. */
    public boolean has(Parameter<?> parameter) {
        return values.containsKey(parameter);
    }

    public <T> Arguments with(Parameter<T> parameter, T value) {
        if (values.isEmpty()) {
            return new Arguments(Map.of(parameter, value));
        }
        Map<Parameter<?>, Object> more = new LinkedHashMap<>(values);
        more.put(parameter, value);
        return new Arguments(more);
    }

    /** Adds a value as people type it. */
    public <T> Arguments parse(Parameter<T> parameter, String text) {
        return with(parameter, parameter.parse(text));
    }
}

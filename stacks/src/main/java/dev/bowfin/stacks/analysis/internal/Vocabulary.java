package dev.bowfin.stacks.analysis.internal;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** Numbers the few values, such as state words, that many rows repeat. */
final class Vocabulary<T> {
    private final Map<Object, Integer> numbers = new HashMap<>();
    private final List<T> values = new CopyOnWriteArrayList<>();

    /** @param key stands for the value, and is quick to hash */
    int number(Object key, T value) {
        Integer known = numbers.get(key);
        if (known != null) {
            return known;
        }
        values.add(value);
        numbers.put(key, values.size() - 1);
        return values.size() - 1;
    }

    T get(int number) {
        return values.get(number);
    }
}

package dev.bowfin.dissectors.field;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.internal.ValueFormat;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The values that a few chosen fields have in one frame. Reused from frame to frame by one thread. */
public final class FieldValues extends FieldSink {
    private final Occurrences[] chosen;
    private final @Nullable Occurrences[] byId;
    private final boolean[] setsByRootId;

    public FieldValues(Collection<Field> fields) {
        List<Field> distinct = fields.stream().distinct().toList();
        int ids = 0;
        for (Field field : distinct) {
            ids = Math.max(ids, field.id() + 1);
        }
        chosen = new Occurrences[distinct.size()];
        byId = new Occurrences[ids];
        setsByRootId = new boolean[ids];
        for (int i = 0; i < chosen.length; i++) {
            Field field = distinct.get(i);
            chosen[i] = new Occurrences(field);
            byId[field.id()] = chosen[i];
            setsByRootId[field.set().root().id()] = true;
        }
    }

    /** A chosen field's occurrences. The object stays the same as frames come and go. */
    public Occurrences of(Field field) {
        Occurrences occurrences = field.id() < byId.length ? byId[field.id()] : null;
        if (occurrences == null) {
            throw new IllegalArgumentException(field + " was not chosen");
        }
        return occurrences;
    }

    /** Forgets the previous frame. */
    public void clear() {
        for (Occurrences occurrences : chosen) {
            occurrences.count = 0;
        }
    }

    @Override
    public boolean wants(Field field) {
        int id = field.id();
        return id < byId.length && byId[id] != null;
    }

    @Override
    public boolean wants(FieldSet set) {
        int id = set.root().id();
        return id < setsByRootId.length && setsByRootId[id];
    }

    @Override
    public boolean labelled() {
        return false;
    }

    @Override
    void takeNumber(Field field, int at, int length, long value) {
        Occurrences occurrences = of(field);
        int index = occurrences.next();
        occurrences.numbers[index] = value;
    }

    @Override
    void takeText(Field field, int at, int length, String value) {
        Occurrences occurrences = of(field);
        int index = occurrences.next();
        occurrences.texts[index] = value;
    }

    @Override
    void takeBytes(Field field, int at, int length) {
        Occurrences occurrences = of(field);
        int index = occurrences.next();
        occurrences.windows[index].wrap(layer, Math.max(at, 0), length);
    }

    /** Every value of one field in the current frame, in the order of the tree. */
    public static final class Occurrences {
        private final Field field;
        private int count;
        private long[] numbers = {};
        private String[] texts = {};
        private Bytes[] windows = {};

        private Occurrences(Field field) {
            this.field = field;
        }

        public Field field() {
            return field;
        }

        public int count() {
            return count;
        }

        public long number(int index) {
            return numbers[index];
        }

        public String text(int index) {
            return texts[index];
        }

        public Bytes bytes(int index) {
            return windows[index];
        }

        /** Appends a value as {@code -T fields} prints it. */
        public void print(int index, StringBuilder out) {
            if (field.type().isNumber()) {
                ValueFormat.number(out, field, numbers[index]);
            } else if (field.type() == FieldType.TEXT) {
                ValueFormat.text(out, texts[index]);
            } else {
                ValueFormat.bytes(out, field, windows[index]);
            }
        }

        private int next() {
            if (count == numbers.length) {
                int capacity = 2 * count + 1;
                numbers = Arrays.copyOf(numbers, capacity);
                texts = Arrays.copyOf(texts, capacity);
                windows = Arrays.copyOf(windows, capacity);
                for (int i = count; i < capacity; i++) {
                    windows[i] = new Bytes();
                }
            }
            return count++;
        }
    }
}

package dev.bowfin.dissectors.field;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.internal.ValueFormat;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The values that a few chosen fields have in one frame. Reused from frame to frame by one thread. */
public final class FieldValues extends FieldSink {
    private final Occurrences[] chosen;
    private final @Nullable Occurrences[] byId;
    private @Nullable Shortcut[] shortcuts = {};

    public FieldValues(Collection<Field> fields) {
        super(setsOf(fields));
        List<Field> distinct = new ArrayList<>(new LinkedHashSet<>(fields));
        int ids = 0;
        for (Field field : distinct) {
            ids = Math.max(ids, field.id() + 1);
        }
        chosen = new Occurrences[distinct.size()];
        byId = new Occurrences[ids];
        for (int i = 0; i < chosen.length; i++) {
            chosen[i] = new Occurrences(distinct.get(i));
            byId[distinct.get(i).id()] = chosen[i];
        }
    }

    private static long setsOf(Collection<Field> fields) {
        long sets = 0;
        for (Field field : fields) {
            sets |= field.set().bit;
            for (FieldSet borrower : field.set().borrowers()) {
                sets |= borrower.bit;
            }
        }
        return sets;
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
    public boolean labelled() {
        return false;
    }

    @Override
    public boolean satisfiedBy(FixedFields fields, int base) {
        Shortcut shortcut = fields.id < shortcuts.length ? shortcuts[fields.id] : null;
        if (shortcut == null) {
            shortcut = plan(fields);
        }
        for (Field field : shortcut.wanted) {
            add(field, base);
        }
        return shortcut.enough;
    }

    @Override
    void takeNumber(Field field, int at, int length, long value) {
        Occurrences occurrences = of(field);
        int index = occurrences.next();
        occurrences.numbers[index] = value;
    }

    @Override
    void takeValue(Field field, int at, Bytes value) {
        Occurrences occurrences = of(field);
        int index = occurrences.next();
        occurrences.windows[index].wrap(value, 0, value.length());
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

    private Shortcut plan(FixedFields fields) {
        boolean enough = true;
        for (Occurrences occurrences : chosen) {
            enough &= fields.settles(occurrences.field);
        }
        List<Field> wanted = new ArrayList<>();
        for (Field field : fields.present()) {
            if (enough && wants(field)) {
                wanted.add(field);
            }
        }
        Shortcut shortcut = new Shortcut(enough, wanted.toArray(new Field[0]));
        shortcuts = Arrays.copyOf(shortcuts, Math.max(shortcuts.length, fields.id + 1));
        shortcuts[fields.id] = shortcut;
        return shortcut;
    }

    private static final class Shortcut {
        final boolean enough;
        final Field[] wanted;

        Shortcut(boolean enough, Field[] wanted) {
            this.enough = enough;
            this.wanted = wanted;
        }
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
            grow();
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
                grow();
            }
            return count++;
        }

        private void grow() {
            int capacity = 2 * count + 1;
            numbers = Arrays.copyOf(numbers, capacity);
            texts = Arrays.copyOf(texts, capacity);
            windows = Arrays.copyOf(windows, capacity);
            for (int i = count; i < capacity; i++) {
                windows[i] = new Bytes();
            }
        }
    }
}

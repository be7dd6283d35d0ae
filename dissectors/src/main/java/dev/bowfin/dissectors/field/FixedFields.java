package dev.bowfin.dissectors.field;

import java.util.Collection;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The fields that one kind of message always has at their declared positions. A filter or column that wants no others
 * reads them directly, through {@link FieldSink#satisfiedBy}. Make each once, as a constant.
 */
public final class FixedFields {
    private static final AtomicInteger IDS = new AtomicInteger();

    final int id = IDS.getAndIncrement();

    private final List<Field> present;
    private final List<Field> others;

    private FixedFields(List<Field> present, Collection<Field> others) {
        this.present = List.copyOf(present);
        this.others = List.copyOf(others);
    }

    /** @param fields at least one, all of one protocol, with every occurrence of each in the order of the tree */
    public static FixedFields of(List<Field> fields) {
        return new FixedFields(fields, List.of());
    }

    /** The same for a message that never has any of {@code others}, except those among {@code fields}. */
    public static FixedFields of(List<Field> fields, Collection<Field> others) {
        return new FixedFields(fields, others);
    }

    List<Field> present() {
        return present;
    }

    /** Whether this says all there is to say about a field. */
    boolean settles(Field field) {
        FieldSet set = present.get(0).set();
        return field.set() != set || field.equals(set.root()) || present.contains(field) || others.contains(field);
    }
}

package dev.bowfin.dissectors.filter.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.packet.Packet;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An operand that keeps its values itself, in storage that it reuses from frame to frame. */
abstract class Computed extends Operand {
    private int count;
    private long[] numbers = {};
    private boolean[] negatives = {};
    private String[] texts = {};
    private Bytes[] windows = {};

    Computed(FieldType type, @Nullable Field field) {
        super(type, field);
    }

    /** Adds this frame's values. */
    abstract void compute(Packet packet);

    @Override
    int load(Packet packet) {
        count = 0;
        compute(packet);
        return count;
    }

    @Override
    final long number(int index) {
        return numbers[index];
    }

    @Override
    final Bytes bytes(int index) {
        return windows[index];
    }

    @Override
    final String text(int index) {
        return texts[index];
    }

    @Override
    final boolean negative(int index) {
        return negatives[index];
    }

    final void add(long unsigned) {
        add(false, unsigned);
    }

    final void add(boolean negative, long magnitude) {
        int index = next();
        numbers[index] = negative ? -magnitude : magnitude;
        negatives[index] = negative && magnitude != 0;
    }

    final void add(String text) {
        int index = next();
        texts[index] = text;
    }

    /** Adds one of another operand's values. */
    final void add(Operand from, int index) {
        if (type == FieldType.TEXT) {
            add(from.text(index));
        } else if (type.isNumber()) {
            add(from.negative(index), from.magnitude(index));
        } else {
            Bytes value = from.bytes(index);
            addBytes(value.length()).put(0, value);
        }
    }

    /** Adds a value of that many bytes, for the caller to fill. */
    final Bytes addBytes(int length) {
        int index = next();
        byte[] array = windows[index].array();
        return windows[index].wrap(array.length < length ? new byte[length + length / 2] : array, 0, length);
    }

    private int next() {
        if (count == numbers.length) {
            int capacity = 2 * count + 1;
            numbers = Arrays.copyOf(numbers, capacity);
            negatives = Arrays.copyOf(negatives, capacity);
            texts = Arrays.copyOf(texts, capacity);
            windows = Arrays.copyOf(windows, capacity);
            for (int i = count; i < capacity; i++) {
                windows[i] = new Bytes();
            }
        }
        return count++;
    }
}

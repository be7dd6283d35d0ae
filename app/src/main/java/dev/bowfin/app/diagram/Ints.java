package dev.bowfin.app.diagram;

import java.util.Arrays;
import java.util.Objects;

/** A growing list of numbers. */
final class Ints {
    private int[] values = new int[16];
    private int size;

    void add(int value) {
        if (size == values.length) {
            values = Arrays.copyOf(values, size + size / 2);
        }
        values[size++] = value;
    }

    int get(int index) {
        return values[Objects.checkIndex(index, size)];
    }

    void setLast(int value) {
        values[size - 1] = value;
    }

    int size() {
        return size;
    }

    /** In a strictly ascending list, the place of the last number that is no greater; -1 if there is none. */
    int floor(int value) {
        int found = Arrays.binarySearch(values, 0, size, value);
        return found >= 0 ? found : -found - 2;
    }
}

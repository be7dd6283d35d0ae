package dev.bowfin.stacks.analysis.internal;

import java.util.AbstractList;
import java.util.RandomAccess;
import java.util.function.IntFunction;

/** Rows as a list that makes each element when it is asked for. */
final class RowList<T> extends AbstractList<T> implements RandomAccess {
    private final int[] rows;
    private final IntFunction<T> reader;

    RowList(int[] rows, IntFunction<T> reader) {
        this.rows = rows;
        this.reader = reader;
    }

    @Override
    public T get(int index) {
        return reader.apply(rows[index]);
    }

    @Override
    public int size() {
        return rows.length;
    }
}

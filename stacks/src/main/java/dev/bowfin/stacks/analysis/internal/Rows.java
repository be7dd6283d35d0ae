package dev.bowfin.stacks.analysis.internal;

import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** A growing table of fixed-width rows that start as zeros. Rows count from 1, so that 0 can mean none. */
final class Rows {
    private static final int SHIFT = 10;
    private static final int MASK = (1 << SHIFT) - 1;

    private final Spill spill;
    private final int width;
    private volatile ByteBuffer[] chunks = {};
    private int chunkCount;
    private int count;

    /** A cell is named by its offset in bytes within the width. */
    Rows(Spill spill, int width) {
        this.spill = spill;
        this.width = width;
    }

    int add() {
        int row = count + 1;
        if (row >>> SHIFT == chunkCount) {
            ByteBuffer[] all = chunkCount < chunks.length ? chunks : Arrays.copyOf(chunks, 2 * chunkCount + 1);
            all[chunkCount++] = spill.take(width << SHIFT);
            chunks = all;
        }
        count = row;
        return row;
    }

    /** Adds rows until this one exists. */
    void reach(int row) {
        while (count < row) {
            add();
        }
    }

    int getInt(int row, int cell) {
        return chunks[row >>> SHIFT].getInt((row & MASK) * width + cell);
    }

    long getLong(int row, int cell) {
        return chunks[row >>> SHIFT].getLong((row & MASK) * width + cell);
    }

    void setInt(int row, int cell, int value) {
        chunks[row >>> SHIFT].putInt((row & MASK) * width + cell, value);
    }

    void setLong(int row, int cell, long value) {
        chunks[row >>> SHIFT].putLong((row & MASK) * width + cell, value);
    }

    /** Stores a cell that leads to other rows, only after those have been stored. */
    void publishInt(int row, int cell, int value) {
        VarHandle.releaseFence();
        setInt(row, cell, value);
    }

    void increment(int row, int cell) {
        setInt(row, cell, getInt(row, cell) + 1);
    }

    /** The rows of a chain, oldest first, given its newest row and the cell that names the one before. */
    int[] chain(int newest, int previousCell) {
        int length = 0;
        for (int row = newest; row != 0; row = getInt(row, previousCell)) {
            length++;
        }
        int[] rows = new int[length];
        for (int row = newest; length > 0; row = getInt(row, previousCell)) {
            rows[--length] = row;
        }
        return rows;
    }
}

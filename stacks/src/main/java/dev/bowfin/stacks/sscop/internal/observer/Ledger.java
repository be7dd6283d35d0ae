package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.stacks.sscop.internal.SscopParameters;
import java.util.Arrays;

/**
 * A few ints for each recent SD or POLL, found by its number. Old rows are overwritten. It grows with the frames
 * that are put in, never with the numbers that they claim.
 */
final class Ledger {
    private static final int FIRST_ROWS = 8;
    private static final int MOST_ROWS = 2 * SscopParameters.MAX_WINDOW;
    private static final int[] EMPTY = {};

    /** A row is the low bits of its number, then the columns. */
    private final int width;

    private int[] cells = EMPTY;
    private int rows;
    private long added;

    /** Column 0 holds a frame number, and so is never 0 in a row that exists. */
    Ledger(int columns) {
        width = columns + 1;
    }

    /** Starts a row of zeros. Rows from {@code wanted} on are kept if room can be made. */
    void add(long number, int frame, long wanted) {
        added++;
        if (rows == 0 || (rows < MOST_ROWS && added > rows / 2 && displaces(number, wanted))) {
            grow();
        }
        int at = start(number);
        Arrays.fill(cells, at, at + width, 0);
        cells[at] = (int) number;
        cells[at + 1] = frame;
    }

    /** 0 if the row is not there. */
    int get(long number, int column) {
        return has(number) ? cells[start(number) + 1 + column] : 0;
    }

    void set(long number, int column, int value) {
        if (has(number)) {
            cells[start(number) + 1 + column] = value;
        }
    }

    private boolean has(long number) {
        return rows > 0 && cells[start(number)] == (int) number && cells[start(number) + 1] != 0;
    }

    private boolean displaces(long number, long wanted) {
        int at = start(number);
        return cells[at + 1] != 0 && cells[at] - (int) wanted >= 0;
    }

    private void grow() {
        int[] old = cells;
        rows = Math.max(FIRST_ROWS, 2 * rows);
        cells = new int[rows * width];
        for (int at = 0; at < old.length; at += width) {
            if (old[at + 1] != 0) {
                System.arraycopy(old, at, cells, start(old[at]), width);
            }
        }
    }

    private int start(long number) {
        return ((int) number & (rows - 1)) * width;
    }
}

package dev.bowfin.app.ui.diagram;

import java.util.function.IntUnaryOperator;

/**
 * The rows in sight. Its position is a row and a fraction of it, so scrolling measures only the rows that it passes,
 * however many there are.
 */
final class Viewport {
    private final int rows;
    private final IntUnaryOperator heights;
    private final double height;
    private final double last;
    private double position;

    Viewport(int rows, IntUnaryOperator heights, double height) {
        this.rows = rows;
        this.heights = heights;
        this.height = height;
        last = moved(rows, -height);
    }

    double position() {
        return position;
    }

    /** The position at which the last row ends at the bottom. */
    double last() {
        return last;
    }

    void moveTo(double wanted) {
        position = Math.max(0, Math.min(last, wanted));
    }

    void scrollBy(double pixels) {
        moveTo(moved(position, pixels));
    }

    int topRow() {
        return Math.min((int) position, rows - 1);
    }

    /** Where the top row starts, which is at or above the top. */
    int topY() {
        return (int) -Math.round((position - topRow()) * heights.applyAsInt(topRow()));
    }

    /** The row at a distance from the top; -1 if there is none. */
    int rowAt(double y) {
        int row = (int) moved(position, y);
        return y < 0 || row >= rows ? -1 : row;
    }

    /** Scrolls just enough for a row nearby; a distant one is put a third of the way down. */
    void reveal(int row) {
        double bottom = moved(position, height);
        if (row < position - 2 || row > bottom + 2) {
            moveTo(moved(row, -height / 3));
        } else if (row < position) {
            moveTo(row);
        } else if (row + 1 > bottom) {
            moveTo(Math.min(row, moved(row + 1, -height)));
        }
    }

    private double moved(double from, double pixels) {
        int row = (int) from;
        double into = pixels + (row < rows ? (from - row) * heights.applyAsInt(row) : 0);
        while (into < 0 && row > 0) {
            into += heights.applyAsInt(--row);
        }
        while (row < rows && into >= heights.applyAsInt(row)) {
            into -= heights.applyAsInt(row++);
        }
        return row == rows ? rows : row + Math.max(0, into) / heights.applyAsInt(row);
    }
}

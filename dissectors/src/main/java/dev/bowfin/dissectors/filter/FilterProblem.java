package dev.bowfin.dissectors.filter;

import dev.bowfin.dissectors.Problem;

/** A mistake in a filter, and the characters that it lies in. */
public final class FilterProblem extends Problem {
    private static final long serialVersionUID = 1L;

    private final int start;
    private final int end;

    public FilterProblem(String reason, String remedy, int start, int end) {
        super(reason, remedy);
        this.start = start;
        this.end = end;
    }

    /** The index of the first wrong character; the length of the text if something is missing at its end. */
    public int start() {
        return start;
    }

    /** The index after the last wrong character. */
    public int end() {
        return end;
    }
}

package dev.bowfin.stacks.observe;

import java.util.List;

/** A table that only one protocol has. Cells may hold raw text from the trace. */
public record Report(String title, List<String> columns, List<Row> rows) {
    /** One line, and a few frames that show it. */
    public record Row(List<String> cells, List<Integer> frames) {}
}

package dev.bowfin.app.cli.print;

import dev.bowfin.dissectors.internal.Text;
import java.util.ArrayList;
import java.util.List;

/** Rows in aligned columns. */
public final class TextTable {
    /** A longer cell pushes the rest of its own row along, and leaves the other rows alone. */
    private static final int WIDEST = 44;

    private TextTable() {}

    /** The headings may be empty. Cells are made safe to print. */
    public static String of(List<String> headings, List<List<String>> rows) {
        List<List<String>> lines = new ArrayList<>();
        if (!headings.isEmpty()) {
            lines.add(headings);
        }
        rows.forEach(row -> lines.add(row.stream().map(Text::printable).toList()));
        int[] widths = new int[lines.stream().mapToInt(List::size).max().orElse(0)];
        for (List<String> line : lines) {
            for (int i = 0; i < line.size(); i++) {
                widths[i] = Math.max(widths[i], Math.min(WIDEST, line.get(i).length()));
            }
        }
        StringBuilder out = new StringBuilder();
        for (List<String> line : lines) {
            StringBuilder text = new StringBuilder();
            for (int i = 0; i < line.size(); i++) {
                text.append(line.get(i))
                        .append(" "
                                .repeat(2 + Math.max(0, widths[i] - line.get(i).length())));
            }
            out.append(text.toString().stripTrailing()).append('\n');
        }
        return out.toString();
    }
}

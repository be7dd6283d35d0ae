package dev.bowfin.app.diagram.export;

import dev.bowfin.app.diagram.Row;
import dev.bowfin.app.drawing.Wrapping;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/** Splits rows into pages by what each costs, be that pixels or characters. */
final class Pages {
    private static final int MOST = 2000;
    private static final int MOST_ROWS = 100_000;

    private final List<Integer> starts = new ArrayList<>();
    private final List<Integer> costs = new ArrayList<>();
    private final int rows;

    interface Cost {
        int of(Row row, boolean firstOnPage);
    }

    /** Every page has at least one row. */
    Pages(int rows, IntFunction<Row> reader, int budget, Cost cost) {
        this.rows = rows;
        if (rows > MOST_ROWS) {
            throw tooLong(rows, Text.count(MOST_ROWS, "row"));
        }
        for (int i = 0; i < rows; i++) {
            Row row = reader.apply(i);
            int total = i == 0 ? 0 : costs.get(count() - 1) + cost.of(row, false);
            if (i > 0 && total <= budget) {
                costs.set(count() - 1, total);
            } else if (count() < MOST) {
                starts.add(i);
                costs.add(cost.of(row, true));
            } else {
                throw tooLong(rows, Text.count(MOST, "page"));
            }
        }
    }

    private static Problem tooLong(int rows, String limit) {
        return new Problem(
                "The diagram has " + Text.count(rows, "row") + ", and passes the limit of " + limit,
                "Choose one conversation or filter the frames, or export it as text, which has no limit");
    }

    int count() {
        return starts.size();
    }

    int start(int page) {
        return starts.get(page);
    }

    int end(int page) {
        return page + 1 < count() ? start(page + 1) : rows;
    }

    int cost(int page) {
        return costs.get(page);
    }

    /** The title with the page's number, if there is more than one. */
    String title(String title, int page) {
        return Wrapping.shortened(title, 120) + (count() == 1 ? "" : ", page " + (page + 1) + " of " + count());
    }
}

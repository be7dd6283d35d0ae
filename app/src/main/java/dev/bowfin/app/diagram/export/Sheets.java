package dev.bowfin.app.diagram.export;

import dev.bowfin.app.diagram.Diagram;
import dev.bowfin.app.diagram.Layout;
import dev.bowfin.app.diagram.Row;
import dev.bowfin.app.drawing.Ink;
import dev.bowfin.app.drawing.Surface;
import dev.bowfin.app.drawing.Surface.Style;
import dev.bowfin.app.drawing.Wrapping;
import java.util.function.IntFunction;

/** A diagram drawn on pages, each with the title, the headings and a key. */
final class Sheets {
    private static final int MARGIN = 12;
    private static final int TITLE_LINE = 18;
    private static final int FOOT = 34;
    private static final Style TITLE = new Style(Ink.TEXT, 14, false);
    private static final Style KEY = new Style(Ink.MUTED, 10, false);
    private static final String LEGEND =
            "Solid arrows are in the trace. Dashes and italics are inferred. Hexagons are states. A double head marks a repeat.";

    private final String title;
    private final IntFunction<Row> rows;
    private final Layout layout;
    private final Pages pages;
    private final int head;

    Sheets(Diagram diagram, Layout layout, IntFunction<Row> rows, int tallest) {
        this.title = diagram.title();
        this.rows = rows;
        this.layout = layout;
        // Room is kept for the longest page number, since the pages are not yet counted.
        String longest = Wrapping.shortened(title, 120) + ", page 0000 of 0000";
        head = MARGIN + TITLE_LINE * TITLE.wrap(longest, width() - 2 * MARGIN).size() + 4;
        pages = new Pages(diagram.rows(), rows, tallest - head - layout.headingHeight() - FOOT, layout::height);
    }

    int count() {
        return pages.count();
    }

    int width() {
        return layout.width();
    }

    int height(int page) {
        return head + layout.headingHeight() + pages.cost(page) + FOOT;
    }

    String title(int page) {
        return pages.title(title, page);
    }

    void draw(int page, Surface surface) {
        int y = MARGIN;
        for (String line : TITLE.wrap(title(page), width() - 2 * MARGIN)) {
            y += TITLE_LINE;
            surface.text(TITLE, MARGIN, y - 4, line);
        }
        layout.drawHeading(surface, head);
        y = head + layout.headingHeight();
        layout.drawLifelines(surface, y, y + pages.cost(page) + 8);
        for (int row = pages.start(page); row < pages.end(page); row++) {
            y += layout.drawRow(surface, rows.apply(row), y, row == pages.start(page));
        }
        surface.text(KEY, MARGIN, y + FOOT - 9, LEGEND);
    }
}

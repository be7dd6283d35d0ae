package dev.bowfin.app.diagram.export;

import dev.bowfin.app.diagram.Diagram;
import dev.bowfin.app.diagram.Layout;
import dev.bowfin.app.diagram.Row;
import dev.bowfin.app.drawing.Svg;
import java.io.IOException;
import java.io.OutputStream;
import java.util.function.IntFunction;

/** SVG, a file for each sheet. */
final class SvgExporter implements Exporter {
    /** Browsers and librsvg stop at 32,767 pixels, which this keeps under at double scale. */
    private static final int TALLEST = 16_000;

    private final Sheets sheets;

    SvgExporter(Diagram diagram, IntFunction<Row> rows) {
        sheets = new Sheets(diagram, Layout.natural(diagram), rows, TALLEST);
    }

    @Override
    public int files() {
        return sheets.count();
    }

    @Override
    public void write(int page, OutputStream out) throws IOException {
        out.write(Svg.of(sheets.width(), sheets.height(page), sheets.title(page), svg -> sheets.draw(page, svg)));
    }
}

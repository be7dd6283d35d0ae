package dev.bowfin.app.diagram.export;

import dev.bowfin.app.diagram.Diagram;
import dev.bowfin.app.diagram.Layout;
import dev.bowfin.app.diagram.Row;
import dev.bowfin.app.drawing.Png;
import java.io.IOException;
import java.io.OutputStream;
import java.util.function.IntFunction;

/** PNG, a file for each sheet. */
final class PngExporter implements Exporter {
    private static final int TALLEST = 4000;

    /** Before scaling. It keeps the picture of a wide diagram within 64 MB of memory. */
    private static final int LARGEST_AREA = 4_000_000;

    private final Sheets sheets;

    PngExporter(Diagram diagram, IntFunction<Row> rows) {
        System.getProperties().putIfAbsent("java.awt.headless", "true");
        Layout layout = Layout.natural(diagram);
        sheets = new Sheets(diagram, layout, rows, Math.min(TALLEST, LARGEST_AREA / layout.width()));
    }

    @Override
    public int files() {
        return sheets.count();
    }

    @Override
    public void write(int page, OutputStream out) throws IOException {
        Png.write(sheets.width(), sheets.height(page), png -> sheets.draw(page, png), out);
    }
}

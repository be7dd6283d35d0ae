package dev.bowfin.app.ui.graphs;

import dev.bowfin.app.drawing.Png;
import dev.bowfin.app.drawing.Surface;
import dev.bowfin.app.drawing.Svg;
import dev.bowfin.dissectors.internal.AtomicFile;
import dev.bowfin.dissectors.internal.FileProblems;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;

/** What a graph can be saved as. The pictures show what is in view; the CSV has all the data. */
enum GraphFormat {
    SVG("SVG"),
    PNG("PNG"),
    CSV("Data as CSV");

    private static final int WIDTH = 960;
    private static final int HEIGHT = 480;

    final String label;

    GraphFormat(String label) {
        this.label = label;
    }

    String extension() {
        return name().toLowerCase(Locale.ROOT);
    }

    void save(Chart chart, Zoom zoom, Path file) {
        try (AtomicFile atomic = AtomicFile.create(file)) {
            OutputStream out = new BufferedOutputStream(atomic.stream(), 1 << 16);
            write(chart, zoom, out);
            out.flush();
            atomic.commit();
        } catch (IOException e) {
            throw FileProblems.writing(file.toString(), e);
        }
    }

    private void write(Chart chart, Zoom zoom, OutputStream out) throws IOException {
        Consumer<Surface> drawing =
                surface -> new Figure(chart, zoom, WIDTH, HEIGHT, true).draw(surface, Optional.empty());
        switch (this) {
            case SVG -> out.write(Svg.of(WIDTH, HEIGHT, chart.title(), drawing));
            case PNG -> Png.write(WIDTH, HEIGHT, drawing, out);
            case CSV -> {
                Writer text = new OutputStreamWriter(out, StandardCharsets.UTF_8);
                chart.plot().writeCsv(text);
                text.flush();
            }
        }
    }
}

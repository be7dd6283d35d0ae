package dev.bowfin.app.diagram.export;

import dev.bowfin.app.diagram.Diagram;
import dev.bowfin.app.diagram.Ink;
import dev.bowfin.app.diagram.Layout;
import dev.bowfin.app.diagram.Row;
import dev.bowfin.app.diagram.Surface;
import dev.bowfin.app.diagram.Typeface;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.Shape;
import java.awt.geom.AffineTransform;
import java.awt.geom.Path2D;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;
import javax.imageio.ImageIO;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** PNG at double scale. Text is drawn from the typeface's outlines, so it needs no display and no installed font. */
final class PngExporter implements Exporter {
    private static final int SCALE = 2;
    private static final int TALLEST = 4000;

    /** Before scaling. It keeps the picture of a wide diagram within 64 MB of memory. */
    private static final int LARGEST_AREA = 4_000_000;

    private final Sheets sheets;
    private final Map<Integer, Shape> outlines = new HashMap<>();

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
        BufferedImage image =
                new BufferedImage(SCALE * sheets.width(), SCALE * sheets.height(page), BufferedImage.TYPE_INT_RGB);
        Graphics2D graphics = image.createGraphics();
        graphics.setBackground(new Color(Ink.PAPER.light()));
        graphics.clearRect(0, 0, image.getWidth(), image.getHeight());
        graphics.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
        graphics.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
        graphics.scale(SCALE, SCALE);
        sheets.draw(page, new Raster(graphics));
        graphics.dispose();
        try (ImageOutputStream stream = new MemoryCacheImageOutputStream(out)) {
            ImageIO.write(image, "png", stream);
        }
    }

    private static Shape path(boolean closed, double[] points) {
        Path2D path = new Path2D.Double();
        path.moveTo(points[0], points[1]);
        for (int i = 2; i < points.length; i += 2) {
            path.lineTo(points[i], points[i + 1]);
        }
        if (closed) {
            path.closePath();
        }
        return path;
    }

    private final class Raster implements Surface {
        private final Graphics2D graphics;

        Raster(Graphics2D graphics) {
            this.graphics = graphics;
        }

        @Override
        public void stroke(Pen pen, boolean closed, double... points) {
            graphics.setColor(new Color(pen.ink().light()));
            float[] dashes = pen.dashed() ? new float[] {DASH} : null;
            graphics.setStroke(
                    new BasicStroke((float) pen.width(), BasicStroke.CAP_BUTT, BasicStroke.JOIN_MITER, 4, dashes, 0));
            graphics.draw(path(closed, points));
        }

        @Override
        public void fill(Ink ink, double... points) {
            graphics.setColor(new Color(ink.light()));
            graphics.fill(path(true, points));
        }

        @Override
        public void text(Style style, double x, double baseline, String text) {
            graphics.setColor(new Color(style.ink().light()));
            double unit = style.size() / Typeface.EM;
            double lean = style.italic() ? unit * Typeface.SLANT : 0;
            double at = x;
            for (int character : text.codePoints().toArray()) {
                AffineTransform place = new AffineTransform(unit, 0, lean, -unit, at, baseline);
                graphics.fill(place.createTransformedShape(outlines.computeIfAbsent(character, Typeface::outline)));
                at += style.size() * Typeface.advance(character);
            }
        }
    }
}

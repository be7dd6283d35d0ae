package dev.bowfin.app.ui.widget;

import dev.bowfin.app.drawing.Ink;
import dev.bowfin.app.drawing.Surface;
import dev.bowfin.app.drawing.Typeface;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import javafx.scene.canvas.GraphicsContext;
import javafx.scene.paint.Color;
import javafx.scene.shape.StrokeLineCap;
import javafx.scene.text.Font;

/** Draws on a canvas, in the typeface that drawings are measured in. */
public final class CanvasSurface implements Surface {
    private static final String FAMILY = loadFamily();

    private final GraphicsContext graphics;
    private final boolean dark;

    public CanvasSurface(GraphicsContext graphics, boolean dark) {
        this.graphics = graphics;
        this.dark = dark;
        graphics.setLineCap(StrokeLineCap.BUTT);
    }

    @Override
    public void stroke(Pen pen, boolean closed, double... points) {
        graphics.setStroke(colour(pen.ink()));
        graphics.setLineWidth(pen.width());
        graphics.setLineDashes(pen.dashed() ? new double[] {DASH, DASH} : new double[0]);
        path(points);
        if (closed) {
            graphics.closePath();
        }
        graphics.stroke();
    }

    @Override
    public void fill(Ink ink, double... points) {
        graphics.setFill(colour(ink));
        path(points);
        graphics.fill();
    }

    @Override
    public void text(Style style, double x, double baseline, String text) {
        graphics.save();
        graphics.setFill(colour(style.ink()));
        graphics.setFont(Font.font(FAMILY, style.size()));
        graphics.transform(1, 0, style.italic() ? -Typeface.SLANT : 0, 1, x, baseline);
        graphics.fillText(text, 0, 0);
        graphics.restore();
    }

    private void path(double[] points) {
        graphics.beginPath();
        graphics.moveTo(points[0], points[1]);
        for (int i = 2; i < points.length; i += 2) {
            graphics.lineTo(points[i], points[i + 1]);
        }
    }

    private Color colour(Ink ink) {
        int rgb = dark ? ink.dark() : ink.light();
        return Color.rgb(rgb >> 16, rgb >> 8 & 0xFF, rgb & 0xFF);
    }

    private static String loadFamily() {
        try (InputStream in = Typeface.open()) {
            Font font = Font.loadFont(in, 12);
            return font == null ? "Arial" : font.getFamily();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

package dev.bowfin.app.drawing;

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
import java.util.function.Consumer;
import javax.imageio.ImageIO;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** PNG at double scale. Text is drawn from the typeface's outlines, so it needs no display and no installed font. */
public final class Png implements Surface {
    private static final int SCALE = 2;

    private final Map<Integer, Shape> outlines = new HashMap<>();
    private final Graphics2D graphics;

    private Png(Graphics2D graphics) {
        this.graphics = graphics;
    }

    /** Writes the file of a drawing on white paper, and leaves the stream open. */
    public static void write(int width, int height, Consumer<Surface> drawing, OutputStream out) throws IOException {
        System.getProperties().putIfAbsent("java.awt.headless", "true");
        BufferedImage image = new BufferedImage(SCALE * width, SCALE * height, BufferedImage.TYPE_INT_RGB);
        Graphics2D graphics = image.createGraphics();
        graphics.setBackground(new Color(Ink.PAPER.light()));
        graphics.clearRect(0, 0, image.getWidth(), image.getHeight());
        graphics.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
        graphics.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
        graphics.scale(SCALE, SCALE);
        drawing.accept(new Png(graphics));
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

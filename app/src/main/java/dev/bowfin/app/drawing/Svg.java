package dev.bowfin.app.drawing;

import dev.bowfin.dissectors.internal.Text;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** SVG in which text stays text. */
public final class Svg implements Surface {
    private final StringBuilder text = new StringBuilder();

    private Svg() {}

    /** The file of a drawing on white paper. */
    public static byte[] of(int width, int height, String title, Consumer<Surface> drawing) {
        Svg svg = new Svg();
        svg.text.append(
                "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\"");
        svg.attribute("width", width).attribute("height", height).attribute("viewBox", "0 0 " + width + " " + height);
        svg.attribute("font-family", "'Liberation Sans', Arial, Helvetica, sans-serif")
                .attribute("xml:space", "preserve");
        svg.text.append(">\n<title>").append(escaped(title)).append("</title>\n");
        svg.fill(Ink.PAPER, Surface.rectangle(0, 0, width, height));
        drawing.accept(svg);
        return svg.text.append("</svg>\n").toString().getBytes(StandardCharsets.UTF_8);
    }

    @Override
    public void stroke(Pen pen, boolean closed, double... points) {
        open(closed ? "polygon" : "polyline", points).attribute("fill", "none").attribute("stroke", colour(pen.ink()));
        if (pen.width() != 1) {
            attribute("stroke-width", number(pen.width()));
        }
        if (pen.dashed()) {
            attribute("stroke-dasharray", number(DASH));
        }
        text.append("/>\n");
    }

    @Override
    public void fill(Ink ink, double... points) {
        open("polygon", points).attribute("fill", colour(ink)).text.append("/>\n");
    }

    @Override
    public void text(Style style, double x, double baseline, String line) {
        text.append("<text");
        attribute("x", number(x)).attribute("y", number(baseline));
        attribute("font-size", number(style.size())).attribute("fill", colour(style.ink()));
        if (style.italic()) {
            attribute("font-style", "italic");
        }
        text.append('>').append(escaped(line)).append("</text>\n");
    }

    private Svg open(String element, double[] points) {
        text.append('<').append(element);
        return attribute("points", Arrays.stream(points).mapToObj(Svg::number).collect(Collectors.joining(" ")));
    }

    private Svg attribute(String name, Object value) {
        text.append(' ').append(name).append("=\"").append(value).append('"');
        return this;
    }

    private static String escaped(String text) {
        return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
    }

    private static String number(double value) {
        long tenths = Math.round(value * 10);
        return tenths % 10 == 0 ? Long.toString(tenths / 10) : Double.toString(tenths / 10.0);
    }

    private static String colour(Ink ink) {
        return Text.hexDigits(new StringBuilder("#"), ink.light(), 6).toString();
    }
}

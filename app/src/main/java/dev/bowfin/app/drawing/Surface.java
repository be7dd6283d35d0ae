package dev.bowfin.app.drawing;

import java.util.List;

/** What a diagram or graph is drawn on. Coordinates are pixels, with y downwards; points come as x, y, x, y and so on. */
public interface Surface {
    /** The length of a dash, and of the space after it. */
    float DASH = 3;

    /** Draws nothing, for measuring. */
    Surface NONE = new Surface() {
        @Override
        public void stroke(Pen pen, boolean closed, double... points) {}

        @Override
        public void fill(Ink ink, double... points) {}

        @Override
        public void text(Style style, double x, double baseline, String text) {}
    };

    void stroke(Pen pen, boolean closed, double... points);

    void fill(Ink ink, double... points);

    /** One line in the {@link Typeface}, starting at x. */
    void text(Style style, double x, double baseline, String text);

    default void line(Pen pen, double... points) {
        stroke(pen, false, points);
    }

    default void shape(Ink inside, Pen border, double... points) {
        fill(inside, points);
        stroke(border, true, points);
    }

    default void centred(Style style, double x, double baseline, String text) {
        text(style, x - style.width(text) / 2, baseline, text);
    }

    static double[] rectangle(double left, double top, double right, double bottom) {
        return new double[] {left, top, right, top, right, bottom, left, bottom};
    }

    /** In a diagram, dashes mark what is inferred. */
    record Pen(Ink ink, double width, boolean dashed) {}

    /** In a diagram, italics mark what is inferred. */
    record Style(Ink ink, double size, boolean italic) {
        public double width(String text) {
            return Typeface.width(text, size);
        }

        /** The width of the widest line. */
        public double width(List<String> lines) {
            return lines.stream().mapToDouble(this::width).max().orElse(0);
        }

        /** As many lines as {@link #wrap} gives, of lengths as even as whole words allow. */
        public List<String> balance(String text, double width) {
            List<String> best = wrap(text, width);
            double word = width(List.of(text.split(" ", -1)));
            while (best.size() > 1 && width(best) - 1 >= word) {
                List<String> narrower = wrap(text, width(best) - 1);
                if (narrower.size() > best.size()) {
                    break;
                }
                best = narrower;
            }
            return best;
        }

        public List<String> wrap(String text, double width) {
            return Wrapping.lines(text, width / size, Typeface::advance);
        }
    }
}

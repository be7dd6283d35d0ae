package dev.bowfin.app.drawing;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/** Breaks text into lines. */
public final class Wrapping {
    private static final String ELLIPSIS = "...";

    private Wrapping() {}

    /** Lines of at most this many characters. */
    public static List<String> lines(String text, int characters) {
        return lines(text, characters, character -> 1);
    }

    /** At least one line. They break at spaces where they can, and otherwise after punctuation or anywhere. */
    public static List<String> lines(String text, double width, IntToDoubleFunction advance) {
        List<String> lines = new ArrayList<>();
        String rest = text.strip();
        while (true) {
            int end = 0;
            double used = 0;
            while (end < rest.length()) {
                int character = rest.codePointAt(end);
                used += advance.applyAsDouble(character);
                if (used > width && end > 0) {
                    break;
                }
                end += Character.charCount(character);
            }
            if (end == rest.length()) {
                lines.add(rest);
                return lines;
            }
            int space = rest.lastIndexOf(' ', end);
            int mark = Math.max(rest.lastIndexOf(',', end - 1), rest.lastIndexOf(':', end - 1)) + 1;
            int cut = space > 0 ? space : mark > 0 ? mark : end;
            lines.add(rest.substring(0, cut).stripTrailing());
            rest = rest.substring(cut).stripLeading();
        }
    }

    /** The text, cut to this many characters with an ellipsis if it has more. */
    public static String shortened(String text, int most) {
        return text.codePointCount(0, text.length()) <= most
                ? text
                : text.substring(0, text.offsetByCodePoints(0, most - ELLIPSIS.length())) + ELLIPSIS;
    }
}

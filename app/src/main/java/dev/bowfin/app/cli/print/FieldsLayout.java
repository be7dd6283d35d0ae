package dev.bowfin.app.cli.print;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * The {@code -E} options.
 *
 * @param quote empty for none
 * @param occurrence f for the first, l for the last, a for all
 */
public record FieldsLayout(
        boolean header, boolean bom, String separator, String aggregator, String quote, char occurrence) {
    private static final List<String> NAMES =
            List.of("header", "separator", "quote", "occurrence", "aggregator", "bom");

    public static FieldsLayout parse(List<String> options) {
        Map<String, String> values = new HashMap<>();
        for (String option : options) {
            String[] parts = option.split("=", 2);
            String name = parts[0].toLowerCase(Locale.ROOT);
            if (!NAMES.contains(name)) {
                throw new Problem("-E has no option \"" + Text.printable(name) + "\"", Text.suggestion(name, NAMES));
            }
            if (parts.length < 2 || parts[1].isEmpty()) {
                throw new Problem("-E " + name + " gives no value", "Write it like separator=, or header=y");
            }
            values.put(name, parts[1]);
        }
        char quote = letter(values, "quote", "nds");
        return new FieldsLayout(
                letter(values, "header", "ny") == 'y',
                letter(values, "bom", "ny") == 'y',
                character(values.getOrDefault("separator", "/t")),
                character(values.getOrDefault("aggregator", ",")),
                quote == 'd' ? "\"" : quote == 's' ? "'" : "",
                letter(values, "occurrence", "afl"));
    }

    /** Whether the output looks meant for a spreadsheet. */
    boolean isCsv() {
        return separator.equals(",") || separator.equals(";") || !quote.isEmpty();
    }

    /** The first of the letters is the default. */
    private static char letter(Map<String, String> values, String name, String letters) {
        char letter = Character.toLowerCase(values.getOrDefault(name, letters).charAt(0));
        if (letters.indexOf(letter) < 0) {
            throw new Problem(
                    "-E " + name + " cannot be \"" + Text.printable(String.valueOf(values.get(name))) + "\"",
                    "Use one of " + String.join(", ", letters.split("")));
        }
        return letter;
    }

    private static String character(String value) {
        return switch (value) {
            case "/t", "\\t" -> "\t";
            case "/s" -> " ";
            default -> value;
        };
    }
}

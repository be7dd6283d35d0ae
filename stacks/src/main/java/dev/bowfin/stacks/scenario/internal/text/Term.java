package dev.bowfin.stacks.scenario.internal.text;

import dev.bowfin.dissectors.Problem;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * {@code mr>=5}, a bare {@code last} that stands for {@code last=1}, or the capture {@code $credit=mr}.
 *
 * @param sign "=" however it was written, another comparison, or "$" for a capture
 * @param value for a capture, the variable's name
 */
public record Term(String name, String sign, String value) {
    private static final Pattern FORM = Pattern.compile("([^=<>!\"]+)(?:(==?|!=|<=?|>=?)(.*))?");

    public static Term parse(String word) {
        Matcher form = FORM.matcher(word);
        if (!form.matches() || "".equals(form.group(3)) || (word.startsWith("$") && !"=".equals(form.group(2)))) {
            throw new Problem(Words.quoted(word) + " is not understood", "Write NAME=VALUE, or $variable=NAME");
        }
        if (word.startsWith("$")) {
            return new Term(form.group(3), "$", Variables.name(form.group(1)));
        }
        return form.group(2) == null
                ? new Term(word, "=", "1")
                : new Term(form.group(1), form.group(2).replace("==", "="), form.group(3));
    }

    /** Whether a comparison holds between two values in that order. */
    public static boolean holds(String sign, int order) {
        return sign.equals("!=") ? order != 0 : sign.contains(order == 0 ? "=" : order < 0 ? "<" : ">");
    }

    @Override
    public String toString() {
        return captures() ? "$" + value + "=" + name : name + sign + value;
    }

    public boolean captures() {
        return sign.equals("$");
    }
}

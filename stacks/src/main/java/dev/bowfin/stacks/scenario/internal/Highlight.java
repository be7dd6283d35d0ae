package dev.bowfin.stacks.scenario.internal;

import dev.bowfin.stacks.scenario.internal.text.Line;
import dev.bowfin.stacks.scenario.internal.text.Variables;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Characters of a scenario that an editor shows in one style. Any text can be highlighted, mistakes and all. */
public record Highlight(int start, int end, Style style) {
    private static final Pattern TOKEN = Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"?|\\$\\{?[\\w.]*}?|[\\w.:@%-]+");
    private static final List<String> FREE_TEXT =
            List.of("title", "clause", "covers", "case", "note", "fail", "inconclusive");
    private static final List<String> INNER_KEYWORDS =
            List.of(("within after at since from to on where with no any all "
                            + "in eventually silence other data that idle finding errors frames refuses truncate append peer address "
                            + "initiator responder malformed only also raw")
                    .split(" ", -1));

    /** In order, and none overlapping. What they leave out is plain. */
    public static List<Highlight> of(String text) {
        List<Highlight> all = new ArrayList<>();
        int start = 0;
        for (String raw : text.split("[\r\n]", -1)) {
            String code = Line.plain(raw);
            statement(code, start, all);
            if (code.length() < raw.length()) {
                all.add(new Highlight(start + code.length(), start + raw.length(), Style.COMMENT));
            }
            start += raw.length() + 1;
        }
        return all;
    }

    private static void statement(String code, int offset, List<Highlight> all) {
        Matcher token = TOKEN.matcher(code);
        for (boolean first = true; token.find(); first = false) {
            String word = token.group().toLowerCase(Locale.ROOT);
            Style style = style(word, token.end() < code.length() && "=<>!".indexOf(code.charAt(token.end())) >= 0);
            if (style != null) {
                all.add(new Highlight(offset + token.start(), offset + token.end(), style));
            }
            if (first && FREE_TEXT.contains(word)) {
                if (token.end() < code.length()) {
                    all.add(new Highlight(offset + token.end(), offset + code.length(), Style.HEADING));
                }
                return;
            }
        }
    }

    private static @Nullable Style style(String word, boolean beforeSign) {
        if (word.startsWith("$")) {
            return Style.VARIABLE;
        }
        if (Variables.isData(word)) {
            return Style.DATA;
        }
        if (Character.isDigit(word.charAt(0))) {
            return Style.NUMBER;
        }
        if (beforeSign) {
            return Style.FIELD;
        }
        return Line.KEYWORDS.contains(word) || INNER_KEYWORDS.contains(word) ? Style.KEYWORD : null;
    }

    /** What the characters are. */
    public enum Style {
        KEYWORD,
        HEADING,
        FIELD,
        VARIABLE,
        NUMBER,
        DATA,
        COMMENT
    }
}

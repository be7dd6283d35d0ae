package dev.bowfin.dissectors.filter.internal;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.filter.FilterProblem;
import dev.bowfin.dissectors.filter.internal.Token.Kind;
import dev.bowfin.dissectors.packet.Catalog;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What could be typed at a place in a filter, best first.
 *
 * @param start with {@code end}, the characters that a choice replaces
 */
public record Completions(int start, int end, List<Choice> choices) {
    public static Completions at(String text, int caret, Catalog catalog) {
        int start = wordStart(text, caret);
        int end = caret;
        while (end < text.length() && Lexer.inWord(text.charAt(end))) {
            end++;
        }
        boolean inQuotes = text.startsWith("\"", start) && start < caret;
        end += inQuotes && text.startsWith("\"", end) ? 1 : 0;
        List<Choice> choices;
        try {
            List<Token> before = Lexer.tokens(text.substring(0, start), catalog);
            String typed = text.substring(inQuotes ? start + 1 : start, caret).toLowerCase(Locale.ROOT);
            choices = ranked(candidates(before.subList(0, before.size() - 1), typed, catalog), typed);
        } catch (FilterProblem earlierMistake) {
            choices = List.of();
        }
        return new Completions(start, end, choices);
    }

    /** Where the word, or the open string, that ends at the caret starts. */
    private static int wordStart(String text, int caret) {
        int quote = -1;
        for (int i = 0; i < caret; i += text.charAt(i) == '\\' ? 2 : 1) {
            if (text.charAt(i) == '"') {
                quote = quote < 0 ? i : -1;
            }
        }
        int start = caret;
        while (start > 0 && Lexer.inWord(text.charAt(start - 1))) {
            start--;
        }
        return quote < 0 ? start : quote;
    }

    private static List<Choice> candidates(List<Token> before, String typed, Catalog catalog) {
        if (before.isEmpty()) {
            return names(typed, catalog);
        }
        Token last = before.get(before.size() - 1);
        boolean quantifier = last.kind() == Kind.WORD && List.of("any", "all").contains(last.text());
        if ((last.kind() != Kind.SIGN && !quantifier) || last.is(")") || last.is("}")) {
            boolean afterRelation = before.size() > 1 && isRelation(before.get(before.size() - 2));
            return operators(afterRelation || last.is("}"), field(last, catalog));
        }
        int relation = before.size() - 1;
        if (last.is(",") || last.is("{") || last.is("..")) {
            while (relation > 0
                    && !before.get(relation).is("in")
                    && !before.get(relation).is("}")) {
                relation--;
            }
        }
        if (relation == 0 || !isRelation(before.get(relation))) {
            return names(typed, catalog);
        }
        Field compared = field(
                before.get(relation - (relation > 1 && before.get(relation - 1).is("!") ? 2 : 1)), catalog);
        List<Choice> values = compared == null ? List.of() : labels(compared);
        return values.isEmpty() && typed.contains(".") ? names(typed, catalog) : values;
    }

    private static boolean isRelation(Token token) {
        return token.kind() == Kind.SIGN && Parser.RELATIONS.contains(token.text());
    }

    private static @Nullable Field field(Token token, Catalog catalog) {
        return token.kind() == Kind.WORD ? catalog.findField(token.text()).orElse(null) : null;
    }

    private static List<Choice> names(String typed, Catalog catalog) {
        List<Choice> names = new ArrayList<>();
        for (Field field : catalog.fields()) {
            if (!typed.isEmpty() || field.type() == FieldType.PROTOCOL) {
                names.add(new Choice(field.name(), field.title()));
            }
        }
        names.sort(Comparator.comparing(Choice::text));
        for (String function : typed.isEmpty() ? List.<String>of() : Functions.NAMES) {
            names.add(new Choice(function + "(", "Function"));
        }
        return names;
    }

    private static List<Choice> labels(Field field) {
        List<Choice> labels = new ArrayList<>();
        for (Map.Entry<Long, String> label : field.labels().all().entrySet()) {
            labels.add(new Choice(FilterText.quoted(label.getValue()), Long.toUnsignedString(label.getKey())));
        }
        if (labels.isEmpty() && field.type() == FieldType.BOOLEAN) {
            return List.of(new Choice("1", "Set"), new Choice("0", "Not set"));
        }
        return labels;
    }

    private static List<Choice> operators(boolean complete, @Nullable Field field) {
        List<Choice> operators = new ArrayList<>();
        if (!complete && (field == null || field.type() != FieldType.GROUP)) {
            operators.add(new Choice("==", "Equals"));
            operators.add(new Choice("!=", "Never equals"));
            operators.add(new Choice("in", "Is in a set, such as {1, 5..9}"));
            if (field == null || field.type().isNumber()) {
                operators.add(new Choice(">", "Is greater than"));
                operators.add(new Choice("<", "Is less than"));
                operators.add(new Choice(">=", "Is at least"));
                operators.add(new Choice("<=", "Is at most"));
            }
            if (field == null || !field.type().isNumber()) {
                operators.add(new Choice("contains", "Holds these bytes or this text"));
                operators.add(new Choice("matches", "Matches a regular expression"));
            }
        }
        operators.add(new Choice("and", "Both are true"));
        operators.add(new Choice("or", "Either is true"));
        return operators;
    }

    /** Those that start with what was typed, then those that hold it further in. */
    private static List<Choice> ranked(List<Choice> candidates, String typed) {
        List<Choice> starting = new ArrayList<>();
        List<Choice> holding = new ArrayList<>();
        for (Choice choice : candidates) {
            String text = choice.text().toLowerCase(Locale.ROOT);
            if (text.startsWith(typed) || text.startsWith("\"" + typed)) {
                starting.add(choice);
            } else if (typed.length() > 1 && text.contains(typed)) {
                holding.add(choice);
            }
        }
        starting.addAll(holding);
        return List.copyOf(starting);
    }

    /** @param detail a few words to show beside it */
    public record Choice(String text, String detail) {}
}

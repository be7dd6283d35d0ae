package dev.bowfin.dissectors.filter.internal;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One part of a slice: {@code i}, {@code i:length}, {@code i-j}, {@code :length} or {@code i:}. */
record Span(int first, int bound, Ending ending) {
    private static final String NUMBER = "(-?(?:0[xX]\\p{XDigit}{1,7}|0[0-7]{0,9}|[1-9]\\d{0,8}))";
    private static final Pattern FORM = Pattern.compile(NUMBER + "?(?:([-:])" + NUMBER + "?)?");
    private static final int MAX_PARTS = 64;

    static Span[] parse(Token slice) {
        String[] parts = slice.text().replaceAll("\\s", "").split(",", -1);
        if (parts.length > MAX_PARTS) {
            throw slice.problem("The slice has more than " + MAX_PARTS + " parts", "Join neighbours into ranges");
        }
        Span[] spans = new Span[parts.length];
        for (int i = 0; i < spans.length; i++) {
            Matcher form = FORM.matcher(parts[i]);
            if (!form.matches() || (form.group(1) == null && form.group(3) == null)) {
                throw slice.problem(
                        Constants.quoted(parts[i]) + " is not a slice", "Write [offset:length] or [first-last]");
            }
            int first = form.group(1) == null ? 0 : Integer.decode(form.group(1));
            if (form.group(3) == null) {
                spans[i] = new Span(first, 1, form.group(2) == null ? Ending.LENGTH : Ending.OPEN);
                continue;
            }
            int bound = Integer.decode(form.group(3));
            boolean length = form.group(2).equals(":");
            if (length ? bound <= 0 : bound < first && (bound < 0) == (first < 0)) {
                throw slice.problem("The slice " + parts[i] + " is empty", "Write [offset:length] or [first-last]");
            }
            spans[i] = new Span(first, bound, length ? Ending.LENGTH : Ending.LAST);
        }
        return spans;
    }

    int start(int length) {
        return first < 0 ? length + first : first;
    }

    int end(int length) {
        return switch (ending) {
            case LENGTH -> start(length) + bound;
            case LAST -> (bound < 0 ? length + bound : bound) + 1;
            case OPEN -> length;
        };
    }

    enum Ending {
        LENGTH,
        LAST,
        OPEN
    }
}

package dev.bowfin.dissectors.trace.internal;

import java.util.List;
import java.util.regex.Pattern;

/**
 * How some bytes were written, for the doubts that only their neighbours or the protocol can settle.
 *
 * @param group the digits in each group; 0 if they are unbroken, and negative in a dump
 * @param number whether the line is one short number, as a title may be
 * @param likeOd whether the line is laid out as {@code od -An} prints words
 * @param lengths the lengths that its label or remark states
 */
public record HexStyle(int group, boolean number, boolean likeOd, List<Long> lengths) {
    static final HexStyle DUMP = new HexStyle(-1, false, false, List.of());

    private static final int LONGEST_LABEL = 500;
    private static final String COUNT = "(0x\\p{XDigit}{1,8}|\\d{1,9})";
    private static final Pattern NAMED_LENGTH =
            Pattern.compile("(?i)(?<![a-z])(?:len|length|size)[\\s:=]{0,4}" + COUNT + "(?![\\w.])");
    private static final Pattern COUNTED_BYTES = Pattern.compile("(?i)(?<![\\w.])" + COUNT + " ?(?:byte|octet)s\\b");
    private static final Pattern NUMBER = Pattern.compile("\\s*\\p{XDigit}{2,14}[:.]?");
    private static final Pattern OD_WORDS =
            Pattern.compile("(?:> )*(?:(?: [0-9a-f]{4}){1,8}|(?: [0-9a-f]{8}){1,4}|(?: [0-9a-f]{16}){2})");

    static HexStyle of(HexRun run) {
        HexLine line = run.line();
        int start = line.start(run.first());
        int end = line.end(run.end() - 1);
        String label = line.text.substring(Math.max(0, start - LONGEST_LABEL), start);
        String remark = line.text.substring(end, Math.min(line.text.length(), end + LONGEST_LABEL));
        // In a comment, a length is as often that of one field.
        String around = remark.matches("\\s+[(\\[].*") ? label + remark : label;
        return new HexStyle(
                run.end() - run.first() == 1 ? 0 : line.width(run.first()),
                NUMBER.matcher(line.shape).matches(),
                line.text.length() < LONGEST_LABEL
                        && OD_WORDS.matcher(line.text).matches(),
                lengths(around, NAMED_LENGTH, COUNTED_BYTES));
    }

    /** The lengths that the last line of a title states. tcpdump's are of other parts than it dumps. */
    public static List<Long> lengthsIn(String title) {
        return title.contains(" > ") ? List.of() : lengths(title.substring(title.lastIndexOf('\n') + 1), NAMED_LENGTH);
    }

    private static List<Long> lengths(String text, Pattern... forms) {
        return List.of(forms).stream()
                .flatMap(form -> form.matcher(text).results())
                .map(found -> found.group(1))
                .map(digits -> digits.matches("\\d+") ? Long.valueOf(digits) : Long.decode(digits))
                .toList();
    }
}

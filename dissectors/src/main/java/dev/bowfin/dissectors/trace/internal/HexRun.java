package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Problem;
import java.util.HexFormat;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The bytes of a line that has no offset: its one long run of groups, less any that belong to its label. */
record HexRun(HexLine line, int first, int end) {
    private static final int LONGEST_LABEL = 500;
    private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{N}_]");
    private static final Pattern REMARK = Pattern.compile("(?:^|\\s)(?:#|//|--\\s)|;");
    private static final Pattern LABEL_END = Pattern.compile(":\\s|[\\])]|^\\.\\s");
    private static final Pattern LABEL_MARK = Pattern.compile("(?:\\d\\.\\s+|[:=>\\])<|'\"\\[({,-]\\s*|\\s\\s|\\t)$");
    private static final Pattern LENGTH = Pattern.compile("(?i)(?:len|length|size|count)[\\s:=]*$");
    private static final Pattern ANNOUNCES_BYTES = Pattern.compile("(?i)(?<![a-z])(?:tx|rx|in|out|sen[dt]|recv|received"
            + "|bytes|octets|data|hex|raw|dump|buf|buffer|payload|pdu|sdu|msg|message|packet|pkt)[\\s=]*$");
    private static final Pattern NUMBER_FOLLOWS = Pattern.compile("(?:\\w=|[\\w#]\\s?)$");
    private static final Pattern NUMBER_GIVEN = Pattern.compile("(?i)(?<!data|hex|pdu)(?:=|len |length )\\d+ $");
    private static final Pattern CLOCK = Pattern.compile("\\d+[.:]\\d\\d(?: \\p{XDigit}{2}){4}");
    private static final Pattern ODDLY_SEPARATED = Pattern.compile("(?:\\p{XDigit}{2}[;_%/]){7}");
    private static final Pattern DIGITS = Pattern.compile("(0[xX]|x)?\\p{XDigit}++");

    /**
     * Null for a title.
     *
     * @param continues whether the line before had bytes
     */
    static @Nullable HexRun of(HexLine line, boolean continues) {
        HexRun run = longest(line);
        if (run != null) {
            boolean labelled = run.isLabelled();
            if (run.isLong() || (!labelled && run.isShortMessage(continues)) || (labelled && run.opensList())) {
                return (labelled ? run.afterLabel() : run).toCleanEnd().requireEven(continues);
            }
        }
        refuseSlip(line);
        return null;
    }

    boolean isLabelled() {
        return WORD.matcher(line.shape).region(0, line.start(first)).find();
    }

    String label() {
        return isLabelled() ? line.text.substring(0, line.start(first)).replaceFirst("[:=\\s'\"{\\[(]{1,9}$", "") : "";
    }

    /** Whether the punctuation says that the message goes on in the next line. */
    boolean goesOn() {
        String after = line.shape.substring(line.end(end - 1)).strip();
        boolean quoted = before().endsWith("'") && after.isEmpty();
        boolean literal = after.equals("\"") && line.shape.startsWith("\\x", line.start(first));
        return !closes() && (after.startsWith(",") || after.endsWith("\\") || quoted || literal);
    }

    /** Whether a bracket ends the message. */
    boolean closes() {
        return line.gap(end - 1).matches("(?s)[\\s,'\"]*[}\\];].*");
    }

    private static @Nullable HexRun longest(HexLine line) {
        HexRun best = null;
        int most = 0;
        for (int group = 0; group < line.groups(); ) {
            int end = line.runEnd(group);
            int count = line.isBytes(group) ? line.count(group, end) : 0;
            if (count > most) {
                best = new HexRun(line, group, end);
                most = count;
                boolean remarked =
                        count >= 4 && REMARK.matcher(line.gap(end - 1)).find();
                if (remarked || HexColumn.find(line, group, end) != null) {
                    break;
                }
            }
            group = end;
        }
        return best == null ? null : best.withoutRemark().withoutLabelsGroups();
    }

    /** Leaves out a number that opens a remark, as in {@code (40 bytes)}, and refuses one in a table's next cell. */
    private HexRun withoutRemark() {
        int last = end - 1;
        boolean remark = last > first
                && line.gap(last - 1).matches("\\s+[(\\[]")
                && line.gap(last).matches("(?s) \\p{L}.*");
        for (int cell = first; cell < Math.min(last, first + 4) && end - first < 8; cell++) {
            if (line.width(cell) >= 16 && line.gap(cell).matches("\"?[\\t,]\"?") && line.count(cell + 1, end) < 4) {
                throw line.stray(cell + 1);
            }
        }
        return remark ? new HexRun(line, first, last) : this;
    }

    /** A count, an address or a word such as "db" can touch the bytes. It is written unlike them. */
    private HexRun requireEven(boolean continues) {
        int last = end - 1;
        if (last == first || (line.isPrefixed(first) && line.isPrefixed(last))) {
            return this;
        }
        boolean before = line.hasOwnGap(first, first + 1, end)
                || (line.hasOwnGap(first + 1, first + 2, end) && line.width(first + 1) != line.width(first + 2))
                || (last == first + 1 && line.width(last) >= 16 && line.width(first) < 16)
                || (line.isPrefixed(first + 1) && line.isPrefixed(last));
        // The last line of a wrapped message may end just after the gap in the middle of a row.
        boolean halfway = continues
                && line.count(first, last) % 4 == 0
                && line.gap(last - 1).matches(" {2}|-");
        if (before || (!halfway && line.hasOwnGap(last - 1, first, last))) {
            throw line.stray(before ? first : last);
        }
        return this;
    }

    /** In {@code (len=40): 6c 69}, the run starts after the last mark that the bytes do not have between them. */
    private HexRun withoutLabelsGroups() {
        HexColumn column = HexColumn.find(line, first, end);
        int last = column == null ? end : column.end();
        for (int group = Math.min(last - 2, first + 4); group >= first; group--) {
            String gap = line.gap(group);
            boolean usual = group + 2 < last && gap.equals(line.gap(last - 2));
            // In a table, one long number is a cell of its own.
            boolean cell = group + 2 == last && line.width(last - 1) >= 16 && line.width(group) != line.width(last - 1);
            boolean tabbed = gap.equals("\t") && (cell || (!usual && group == first && group + 4 < last));
            if ((!usual && LABEL_END.matcher(gap).find()) || tabbed || (cell && gap.equals(","))) {
                return new HexRun(line, group + 1, end);
            }
        }
        return this;
    }

    private boolean isLong() {
        return line.count(first, end) >= (end - first > 3 ? 4 : 8);
    }

    /** A lone word such as "Feed" or "12" is a title, and no message is that short. */
    private boolean isShortMessage(boolean continues) {
        boolean alone =
                line.rest(end - 1).isEmpty() || (continues && closes()) || HexColumn.find(line, first, end) != null;
        boolean remarked =
                REMARK.matcher(line.gap(end - 1)).lookingAt() || (end - first > 2 && line.endsCleanly(end - 1));
        return (alone || remarked) && (continues || end - first > 1 || line.count(first, end) > 2);
    }

    private boolean opensList() {
        return line.rest(end - 1).isEmpty()
                && before().matches("(?s).*[{'\\[]\\s*")
                && (goesOn() || closes())
                && (line.isPrefixed(first) || line.count(first, end) > 1);
    }

    private String before() {
        return line.shape.substring(Math.max(0, line.start(first) - LONGEST_LABEL), line.start(first));
    }

    private HexRun afterLabel() {
        String label = before();
        refuseEarlierBytes();
        if (end - first > 1 && LENGTH.matcher(label).find()) {
            int count = line.count(first + 1, new HexRun(line, first + 1, end).toCleanEnd().end);
            if (line.value(first, 10) != count && line.value(first, 16) != count) {
                throw unclearLabel();
            }
            return new HexRun(line, first + 1, end);
        }
        if (NUMBER_GIVEN.matcher(label).find()) {
            return this;
        }
        boolean alone = end - first == 1 || !line.gap(first).isBlank() || line.width(first) > 8;
        boolean announced = ANNOUNCES_BYTES.matcher(label).find();
        boolean marked = LABEL_MARK.matcher(label).find();
        if (!marked && !announced) {
            String[] words = label.strip().split("\\s+", -1);
            String word = words[words.length - 1];
            if (isNearlyHex(word) || !alone) {
                throw isNearlyHex(word) ? line.notHex(word) : unclearLabel();
            }
        }
        boolean numbered = NUMBER_FOLLOWS.matcher(label).find() && !alone;
        if (numbered && (!announced || (end - first > 2 && line.width(first) != line.width(first + 1)))) {
            throw unclearLabel();
        }
        return this;
    }

    /** Bytes, a word and more bytes are one message with a slip in it, or two messages. */
    private void refuseEarlierBytes() {
        for (int group = 0; group < first; ) {
            HexRun earlier = new HexRun(line, group, Math.min(first, line.runEnd(group)));
            String between = line.shape.substring(line.end(earlier.end - 1), line.start(first));
            boolean adjoins = between.matches("[ ,:-]\\s?[^\\s:=\\])>]{1,9}[ ,-]\\s?|:\\w{1,3}:")
                    && line.width(group) == line.width(first)
                    && !ANNOUNCES_BYTES.matcher(between).find();
            if (line.isBytes(group) && ((earlier.isLong() && earlier.end - group > 1) || adjoins)) {
                throw line.notHex(line.rest(earlier.end - 1));
            }
            group = earlier.end;
        }
    }

    private HexRun toCleanEnd() {
        if (CLOCK.matcher(line.shape)
                .region(line.start(first), line.shape.length())
                .lookingAt()) {
            throw unclearLabel();
        }
        HexColumn column = HexColumn.find(line, first, end);
        if (column != null && !column.couldBeBytes(line)) {
            if (!column.straight()) {
                throw HexDump.unknownOrder(line.number);
            }
            return new HexRun(line, first, column.end());
        }
        String gap = line.gap(end - 1);
        if (gap.matches("[ ,]{0,2}(?:\\.{3}|…)\\s*")) {
            throw line.problem("the dots say that bytes are left out", "Paste the whole message, or delete the dots");
        }
        boolean enclosed = gap.matches("(?s)\\s?['\"\\])}>].*") && before().matches("(?s).*['\"\\[({<]\\s?");
        if (!enclosed && !gap.matches("(?s)\\s[(\\[].*") && !line.endsCleanly(end - 1)) {
            throw line.notHex(line.rest(end - 1));
        }
        for (int group = end;
                group < line.groups() && !REMARK.matcher(line.gap(group - 1)).find(); ) {
            HexRun later = new HexRun(line, group, line.runEnd(group));
            if (line.isBytes(group) && later.isLong()) {
                throw line.problem("it holds two runs of bytes", "Give each message a line of its own");
            }
            group = later.end;
        }
        return this;
    }

    private Problem unclearLabel() {
        return line.problem(
                HexLine.quoted(line.digits(first)) + " could be the end of the label or the first byte",
                "Put a colon and a space after the label");
    }

    private boolean isNearlyHex(String word) {
        long digits = word.chars().filter(HexFormat::isHexDigit).count();
        return digits > 0
                && digits >= word.length() - 1
                && Math.abs(word.length() - line.width(first)) <= 1
                && word.chars().allMatch(Character::isLetterOrDigit);
    }

    /** A line that is nearly all hex holds a slip of the finger. Taking it for a title would lose a message. */
    private static void refuseSlip(HexLine line) {
        if (ODDLY_SEPARATED.matcher(line.text).find()) {
            throw line.problem("its bytes have an unusual mark between them", "Separate them with spaces");
        }
        String[] words = line.shape.strip().split("[\\s,:'\"\\\\{}=]+");
        long good = Stream.of(words).filter(DIGITS.asMatchPredicate()).count();
        boolean escapes = line.shape.contains("\\x");
        boolean mostly = good >= 3 && 4 * good >= 3L * words.length;
        for (String word : words) {
            long digits = word.chars().filter(HexFormat::isHexDigit).count();
            boolean bytes = DIGITS.matcher(word).matches() && digits % 2 == 0;
            boolean nearly = digits >= (words.length <= 2 ? 7 : 15) && digits >= word.length() - 2;
            boolean escaped = escapes && word.matches("x\\p{XDigit}{2}.+");
            if (!word.isEmpty() && !bytes && !word.contains("_") && (mostly || nearly || escaped)) {
                boolean label = word.equals(words[0])
                        && words.length > 1
                        && (word.matches("0{7}") || !DIGITS.matcher(word).find());
                if (!label && !word.matches("0[xX]\\p{XDigit}++")) {
                    throw line.notHex(word);
                }
            }
        }
    }
}

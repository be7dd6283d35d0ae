package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** One line of pasted text, and its groups: the words that are made of hex digits. Groups are known by their index. */
final class HexLine {
    private static final String SEPARATORS = " \t,:-.{}[]()\"'`$|";

    /** Times, dates and addresses are looked for only this far into a line. */
    private static final int LONGEST_LABEL = 500;

    private static final char ESCAPE = 0x1b;
    private static final Pattern COLOUR = Pattern.compile("\\e\\[[\\d;]{0,40}[mK]");
    private static final Pattern QUOTING = Pattern.compile("^[> \\t]*>");
    private static final Pattern ASIDE = Pattern.compile("/\\*.{0,200}?\\*/|\\(byte\\)");
    private static final Pattern STRING_END = Pattern.compile("(?<=[\\p{XDigit} ]')[HhO]\\b");
    private static final Pattern STAMP = Pattern.compile(
            "(?<![\\w:.-])(?:"
                    + "(?:(?:19|20)\\d\\d[-/.]\\d\\d[-/.]\\d\\dT?)?\\d\\d?:[0-5]\\d:[0-6]\\d(?:[.,]\\d{1,9}|:\\d{3})?"
                    + "(?:Z|[+-]\\d\\d:?\\d\\d)?|(?:19|20)\\d\\d[-/.]\\d\\d[-/.]\\d\\d|\\d{1,10}\\.(?:\\d{3}){1,3})(?![:.-]?\\w)");
    private static final Pattern ADDRESS = Pattern.compile("(?<![\\w.-])(?<!\\b\\p{XDigit}{2}:)(?:"
            + "\\p{XDigit}{2}(?:[:-]\\p{XDigit}{2}){5}|[1-9]\\d{0,2}(?:\\.(?:0|[1-9]\\d{0,2})){3}(?:[.:]\\d{1,5})?"
            + "|[\\p{XDigit}:]{0,34}::[\\p{XDigit}:]{1,34})(?![:.-]?\\w)");
    private static final Pattern WORD = Pattern.compile("[g-wyzG-WYZ]");

    final int number;

    /** Without invisible characters or a terminal's colour codes, and with plain spaces and quotes. */
    final String text;

    /** The text, with mail quoting and comments blanked, and times and addresses made into plain words. */
    final String shape;

    private final int origin;
    private final int[] places;
    private int[] bounds = new int[64];
    private int groups;

    /** @param origin where the line starts in the whole text */
    HexLine(String line, int number, int origin) {
        this.number = number;
        this.origin = origin;
        boolean ascii = line.chars().allMatch(c -> c <= '~' && c != ESCAPE);
        places = ascii ? new int[0] : visible(line);
        text = ascii ? line : plain(line, places);
        shape = shapeOf(text);
        findGroups();
    }

    int groups() {
        return groups;
    }

    /** Where a group starts, with its {@code 0x}. */
    int start(int group) {
        return bounds[4 * group];
    }

    int end(int group) {
        return bounds[4 * group + 3];
    }

    int width(int group) {
        return bounds[4 * group + 2] - bounds[4 * group + 1];
    }

    String digits(int group) {
        return shape.substring(bounds[4 * group + 1], bounds[4 * group + 2]);
    }

    boolean isPrefixed(int group) {
        return start(group) < bounds[4 * group + 1];
    }

    boolean isBytes(int group) {
        return group < groups && (width(group) % 2 == 0 || (width(group) == 1 && isPrefixed(group)));
    }

    /** What stands between a group and the next, or the end of the line. */
    String gap(int group) {
        return shape.substring(end(group), group + 1 < groups ? start(group + 1) : shape.length());
    }

    /** How much space follows a group. A tab counts twice. */
    int space(int group) {
        int space = 0;
        for (int at = end(group); at < text.length() && Character.isWhitespace(text.charAt(at)); at++) {
            space += text.charAt(at) == '\t' ? 2 : 1;
        }
        return space;
    }

    /** Whether this group and the next are bytes with only punctuation between them. */
    boolean runsOn(int group) {
        if (!isBytes(group) || !isBytes(group + 1)) {
            return false;
        }
        for (int at = end(group); at < start(group + 1); at++) {
            if (SEPARATORS.indexOf(shape.charAt(at)) < 0) {
                return false;
            }
        }
        return !gap(group).endsWith(" |");
    }

    /** The group after the run of bytes that starts here. */
    int runEnd(int first) {
        int last = first;
        while (runsOn(last)) {
            last++;
        }
        return last + 1;
    }

    int count(int first, int end) {
        int count = 0;
        for (int group = first; group < end; group++) {
            count += (width(group) + 1) / 2;
        }
        return count;
    }

    /** With {@code swapped}, each group is a little-endian word. */
    byte[] bytes(int first, int end, boolean swapped) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        for (int group = first; group < end; group++) {
            int from = bounds[4 * group + 1];
            int count = (width(group) + 1) / 2;
            for (int i = 0; i < count; i++) {
                int at = from + 2 * (swapped ? count - 1 - i : i);
                bytes.write(HexFormat.fromHexDigits(shape, at, Math.min(at + 2, from + width(group))));
            }
        }
        return bytes.toByteArray();
    }

    /** What follows a group, less the punctuation that closes a run. */
    String rest(int group) {
        int at = end(group);
        while (at < shape.length() && SEPARATORS.indexOf(shape.charAt(at)) >= 0) {
            at++;
        }
        String rest = shape.substring(at).strip();
        return rest.equals("\\") ? "" : rest;
    }

    /** Whether what follows a group is set apart from it, and does not look like further bytes with a slip in them. */
    boolean endsCleanly(int group) {
        String rest = rest(group);
        if (rest.isEmpty() || gap(group).matches("(?s)[ \"',)\\]}]*(?:;|#|//|/\\*| --\\s| \\|).*")) {
            return true;
        }
        String[] words = rest.split("\\s+", 3);
        long wrong = words[0].chars().filter(c -> !HexFormat.isHexDigit(c)).count();
        boolean sized = Math.abs(words[0].length() - (end(group) - start(group))) <= 1;
        boolean more = words.length > 1 && words[1].matches("\\p{XDigit}{" + width(group) + "}");
        boolean slip = sized && (more || (wrong <= 1 && words[0].length() == width(group)));
        return space(group) > 1 && !slip;
    }

    /** Whether the groups count up evenly from 0, as the numbers above a dump's columns do. */
    boolean isRuler() {
        if (groups < 4 || groups > 70 || width(0) > 8 || width(1) > 8) {
            return false;
        }
        for (int radix : new int[] {16, 10}) {
            long first = value(0, radix);
            long step = value(1, radix) - first;
            int counted = 2;
            while (counted < groups && value(counted, radix) == first + counted * step) {
                counted++;
            }
            boolean starts = first == 0 ? step > 0 && step <= 8 : digits(0).matches("0001(0203)?");
            if (starts && counted >= Math.max(4, Math.min(8, groups - 1))) {
                return true;
            }
        }
        return false;
    }

    /** A group as a number, of which only differences matter; -1 if it is none in this radix. */
    long value(int group, int radix) {
        String digits = digits(group);
        boolean number = digits.length() <= 16 && digits.chars().allMatch(c -> Character.digit(c, radix) >= 0);
        return number ? Long.parseUnsignedLong(digits, radix) & Long.MAX_VALUE : -1;
    }

    /** Where these groups are in the whole text. */
    HexText.Span span(int first, int end) {
        return new HexText.Span(place(start(first)), place(end(end - 1) - 1) + 1);
    }

    Problem problem(String reason, String remedy) {
        return new Problem(reason, remedy).at("Line " + number);
    }

    /** For a group at the edge of a run that is written unlike the rest. */
    Problem stray(int group) {
        return problem(
                quoted(digits(group)) + " could be bytes, or a label or remark beside them",
                "Write all the bytes alike; put a colon after a label, and # before a remark");
    }

    /** Whether none of the groups from {@code first} to {@code end} has the gap between them that this group has. */
    boolean hasOwnGap(int group, int first, int end) {
        String gap = gap(group);
        return end - first >= 4
                && IntStream.range(first, end - 1).noneMatch(other -> gap(other).equals(gap));
    }

    /** Names the first word of some text from this line. */
    Problem notHex(String from) {
        String word = from.strip().split("[\\s,:]", 2)[0];
        return word.matches("(0[xX])?\\p{XDigit}++")
                ? problem(quoted(word) + " has an odd number of hex digits", "Write each byte as two hex digits")
                : problem(quoted(word) + " is not hex", "Correct it, or put # before it if it is a title or a remark");
    }

    static String quoted(String word) {
        return '"' + Text.printable(word.length() > 24 ? word.substring(0, 24) + "..." : word) + '"';
    }

    private int place(int at) {
        return origin + (places.length == 0 ? at : places[at]);
    }

    private static int[] visible(String line) {
        BitSet coloured = new BitSet();
        COLOUR.matcher(line).results().forEach(code -> coloured.set(code.start(), code.end()));
        return IntStream.range(0, line.length())
                .filter(at -> !coloured.get(at) && Character.getType(line.charAt(at)) != Character.FORMAT)
                .toArray();
    }

    private static String plain(String line, int[] places) {
        StringBuilder plain = new StringBuilder();
        for (int at : places) {
            char c = line.charAt(at);
            plain.append(
                    switch (c) {
                        case '\u201c', '\u201d' -> '"';
                        case '\u2018', '\u2019' -> '\'';
                        case '\u2013', '\u2014' -> '-';
                        default -> Character.isSpaceChar(c) ? ' ' : c;
                    });
        }
        return plain.toString();
    }

    private static String shapeOf(String text) {
        char[] shape = text.toCharArray();
        int label = Math.min(text.length(), LONGEST_LABEL);
        mask(QUOTING, text, label, shape, ' ', ' ');
        if (text.contains("/*") || text.contains("(byte)")) {
            mask(ASIDE, text, text.length(), shape, ' ', ' ');
        }
        if (text.indexOf('\'') >= 0) {
            mask(STRING_END, text, text.length(), shape, '}', '}');
        }
        if (WORD.matcher(text).region(0, label).find()) {
            mask(ADDRESS, text, label, shape, '_', '_');
        }
        mask(STAMP, text, label, shape, '_', ']');
        return new String(shape);
    }

    private static void mask(Pattern pattern, String text, int end, char[] shape, char filling, char last) {
        Matcher found = pattern.matcher(text).region(0, end).useTransparentBounds(true);
        while (found.find()) {
            Arrays.fill(shape, found.start(), found.end(), filling);
            shape[found.end() - 1] = last;
        }
    }

    private void findGroups() {
        int at = 0;
        while (at < shape.length()) {
            int end = at;
            while (end < shape.length() && (Character.isLetterOrDigit(shape.charAt(end)) || shape.charAt(end) == '_')) {
                end++;
            }
            if (end > at) {
                addIfHex(at, end);
            }
            at = end + 1;
        }
    }

    private void addIfHex(int word, int end) {
        int start = shape.startsWith("\\x", word - 1) ? word - 1 : word;
        int first = start < word || shape.regionMatches(true, word, "0x", 0, 2) ? start + 2 : start;
        int last = first;
        while (last < end && HexFormat.isHexDigit(shape.charAt(last))) {
            last++;
        }
        boolean suffixed = last == end - 1
                && Character.toLowerCase(shape.charAt(last)) == 'h'
                && (last - first == 2 || Character.isDigit(shape.charAt(word)));
        if (last > first && (last == end || suffixed)) {
            if (bounds.length == 4 * groups) {
                bounds = Arrays.copyOf(bounds, 2 * bounds.length);
            }
            System.arraycopy(new int[] {start, first, last, end}, 0, bounds, 4 * groups++, 4);
        }
    }
}

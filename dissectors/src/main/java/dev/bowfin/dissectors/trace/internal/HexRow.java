package dev.bowfin.dissectors.trace.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One way to read a line as a row of a dump: an offset, and a run of bytes. */
final class HexRow {
    private static final int MOST_GROUPS_IN_PREFIX = 16;
    private static final int WIDEST_OFFSET = 16;

    /** What may stand between an offset and its bytes. gdb puts a symbol there. */
    private static final Pattern AFTER_OFFSET =
            Pattern.compile("(?: <[^ ]{1,200}>)?([ \\t]{0,2}[:\\])>|=-]{1,2}|)[ \\t]++");

    final HexLine line;
    final int offset;
    final int first;
    final String mark;

    /** VMS prints a row from right to left, with the offset last. */
    final boolean backwards;

    private int runEnd;
    private @Nullable HexColumn column;
    private boolean columnSought;

    private HexRow(HexLine line, int offset, int first, int runEnd, String mark) {
        this.line = line;
        this.offset = offset;
        this.first = first;
        this.runEnd = runEnd;
        this.mark = mark;
        this.backwards = offset > first;
        this.columnSought = backwards;
    }

    /** Every reading of the line, from left to right. */
    static List<HexRow> of(HexLine line) {
        HexRow backwards = backwards(line);
        if (backwards != null) {
            return List.of(backwards);
        }
        List<HexRow> rows = new ArrayList<>();
        int inRun = 0;
        for (int group = 0; group < Math.min(line.groups() - 1, MOST_GROUPS_IN_PREFIX) && inRun < 4; group++) {
            Matcher after = AFTER_OFFSET.matcher(line.shape).region(line.end(group), line.shape.length());
            if (line.width(group) <= WIDEST_OFFSET && after.lookingAt()) {
                int first = group + 1;
                while (first < line.groups() && line.start(first) < after.end()) {
                    first++;
                }
                if (line.isBytes(first) && line.start(first) == after.end()) {
                    rows.add(new HexRow(
                            line,
                            group,
                            first,
                            line.runEnd(first),
                            after.group(1).strip()));
                }
            }
            if (line.width(group) >= 4
                    && line.gap(group).equals(":")
                    && line.width(group + 1) == 2
                    && line.gap(group + 1).isBlank()) {
                rows.add(new HexRow(line, group, group + 1, line.runEnd(group + 1), ":"));
            }
            inRun = line.runsOn(group) ? inRun + 1 : 0;
        }
        return rows;
    }

    /** The offset alone at the end of a line, with which od and hexdump give the length; null if there is none. */
    static @Nullable HexRow closing(HexLine line) {
        int last = line.groups() - 1;
        boolean alone = last >= 0 && line.gap(last).matches(":?\\s*") && (last == 0 || !line.runsOn(last - 1));
        return alone ? new HexRow(line, last, last + 1, last + 1, "") : null;
    }

    private static @Nullable HexRow backwards(HexLine line) {
        int last = line.groups() - 1;
        if (last < 1
                || line.text.length() > HexColumn.LONGEST_LINE
                || (line.width(last) != 6 && line.width(last) != 8)
                || !line.gap(last).isBlank()
                || !line.gap(last - 1).endsWith(" ")
                || !line.shape.substring(0, line.start(0)).isBlank()) {
            return null;
        }
        for (int end = 1; end <= last && line.isBytes(end - 1) && (end == 1 || line.width(end - 1) == 8); end++) {
            HexRow row = new HexRow(line, last, 0, end, "");
            byte[] bytes = row.bytes(end, false);
            String column = line.text.substring(line.end(end - 1), line.start(last));
            // A short row's column is filled up with dots.
            int filled =
                    Math.max(bytes.length, line.start(0) > 8 ? column.strip().length() : 0);
            if ((HexColumn.shows(column, bytes) || HexColumn.shows(column, Arrays.copyOf(bytes, filled)))
                    && (end > 1 || line.start(0) > 8)) {
                return row;
            }
        }
        return null;
    }

    @Nullable
    HexColumn column() {
        if (!columnSought && !isClosing()) {
            column = HexColumn.find(line, first, runEnd);
            columnSought = true;
        }
        return column;
    }

    boolean isClosing() {
        return first == runEnd;
    }

    boolean isZero() {
        return value(16) == 0;
    }

    long value(int radix) {
        return line.value(offset, radix);
    }

    int width() {
        return line.width(offset);
    }

    /** Whether no word stands before the offset. */
    boolean leads() {
        return backwards || line.shape.chars().limit(line.start(offset)).noneMatch(Character::isLetterOrDigit);
    }

    /** Whether bytes seem to run up to the offset, so that it may be some of them. */
    boolean isAmongBytes() {
        return !backwards
                && offset > 0
                && line.runsOn(offset - 1)
                && line.gap(offset - 1).isBlank();
    }

    /** Whether a mark, or more space than the bytes have between them, sets the offset apart. */
    boolean isSetApart() {
        int between = first + 1 < runEnd ? line.space(first) : 1;
        return backwards || !mark.isEmpty() || line.space(offset) > Math.max(1, between);
    }

    boolean standsOut() {
        return isSetApart() || width() != line.width(first);
    }

    /** Whether at least four groups follow the offset, all as wide as each other. */
    boolean isEven() {
        for (int group = first; group < runEnd; group++) {
            if (line.width(group) != line.width(first)) {
                return false;
            }
        }
        return runEnd - first >= 4;
    }

    /** The space before the first byte. */
    int indent() {
        return isClosing() ? 0 : line.start(first) - line.end(offset);
    }

    /** The group after the last of the bytes, as far as the row itself and the full row above it show. */
    int end(@Nullable HexRow above) {
        HexColumn shown = column();
        if (shown != null) {
            return above != null && above.isBare() && shown.couldBeBytes(line) ? runEnd : shown.end();
        }
        if (above == null || above.isBare() || backwards) {
            return runEnd;
        }
        int full = above.end(null);
        int widest = 1;
        for (int group = above.first; group < full - 1; group++) {
            widest = Math.max(widest, above.line.space(group));
        }
        for (int group = first; group < runEnd - 1; group++) {
            boolean filled = group - first == full - 1 - above.first && line.space(group) > 1;
            if (filled || (line.space(group) > widest + 1 && line.start(group + 1) >= above.line.end(full - 1))) {
                return group + 1;
            }
        }
        return runEnd;
    }

    /** The next offset has shown that the bytes end here. */
    void endAt(int end) {
        runEnd = end;
    }

    /** Refuses a neighbouring line that has an offset where this row has, but a slip where its bytes start. */
    void refuseBroken(HexLine other, LongPredicate distance) {
        for (int group = 0; group < Math.min(other.groups(), MOST_GROUPS_IN_PREFIX) && !isClosing(); group++) {
            boolean sound = other.isBytes(group + 1) && other.gap(group).chars().noneMatch(Character::isLetterOrDigit);
            boolean placed = !sound
                    && other.end(group) == line.end(offset)
                    && other.gap(group).strip().startsWith(mark)
                    && (other.width(group) == width() || !mark.isEmpty());
            for (int radix : new int[] {16, 10, 8}) {
                if (placed && !other.rest(group).isEmpty() && distance.test(other.value(group, radix) - value(radix))) {
                    throw other.notHex(other.rest(group));
                }
            }
        }
    }

    /** The group after this many bytes, if space sets what follows apart from them; otherwise -1. */
    int endAfter(long count) {
        int counted = 0;
        for (int group = first; group < runEnd && column() == null; group++) {
            counted += line.count(group, group + 1);
            if (counted == count && line.space(group) > 1) {
                return group + 1;
            }
        }
        return -1;
    }

    int count(@Nullable HexRow above) {
        return line.count(first, end(above));
    }

    byte[] bytes(int end, boolean swapped) {
        byte[] bytes = line.bytes(first, end, swapped && !backwards);
        for (int i = 0; backwards && i < bytes.length / 2; i++) {
            byte other = bytes[bytes.length - 1 - i];
            bytes[bytes.length - 1 - i] = bytes[i];
            bytes[i] = other;
        }
        return bytes;
    }

    /** For a row whose length no later offset confirms. */
    void requireCleanEnd(@Nullable HexRow above) {
        HexColumn shown = column();
        int end = end(above);
        if (shown != null && above == null && shown.couldBeBytes(line)) {
            throw line.problem(
                    HexLine.quoted(line.digits(end)) + " could be a byte or the text column",
                    "Delete it if it is text; otherwise put the length on the next line, as an offset");
        }
        if (shown == null
                && above == null
                && end - first > 1
                && line.space(end - 2) > 3
                && line.hasOwnGap(end - 2, first, end - 1)) {
            throw line.stray(end - 1);
        }
        boolean full = above != null && !above.isBare() && count(above) == above.count(null);
        if (shown == null && !backwards && end == runEnd && !full && !line.endsCleanly(end - 1)) {
            throw line.notHex(line.rest(end - 1));
        }
    }

    /** Whether nothing follows the bytes. */
    private boolean isBare() {
        HexColumn shown = column();
        return (shown == null || shown.couldBeBytes(line))
                && line.text.substring(line.end(runEnd - 1)).isBlank();
    }
}

package dev.bowfin.dissectors.trace.internal;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The text column after some bytes. It can look like more hex, so it is known by showing those bytes.
 *
 * @param end the group after the last that it shows
 * @param straight whether it shows the bytes in the order of their digits
 * @param swapped whether it shows each group as a little-endian word
 */
record HexColumn(int end, boolean straight, boolean swapped) {
    static final int LONGEST_LINE = 2048;
    private static final int WIDEST_ROW = 256;

    /** The column of the run of groups from {@code first} to {@code end}, in which it may start; null if none. */
    static @Nullable HexColumn find(HexLine line, int first, int end) {
        if (line.text.length() > LONGEST_LINE) {
            return null;
        }
        byte[] straight = line.bytes(first, end, false);
        byte[] swapped = line.bytes(first, end, true);
        long left =
                line.text.chars().skip(line.start(first)).filter(c -> c > ' ').count();
        int count = 0;
        int visible = 0;
        for (int group = first; group < end && count < WIDEST_ROW; group++) {
            for (int next = count + line.count(group, group + 1); count < next; count++) {
                visible += straight[count] == ' ' || straight[count] == 0 ? 0 : 1;
            }
            left -= line.end(group) - line.start(group);
            // At most one mark between groups has not been counted off, and two around the column.
            if (left >= visible && left <= count + 4L + group - first && line.space(group) > 0) {
                String column = line.text.substring(line.end(group));
                boolean asWritten = shows(column, Arrays.copyOf(straight, count));
                boolean asWords = showsPadded(column, swapped, count, line.count(group, group + 1));
                if (asWritten || asWords) {
                    return new HexColumn(group + 1, asWritten, asWords);
                }
            }
        }
        return null;
    }

    /** Whether the column might as well be one more group of bytes, as in {@code 61 62 ab}. */
    boolean couldBeBytes(HexLine line) {
        return line.space(end - 1) == 1
                && line.runsOn(end - 1)
                && line.width(end) == 2
                && line.text.substring(line.end(end)).isBlank();
    }

    static boolean shows(String text, byte[] bytes) {
        String column = text.replace(" ", "").replace("\t", "");
        int last = column.length() - 1;
        boolean framed = last > 0 && "|>*[\"'".indexOf(column.charAt(0)) >= 0;
        return last >= 0
                && (showsBare(column, bytes)
                        || (last > 0 && "|;#".indexOf(column.charAt(0)) >= 0 && showsBare(column.substring(1), bytes))
                        || (framed && showsBare(column.substring(1, last), bytes)));
    }

    /** od fills its last word with zeros, which its column leaves out. */
    private static boolean showsPadded(String column, byte[] bytes, int count, int word) {
        for (int shown = count; shown > count - word; shown--) {
            if (shows(column, Arrays.copyOf(bytes, shown))) {
                return true;
            }
            if (bytes[shown - 1] != 0 || !column.endsWith("<")) {
                break;
            }
        }
        return false;
    }

    /** A space may be left out or be a dot. Some programs show a byte without its top bit. */
    private static boolean showsBare(String column, byte[] bytes) {
        int at = 0;
        int spaces = 0;
        for (byte b : bytes) {
            spaces += b == ' ' ? 1 : 0;
        }
        boolean dotted = spaces > 0 && column.length() == bytes.length;
        for (byte b : bytes) {
            if (b == ' ' && !dotted) {
                continue;
            }
            char shown = at < column.length() ? column.charAt(at) : ' ';
            boolean printable = b > ' ' && b <= '~';
            if (printable ? shown != b : (shown != '.' && shown <= '~' && shown != (b & 0x7F))) {
                return false;
            }
            at++;
        }
        return at == column.length();
    }
}

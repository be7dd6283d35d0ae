package dev.bowfin.dissectors.trace.internal;

import java.io.ByteArrayOutputStream;
import java.util.HexFormat;

/** The bytes on one line of pasted hex, and what follows them. */
final class HexLine {
    private static final String SEPARATORS = " ,:-.{}[]()\"'\u201c\u201d\u2018\u2019";

    private final String text;
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    private int groups;
    private int firstGroupDigits;
    private int end;
    private boolean textColumn;

    /** Reads groups of hex digits up to a text column, or the first word that is not such a group. */
    HexLine(String text) {
        this.text = text;
        while (!textColumn && readGroup()) {
            textColumn = isTextColumn();
        }
    }

    byte[] bytes() {
        return bytes.toByteArray();
    }

    int groups() {
        return groups;
    }

    int firstGroupDigits() {
        return firstGroupDigits;
    }

    /** What is neither hex, punctuation nor the text column. */
    String rest() {
        String rest = textColumn ? "" : text.substring(skipSeparators(end));
        return rest.equals("\\") ? "" : rest;
    }

    /** Whether the rest is set off as a text column or remark is, rather than being a slip among the bytes. */
    boolean restIsApart() {
        return text.startsWith("  ", end) && !rest().matches("\\S\\S( +\\p{XDigit}{2}){2}.*");
    }

    private boolean readGroup() {
        int at = skipSeparators(end);
        boolean prefixed = text.regionMatches(true, at, "0x", 0, 2) || text.startsWith("\\x", at);
        int first = prefixed ? at + 2 : at;
        int last = first;
        while (last < text.length() && HexFormat.isHexDigit(text.charAt(last))) {
            last++;
        }
        int digits = last - first;
        boolean ends = last == text.length() || text.charAt(last) == '\\' || SEPARATORS.indexOf(text.charAt(last)) >= 0;
        if (digits == 0 || !ends || (digits % 2 == 1 && !(prefixed && digits == 1))) {
            return false;
        }
        for (int i = first; i < last; i += 2) {
            bytes.write(HexFormat.fromHexDigits(text, i, Math.min(i + 2, last)));
        }
        firstGroupDigits = groups++ == 0 ? digits : firstGroupDigits;
        end = last;
        return true;
    }

    /** A text column can look like more hex, so it is known by showing the bytes before it. */
    private boolean isTextColumn() {
        int most = 64;
        if (bytes.size() > most
                || text.length() - end > 5 * most
                || !(text.startsWith("  ", end) || text.startsWith(" |", end))) {
            return false;
        }
        String column = text.substring(end).replace(" ", "");
        return shows(column)
                || (column.matches("[|>*\\[].*[|<*\\]]") && shows(column.substring(1, column.length() - 1)));
    }

    private boolean shows(String column) {
        int at = 0;
        for (byte b : bytes.toByteArray()) {
            char shown = at < column.length() ? column.charAt(at) : ' ';
            if (b == ' ' && shown != '.') {
                continue;
            }
            boolean printable = b > ' ' && b <= '~';
            if (printable ? shown != b : (shown != '.' && shown <= '~')) {
                return false;
            }
            at++;
        }
        return at == column.length();
    }

    private int skipSeparators(int from) {
        int at = from;
        while (at < text.length() && SEPARATORS.indexOf(text.charAt(at)) >= 0) {
            at++;
        }
        return at;
    }
}

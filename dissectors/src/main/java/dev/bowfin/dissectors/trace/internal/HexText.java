package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.internal.TextFiles;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Splits pasted text into titles and runs of hex. */
public final class HexText {
    private static final int MAX_SIZE = TextFiles.MAX_SIZE;
    private static final int MAX_LINES = 200_000;
    private static final int MAX_LINE_LENGTH = 2 << 20;
    private static final int MAX_TITLE = 500;
    private static final Pattern OFFSET = Pattern.compile("(?:0[xX])?(\\p{XDigit}{2,15})(h?:|h| -|)( +|$)");
    private static final Pattern REMARK = Pattern.compile("(?:^| )(?:#|//|/\\*|--\\s)|;");
    private static final Pattern STAMP = Pattern.compile(
            "\\[?(?:\\d{4}[-/.]\\d\\d[-/.]\\d\\d(?:[ T]|$))?(?:\\d\\d?:\\d\\d:\\d\\d(?:[.,]\\d{1,9})?Z?]?(?: |$))?");
    private static final Pattern BYTES = Pattern.compile("(0[xX])?(\\p{XDigit}{2})++");
    private static final Pattern LABEL_END = Pattern.compile("[:=>\\]] |=");

    /** Hex on lines that follow each other. It is continuous when the text itself shows that it is one message. */
    public record Paragraph(String title, List<byte[]> lines, boolean continuous) {}

    private final List<Paragraph> paragraphs = new ArrayList<>();
    private final List<byte[]> lines = new ArrayList<>();
    private @Nullable HexDump dump;
    private String title = "";
    private boolean continuous;
    private long total;

    private HexText() {}

    public static List<Paragraph> parse(String text) {
        if (text.length() > MAX_SIZE || text.lines().count() > MAX_LINES) {
            throw tooMuch();
        }
        HexText parser = new HexText();
        int number = 0;
        for (String line : text.lines().toList()) {
            number++;
            try {
                parser.line(plain(line));
            } catch (Problem e) {
                throw e.at("Line " + number);
            }
        }
        parser.endParagraph();
        if (parser.paragraphs.isEmpty()) {
            throw new Problem(
                    "The text holds no hex", "Give bytes as pairs of hex digits, such as 00 00 00 03 01 00 00 80");
        }
        return parser.paragraphs;
    }

    /** Without invisible characters, and with every kind of space made plain. */
    private static String plain(String line) {
        if (line.length() > MAX_LINE_LENGTH) {
            throw new Problem("it is longer than the limit of 2 MiB", "Wrap it, or convert it with text2pcap");
        }
        boolean ascii = line.chars().allMatch(c -> c <= '~');
        String spaced = line.replace("\t", "  ");
        return (ascii ? spaced : spaced.replaceAll("\\p{Cf}", "").replaceAll("\\h", " ")).strip();
    }

    private void line(String line) {
        if (line.isEmpty()) {
            // A dump goes on across blank lines for as long as its offsets do.
            if (dump == null) {
                endParagraph();
            }
        } else if (dump != null && line.equals("*")) {
            dump.repeat();
        } else if (!dumpLine(line)) {
            if (dump != null) {
                endParagraph();
            }
            plainLine(line);
        }
    }

    private boolean dumpLine(String line) {
        Matcher start = OFFSET.matcher(line);
        if (!start.lookingAt()) {
            return false;
        }
        String offset = start.group(1);
        HexLine row = new HexLine(line.substring(start.end()));
        if (row.groups() == 0) {
            return dump != null && row.rest().isEmpty() && dump.add(offset, new byte[0]);
        }
        boolean marked = !start.group(2).isEmpty();
        boolean zero = offset.matches("0+");
        boolean spaced =
                start.group(3).length() > 1 && !line.substring(start.end()).matches("\\S+ {2}.*");
        boolean longer = offset.length() > Math.max(2, row.firstGroupDigits());
        boolean looksLikeOffset = marked || (spaced && (longer || zero)) || (longer && zero);
        if (dump == null || zero || dump.startsAt(offset)) {
            if (!looksLikeOffset || (!zero && !lines.isEmpty())) {
                return false;
            }
            endParagraph();
            dump = new HexDump(offset, checked(row), !marked && offset.length() == 7 && row.firstGroupDigits() == 4);
        } else if (!dump.add(offset, checked(row))) {
            if (!looksLikeOffset && !longer) {
                return false;
            }
            throw new Problem(
                    "offset " + offset + " does not follow on from the line before",
                    "Restore the missing bytes or line, or start a new message at offset 0");
        }
        return true;
    }

    private void plainLine(String whole) {
        Matcher stamp = STAMP.matcher(whole);
        int stamped = stamp.lookingAt() && stamp.end() > 1 ? stamp.end() : 0;
        HexLine hex = new HexLine(whole);
        Matcher remark = REMARK.matcher(whole);
        String line = !hex.rest().isEmpty() && remark.find() ? whole.substring(0, remark.start()) : whole;
        hex = line.length() == whole.length() ? hex : new HexLine(line);
        // A lone word such as "Feed" or "12" is a title, and no message is that short.
        boolean enough = hex.bytes().length > 2 || hex.groups() > 1 || (hex.groups() == 1 && !lines.isEmpty());
        if (stamped == 0 && enough && (hex.rest().isEmpty() || (hex.groups() > 2 && hex.restIsApart()))) {
            add(hex, line);
        } else if (!labelled(line, Math.min(stamped, line.length()))) {
            if (stamped == 0) {
                refuseSlip(line, hex);
            }
            endParagraph();
            addTitle(whole);
        }
    }

    /** A log line: a time or a label, then the message. */
    private boolean labelled(String line, int stamped) {
        Matcher label = LABEL_END.matcher(line).region(stamped, Math.min(line.length(), MAX_TITLE));
        for (int at = stamped; at >= 0; at = label.find() ? label.end() : -1) {
            HexLine hex = new HexLine(line.substring(at));
            if (at > 0 && hex.rest().isEmpty() && hex.bytes().length >= (hex.groups() > 2 ? 4 : 8)) {
                endParagraph();
                addTitle(line.substring(0, at).replaceFirst("[:= ]+$", ""));
                add(hex, line);
                return true;
            }
            if (at > 0 && hex.groups() > 3) {
                refuseSlip(line.substring(at), hex);
            }
        }
        return false;
    }

    /** A line that is nearly all hex holds a slip of the finger. Taking it for a title would lose a message. */
    private static void refuseSlip(String line, HexLine hex) {
        String[] words = line.strip().split("[ ,:]+");
        long good = Stream.of(words).filter(BYTES.asMatchPredicate()).count();
        long digits = line.chars().filter(HexFormat::isHexDigit).count();
        boolean slip = words.length == 1
                ? digits >= 7 && digits >= words[0].length() - 2
                : good >= 3 && 4 * good >= 3L * words.length;
        if (slip && !hex.rest().isEmpty()) {
            throw notHex(hex);
        }
    }

    private static byte[] checked(HexLine row) {
        if (!row.rest().isEmpty() && !row.restIsApart() && !row.rest().startsWith("|")) {
            throw notHex(row);
        }
        return row.bytes();
    }

    private static Problem notHex(HexLine hex) {
        String word = hex.rest().split("[ ,:]", 2)[0];
        String shown = '"' + Text.printable(word.length() > 24 ? word.substring(0, 24) + "..." : word) + '"';
        return word.matches("(0[xX])?\\p{XDigit}++")
                ? new Problem(shown + " has an odd number of hex digits", "Write each byte as two digits")
                : new Problem(shown + " is not hex", "Correct it, or start the line with # if it is a title");
    }

    private void add(HexLine hex, String line) {
        lines.add(hex.bytes());
        continuous |= line.stripTrailing().endsWith(",") || line.endsWith("\\");
    }

    private void addTitle(String line) {
        String text = line.replaceFirst("^[#/;* ]+", "");
        if (title.length() < MAX_TITLE && text.chars().anyMatch(Character::isLetterOrDigit)) {
            title = (title.isEmpty() ? "" : title + "\n") + text.substring(0, Math.min(text.length(), MAX_TITLE));
        }
    }

    private void endParagraph() {
        if (dump != null) {
            lines.add(dump.finish());
            dump = null;
        }
        if (lines.isEmpty()) {
            return;
        }
        total += lines.stream().mapToLong(line -> line.length).sum();
        if (total > MAX_SIZE) {
            throw tooMuch();
        }
        paragraphs.add(new Paragraph(title, List.copyOf(lines), continuous));
        lines.clear();
        title = "";
        continuous = false;
    }

    private static Problem tooMuch() {
        return new Problem(
                "The hex is over the limit of 16 MiB or 200,000 lines",
                "Import it in parts, or convert it with text2pcap");
    }
}

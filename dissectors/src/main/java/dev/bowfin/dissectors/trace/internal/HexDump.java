package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.trace.internal.HexText.Kind;
import dev.bowfin.dissectors.trace.internal.HexText.Paragraph;
import dev.bowfin.dissectors.trace.internal.HexText.Piece;
import dev.bowfin.dissectors.trace.internal.HexText.Span;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One message in rows whose offsets agree: each is the one before, plus the bytes between them. */
final class HexDump {
    private static final int MAX_REPEATED = 262_144;
    private static final int WIDEST_ROW = 64;
    private static final int OD_OFFSET = 7;
    private static final int OD_HEX_OFFSET = 6;

    final HexRow head;

    private final List<Step> steps = new ArrayList<>();
    private final List<Span> spans = new ArrayList<>();
    private List<Integer> radixes = List.of(16, 10, 8);
    private @Nullable HexRow above;
    private HexRow last;
    private HexRow second;
    private int offsets = 1;
    private long repeated;
    private @Nullable HexLine asterisk;
    private boolean showsStraight;
    private boolean showsSwapped;

    HexDump(HexRow head) {
        this.head = head;
        this.last = head;
        this.second = head;
    }

    /** The dump that starts on a line, as far as it and the next line show; null if it starts none. */
    static @Nullable HexDump startingWith(List<HexRow> readings, List<HexRow> next) {
        for (HexRow row : readings) {
            if (next.stream().anyMatch(following -> startsWith(row, following))) {
                return new HexDump(row);
            }
        }
        for (HexRow row : readings) {
            if (startsAlone(row)) {
                return new HexDump(row);
            }
        }
        readings.forEach(HexDump::refuseDoubtful);
        return null;
    }

    private static boolean startsWith(HexRow row, HexRow next) {
        if (!new HexDump(row).agrees(next)) {
            return false;
        }
        int count = row.count(null);
        boolean usual = count >= 16 && count % 8 == 0;
        if (!row.standsOut()) {
            boolean narrow =
                    (count == 4 || count == 8) && next.value(16) == count && next.line.number == row.line.number + 1;
            if (narrow && row.width() <= 4 && row.isZero() && row.leads() && row.column() == null) {
                throw offsetOrBytes(row);
            }
            boolean alike = row.width() == next.width() && !row.isAmongBytes() && !next.isAmongBytes();
            boolean placed = row.width() >= 4 || (row.isZero() && row.leads() && next.leads() && count == 16);
            return usual && alike && placed && row.value(16) % 4 == 0;
        }
        return row.isZero() || (row.width() >= 4 && row.width() == next.width()) || (usual && row.leads());
    }

    private static boolean startsAlone(HexRow row) {
        boolean wide = row.width() >= 4;
        boolean shown = row.column() != null;
        if (row.isAmongBytes() && row.mark.isEmpty()) {
            return wide && row.isZero() && shown;
        }
        if (row.isZero()) {
            boolean pair = row.line.runEnd(row.first) == row.first + 1 && row.width() == row.line.width(row.first);
            if (pair && wide && row.mark.isEmpty() && row.isSetApart() && !shown) {
                throw offsetOrBytes(row);
            }
            boolean longer = row.width() > Math.max(2, row.line.width(row.first)) || row.width() == OD_OFFSET;
            return wide
                    ? row.isSetApart() || longer || shown
                    : (row.isSetApart() || longer) && (shown || row.count(null) >= (row.leads() ? 2 : 4));
        }
        boolean address = row.leads() || row.width() >= 8 || row.line.isPrefixed(row.offset);
        boolean apart = !row.mark.isEmpty()
                || (row.isSetApart() && row.width() > row.line.width(row.first) && row.count(null) > 1);
        return wide && address && (shown || row.backwards || (apart && (row.leads() || row.isEven())));
    }

    /** A group unlike those after it may be an offset, or the first field of the message. */
    private static void refuseDoubtful(HexRow row) {
        boolean unlike = row.width() >= 4 && row.mark.isEmpty() && row.standsOut() && row.line.isBytes(row.offset);
        boolean doubtful = row.isZero()
                ? row.leads() || (row.isEven() && row.offset <= 2)
                : row.leads() && row.isEven() && (row.width() <= 8 || (row.width() <= 10 && row.value(10) > 0));
        if (unlike && doubtful) {
            throw offsetOrBytes(row);
        }
    }

    private static Problem offsetOrBytes(HexRow row) {
        return row.line.problem(
                HexLine.quoted(row.line.digits(row.offset)) + " could be an offset or bytes",
                "Put a colon after it if it is not data; otherwise group all the bytes alike");
    }

    /** A line with only an asterisk: the row before it fills the space up to the next offset. */
    void repeat(HexLine line) {
        asterisk = line;
    }

    boolean isClosed() {
        return last.isClosing();
    }

    /** Whether a reading has its offset where this dump has them, whatever its value. */
    boolean resembles(HexRow row) {
        if (row.isClosing()) {
            return row.leads() && head.leads() && row.width() == head.width() && head.width() >= OD_HEX_OFFSET;
        }
        boolean placed = asterisk != null
                || row.width() == last.width()
                || row.line.end(row.offset) == last.line.end(last.offset);
        boolean numbered = offsets == 1 && row.width() < 4 && !row.isZero() && row.value(16) < head.count(null);
        return placed
                && !numbered
                && row.mark.equals(head.mark)
                && row.leads() == head.leads()
                && (row.isAmongBytes() == head.isAmongBytes() || !row.mark.isEmpty())
                && (row.standsOut() || !head.standsOut());
    }

    boolean agrees(HexRow row) {
        boolean alike = row.isClosing()
                ? row.width() == last.width()
                : row.mark.equals(head.mark) && (row.width() >= last.width() || !row.mark.isEmpty());
        boolean inRun = !row.isClosing() && row.isAmongBytes() && !row.standsOut();
        return !isClosed()
                && alike
                && !inRun
                && row.backwards == head.backwards
                && !fitting(row).isEmpty();
    }

    /** Takes a row that {@link #agrees}. */
    void add(HexRow row) {
        radixes = fitting(row);
        long advance = advance(last, row, radixes.get(0));
        int count = last.count(above);
        boolean upToGap = advance < count && last.endAfter(advance) > 0;
        take(upToGap ? last.endAfter(advance) : last.end(above), asterisk != null || row.isClosing() ? row : null);
        repeated += asterisk == null ? 0 : advance;
        second = offsets++ == 1 ? row : second;
        above = advance > count && asterisk == null ? null : last;
        last = row;
        asterisk = null;
    }

    /** Refuses the line after the last row if it has the next offset, but cannot be read as a row. */
    void refuseBroken(HexLine line) {
        last.refuseBroken(line, distance -> distance == last.count(above));
    }

    Problem disagreement(HexRow row) {
        if (!isClosed()) {
            last.requireCleanEnd(above);
        }
        return row.line.problem(
                "offset " + row.line.digits(row.offset) + " does not follow on from the line before",
                "Restore the missing bytes or line, or start a new message at offset 0");
    }

    /** The message, and then its other byte order if the text leaves that open. Like dumps have a like order. */
    Paragraph finish(String title, @Nullable HexDump previous) {
        if (asterisk != null) {
            throw asterisk.problem("no offset says how many rows * stands for", "Add the line that follows it");
        }
        if (!isClosed()) {
            last.requireCleanEnd(above);
            take(last.end(above), null);
        }
        requireOneRadix();
        if (previous != null && !showsStraight && !showsSwapped && head.column() != null && previous.isLike(head)) {
            showsStraight = previous.showsStraight;
            showsSwapped = previous.showsSwapped;
        }
        Piece asWritten = new Piece(title, bytes(false), head.line.number, spans, HexStyle.DUMP);
        Piece asWords = asWritten.with(bytes(true), spans);
        if (showsStraight != showsSwapped || Arrays.equals(asWritten.bytes(), asWords.bytes())) {
            return new Paragraph(Kind.WHOLE, List.of(showsSwapped ? asWords : asWritten));
        }
        int digits = head.line.width(head.first);
        boolean od = head.mark.isEmpty()
                && (head.width() == OD_OFFSET || (head.width() == OD_HEX_OFFSET && (isClosed() || !head.isSetApart())));
        if (od && Integer.bitCount(digits) != 1) {
            throw head.line.problem("these words are not hex", "Dump the bytes with od -Ax -tx1");
        }
        boolean cutShort = od && head.width() == OD_HEX_OFFSET && !isClosed();
        if (showsStraight || cutShort || (head.line.isPrefixed(head.first) && head.line.isPrefixed(head.offset))) {
            throw unknownOrder(head.line.number);
        }
        // xxd -e looks like xxd -g4 when its text column is all dots.
        boolean xxd =
                digits == 8 && head.isZero() && head.width() == 8 && head.mark.equals(":") && head.column() != null;
        if (od) {
            return new Paragraph(Kind.WORDS, List.of(asWords, asWritten));
        }
        // Kernels and debuggers print words in their machine's order.
        return digits == 8 || !head.leads()
                ? new Paragraph(xxd ? Kind.UNORDERED : Kind.WORDS, List.of(asWritten, asWords))
                : new Paragraph(Kind.WHOLE, List.of(asWritten));
    }

    private boolean isLike(HexRow row) {
        return row.width() == head.width()
                && row.mark.equals(head.mark)
                && row.line.width(row.first) == head.line.width(head.first);
    }

    static Problem unknownOrder(int line) {
        return new Problem(
                        "these words could be in either byte order",
                        "Dump single bytes, as od -Ax -tx1, hexdump -C and gdb's x/64xb do")
                .at("Line " + line);
    }

    /** The radixes in which the offset counts the last row's bytes, or else all up to a gap among them. */
    private List<Integer> fitting(HexRow row) {
        List<Integer> exact = radixes.stream()
                .filter(radix -> fits(advance(last, row, radix), row))
                .toList();
        int likeliest = radixes.get(0);
        return exact.isEmpty() && asterisk == null && last.endAfter(advance(last, row, likeliest)) > 0
                ? List.of(likeliest)
                : exact;
    }

    private boolean fits(long advance, HexRow row) {
        if (advance <= 0) {
            return false;
        }
        int count = last.count(above);
        if (asterisk != null) {
            return advance % count == 0 && advance <= MAX_REPEATED - repeated;
        }
        if (row.isClosing() && advance < count) {
            // The last word is filled up with zeros.
            int end = last.end(above);
            String word = last.line.digits(end - 1);
            return 2 * (count - advance) < word.length() && word.startsWith("00".repeat((int) (count - advance)));
        }
        // A dump by address leaves the start of its first row blank, up to the message's own address.
        boolean startsLate = offsets == 1
                && !row.isClosing()
                && advance <= WIDEST_ROW
                && Long.bitCount(advance) == 1
                && last.indent() - row.indent() >= 2 * (advance - count);
        return advance == count || (advance > count && startsLate);
    }

    private static long advance(HexRow last, HexRow row, int radix) {
        return row.value(radix) < 0 || last.value(radix) < 0 ? -1 : row.value(radix) - last.value(radix);
    }

    private byte[] bytes(boolean swapped) {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        for (Step step : steps) {
            byte[] row = step.row().bytes(step.end(), swapped);
            long length = step.length(radixes.get(0));
            for (int at = 0; at < length; at += row.length) {
                all.write(row, 0, (int) Math.min(row.length, length - at));
            }
        }
        return all.toByteArray();
    }

    /** Offsets of seven digits are hexdump's in hex or od's in octal, and after an asterisk both may fit. */
    private void requireOneRadix() {
        for (Step step : steps) {
            HexRow next = step.next();
            if (next != null
                    && head.width() == OD_OFFSET
                    && radixes.stream().map(step::length).distinct().count() > 1) {
                throw next.line.problem(
                        "offset " + next.line.digits(next.offset) + " could be in octal, decimal or hex",
                        "Dump the bytes with od -Ax -tx1 or hexdump -C");
            }
        }
        if (radixes.equals(List.of(8)) && offsets == 2 && head.width() != OD_OFFSET) {
            throw second.line.problem(
                    "offset " + second.line.digits(second.offset) + " is octal, or a line is missing before it",
                    "Restore the line, or write the offset in hex");
        }
    }

    private void take(int end, @Nullable HexRow next) {
        steps.add(new Step(last, end, next));
        spans.add(last.line.span(last.first, end));
        last.endAt(end);
        HexColumn column = last.column();
        if (column != null && column.end() == end && column.straight() != column.swapped()) {
            showsStraight |= column.straight();
            showsSwapped |= column.swapped();
        }
    }

    /** @param next the row whose offset says how often this one repeats or where it stops; null if it counts once */
    private record Step(HexRow row, int end, @Nullable HexRow next) {
        long length(int radix) {
            return next == null ? row.line.count(row.first, end) : advance(row, next, radix);
        }
    }
}

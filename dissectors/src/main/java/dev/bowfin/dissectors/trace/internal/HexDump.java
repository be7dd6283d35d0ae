package dev.bowfin.dissectors.trace.internal;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;

/** One message in a dump whose lines start with offsets. The offsets are checked, so a lost line is noticed. */
final class HexDump {
    private static final int MAX_REPEATED = 262_144;

    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    private final String firstOffset;
    private final boolean swapped;
    private final List<Integer> radixes = new ArrayList<>(List.of(16, 10, 8));
    private byte[] row;
    private boolean repeats;

    /** With {@code swapped}, groups are little-endian 16-bit words, as plain hexdump and od -x print them. */
    HexDump(String offset, byte[] firstRow, boolean swapped) {
        this.firstOffset = offset;
        this.swapped = swapped;
        this.row = ordered(firstRow);
    }

    /** A line with only an asterisk: the row before it fills the space up to the next offset. */
    void repeat() {
        repeats = true;
    }

    /** Adds a row, which is empty after a final offset; false if the offset does not follow on. */
    boolean add(String offset, byte[] next) {
        List<Integer> fitting = radixes.stream()
                .filter(radix -> fits(advance(offset, radix), next.length == 0))
                .toList();
        if (fitting.isEmpty()) {
            return false;
        }
        radixes.retainAll(fitting);
        int length = (int) advance(offset, fitting.get(0));
        for (int i = 0; i < length; i++) {
            bytes.write(row[i % row.length]);
        }
        row = ordered(next);
        repeats = false;
        return true;
    }

    boolean startsAt(String offset) {
        return firstOffset.equals(offset);
    }

    byte[] finish() {
        bytes.writeBytes(row);
        return bytes.toByteArray();
    }

    private boolean fits(long advance, boolean last) {
        if (row.length == 0 || advance <= 0) {
            return false;
        }
        if (repeats) {
            return advance % row.length == 0 && bytes.size() + advance <= MAX_REPEATED;
        }
        return advance == row.length || (last && swapped && advance == row.length - 1);
    }

    private long advance(String offset, int radix) {
        try {
            return Long.parseLong(offset, radix) - Long.parseLong(firstOffset, radix) - bytes.size();
        } catch (NumberFormatException notInThisRadix) {
            return -1;
        }
    }

    private byte[] ordered(byte[] words) {
        for (int i = 0; swapped && i + 1 < words.length; i += 2) {
            byte low = words[i + 1];
            words[i + 1] = words[i];
            words[i] = low;
        }
        return words;
    }
}

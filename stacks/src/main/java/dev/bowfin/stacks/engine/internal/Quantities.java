package dev.bowfin.stacks.engine.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.field.internal.Literals;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.engine.Source;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads sizes, times, rates and data as people write them. */
public final class Quantities {
    private static final Pattern AMOUNT = Pattern.compile("(\\d{1,20}(?:\\.\\d{1,12})?|\\.\\d{1,12})\\s*(\\D*)");
    private static final long SECOND = 1_000_000_000L;

    /** Far above any timer, and far below where sums of times overflow. */
    private static final long LONGEST = 366 * 86_400 * SECOND;

    private static final Map<String, Long> SIZES = Map.of(
            "b", 1L, "kb", 1_000L, "mb", 1_000_000L, "gb", SECOND, "kib", 1L << 10, "mib", 1L << 20, "gib", 1L << 30);
    private static final Map<String, Long> TIMES = Map.of(
            "ns",
            1L,
            "us",
            1_000L,
            "µs",
            1_000L,
            "ms",
            1_000_000L,
            "s",
            SECOND,
            "min",
            60 * SECOND,
            "h",
            3_600 * SECOND);
    private static final Map<String, Long> RATES =
            Map.of("bit", 1L, "kbit", 1_000L, "mbit", 1_000_000L, "gbit", SECOND);

    private Quantities() {}

    /** A whole number, or a size with a unit from kB to GiB. */
    public static long number(String text) {
        OptionalLong plain = Literals.integer(text);
        return plain.isPresent() ? plain.getAsLong() : scaled(text, SIZES, "a number", "25, 0x19 or 64KiB");
    }

    /** Nanoseconds. The unit is needed, except for 0. */
    public static long duration(String text) {
        long nanos = text.strip().equals("0") ? 0 : scaled(text, TIMES, "a time", "750ms or 1.5s");
        if (nanos > LONGEST) {
            throw new Problem(text + " is too long a time", "Give at most a year");
        }
        return nanos;
    }

    /** Bits a second. */
    public static long rate(String text) {
        return scaled(text.replaceFirst("(?i)(bit/s|bps)$", "bit"), RATES, "a rate", "64kbit or 155Mbit");
    }

    /** A share from 0 to 1, written as {@code 10%} or {@code 0.1}. */
    public static double share(String text) {
        double share = scaled(text, Map.of("%", SECOND / 100, "", SECOND), "a share", "10%") / (double) SECOND;
        if (share > 1) {
            throw new Problem(text + " is more than all", "Write a share from 0% to 100%, with the % sign");
        }
        return share;
    }

    /** {@code hex:0102}, {@code pattern:70000}, or else text. */
    public static Source data(String text) {
        if (text.regionMatches(true, 0, "pattern:", 0, 8)) {
            long length = number(text.substring(8));
            if (length < 0) {
                throw new Problem(text + " has an impossible length", "Write it like pattern:70000");
            }
            return Source.pattern(length);
        }
        if (!text.regionMatches(true, 0, "hex:", 0, 4)) {
            return Source.of(Bytes.utf8(unquote(text)));
        }
        try {
            return Source.of(Bytes.hex(unquote(text.substring(4))));
        } catch (IllegalArgumentException notHex) {
            throw new Problem("\"" + Text.printable(text) + "\" is not hex", "Write pairs of hex digits", notHex);
        }
    }

    /** Takes off double quotes, within which a backslash escapes a quote, a backslash, n, r and t. */
    public static String unquote(String text) {
        if (text.length() < 2 || !text.startsWith("\"") || !text.endsWith("\"")) {
            return text;
        }
        StringBuilder out = new StringBuilder();
        for (int i = 1; i < text.length() - 1; i++) {
            int escape = text.charAt(i) == '\\' && i < text.length() - 2 ? "\"\\nrt".indexOf(text.charAt(i + 1)) : -1;
            out.append(escape < 0 ? text.charAt(i) : "\"\\\n\r\t".charAt(escape));
            i += escape < 0 ? 0 : 1;
        }
        return out.toString();
    }

    private static long scaled(String text, Map<String, Long> units, String what, String example) {
        Matcher parts = AMOUNT.matcher(text.strip().toLowerCase(Locale.ROOT));
        Long unit = parts.matches() ? units.get(parts.group(2)) : null;
        BigDecimal value = unit == null ? null : new BigDecimal(parts.group(1)).multiply(BigDecimal.valueOf(unit));
        if (value == null || value.compareTo(BigDecimal.valueOf(Long.MAX_VALUE)) > 0) {
            throw new Problem("\"" + Text.printable(text) + "\" is not " + what, "Write it like " + example);
        }
        return value.longValue();
    }
}

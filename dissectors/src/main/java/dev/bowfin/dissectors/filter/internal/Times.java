package dev.bowfin.dissectors.filter.internal;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Times as filters write them, in nanoseconds. */
final class Times {
    private static final String MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec";
    private static final String CLOCK = "(?:[ T]+(?<hour>\\d\\d?)(?::(?<minute>\\d\\d)(?::(?<second>\\d\\d)"
            + "(?<fraction>\\.\\d{1,9})?)?)?)? *(?<zone>Z|UTC|GMT|[-+]\\d\\d(?::?\\d\\d)?)?";
    private static final Pattern ISO = Pattern.compile("(?<year>\\d{4})-(?<month>\\d\\d)-(?<day>\\d\\d)" + CLOCK);
    private static final Pattern PRINTED =
            Pattern.compile("(?<month>[A-Za-z]{3}) +(?<day>\\d\\d?), +(?<year>\\d{4})" + CLOCK);
    private static final Pattern SECONDS = Pattern.compile("\\d{1,10}(\\.\\d{0,9})?|\\.\\d{1,9}");

    private Times() {}

    static OptionalLong seconds(String text) {
        if (!SECONDS.matcher(text).matches()) {
            return OptionalLong.empty();
        }
        long nanos = new BigDecimal(text).movePointRight(9).longValue();
        return nanos < 0 ? OptionalLong.empty() : OptionalLong.of(nanos);
    }

    /** ISO 8601, Wireshark's "Feb 3, 2001 04:05:06", or seconds since 1970. With no zone it is local time. */
    static OptionalLong instant(String text) {
        Matcher date = ISO.matcher(text.strip());
        boolean iso = date.matches();
        if (!iso && !date.usePattern(PRINTED).reset().matches()) {
            return seconds(text);
        }
        int month =
                iso ? part(date, "month") : (MONTHS.indexOf(date.group("month").toLowerCase(Locale.ROOT)) + 4) / 4;
        try {
            Instant instant = LocalDateTime.of(
                            part(date, "year"),
                            month,
                            part(date, "day"),
                            part(date, "hour"),
                            part(date, "minute"),
                            part(date, "second"))
                    .atZone(date.group("zone") == null ? ZoneId.systemDefault() : ZoneId.of(date.group("zone")))
                    .toInstant();
            long fraction = date.group("fraction") == null
                    ? 0
                    : seconds(date.group("fraction")).orElse(0);
            return OptionalLong.of(ChronoUnit.NANOS.between(Instant.EPOCH, instant.plusNanos(fraction)));
        } catch (DateTimeException | ArithmeticException noSuchTime) {
            return OptionalLong.empty();
        }
    }

    private static int part(Matcher date, String name) {
        return date.group(name) == null ? 0 : Integer.parseInt(date.group(name));
    }
}

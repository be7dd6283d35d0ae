package dev.bowfin.app.cli.print;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.packet.internal.Listing;
import dev.bowfin.dissectors.trace.Frame;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;

/** The time in a summary line, in microseconds unless the first frame has a finer time. */
public final class TimeColumn {
    private static final long MICROSECOND = 1_000;
    private static final long SECOND = 1_000_000_000L;

    private final Style style;
    private final boolean hms;
    private long lastSecond = Long.MIN_VALUE;
    private byte[] lastClock = {};

    /** @param hms whether spans of time are given in hours, minutes and seconds */
    public TimeColumn(Style style, boolean hms) {
        this.hms = hms;
        this.style = style;
    }

    /** The choices of {@code -t}, by their letters. */
    public enum Style {
        R,
        A,
        AD,
        ADOY,
        D,
        DD,
        E,
        U,
        UD,
        UDOY;

        public static Style named(String letters) {
            return List.of(values()).stream()
                    .filter(style -> style.name().equalsIgnoreCase(letters))
                    .findFirst()
                    .orElseThrow(() -> new Problem(
                            "-t has no choice \"" + Text.printable(letters) + "\"",
                            "Use r, a, ad, adoy, d, dd, e, u, ud or udoy"));
        }
    }

    /** The column on its own. */
    public String text(Packet packet) {
        Utf8Buffer out = new Utf8Buffer();
        print(packet, 0, out);
        return new String(out.bytes(), 0, out.length(), StandardCharsets.UTF_8);
    }

    /** At the right of a cell that is at least this wide. */
    void print(Packet packet, int width, Utf8Buffer out) {
        long time = packet.frame().time();
        if (time == Frame.NO_TIME) {
            out.spaces(width);
            return;
        }
        long relative = packet.relativeTime();
        boolean fine = (time - relative) % MICROSECOND != 0;
        int decimals = fine ? 9 : 6;
        long fraction;
        if (style == Style.R || style == Style.D || style == Style.DD || style == Style.E) {
            long nanos = style == Style.R ? relative : style == Style.E ? time : delta(packet);
            if (hms && style != Style.E) {
                printInUnits(nanos, decimals, width, out);
                return;
            }
            printSeconds(nanos, width - decimals - 1, out);
            fraction = Math.abs(nanos % SECOND);
        } else {
            out.append(clock(Math.floorDiv(time, SECOND)));
            fraction = Math.floorMod(time, SECOND);
        }
        out.ascii('.').digits(fine ? fraction : fraction / MICROSECOND, decimals);
    }

    private long delta(Packet packet) {
        return style == Style.D
                ? packet.deltaTime()
                : Listing.of(packet.dissection()).sinceDisplayed(packet);
    }

    private static void printInUnits(long nanos, int decimals, int width, Utf8Buffer out) {
        long seconds = Math.abs(nanos / SECOND);
        String units = seconds >= 3600 ? "%1$dh %2$2dm %3$2d" : seconds >= 60 ? "%2$dm %3$2d" : "%3$d";
        String whole = (nanos < 0 ? "- " : "")
                + String.format(Locale.ROOT, units, seconds / 3600, seconds / 60 % 60, seconds % 60);
        out.spaces(width - whole.length() - decimals - 2).append(whole.getBytes(StandardCharsets.UTF_8));
        out.ascii('.')
                .digits(Math.abs(nanos % SECOND) / (decimals == 9 ? 1 : MICROSECOND), decimals)
                .ascii('s');
    }

    private static void printSeconds(long nanos, int width, Utf8Buffer out) {
        long seconds = Math.abs(nanos / SECOND);
        if (nanos < 0) {
            out.spaces(width - 1 - Utf8Buffer.digitCount(seconds)).ascii('-');
        }
        out.number(seconds, nanos < 0 ? 0 : width);
    }

    private byte[] clock(long second) {
        if (second != lastSecond) {
            ZoneId zone = style == Style.U || style == Style.UD || style == Style.UDOY
                    ? ZoneOffset.UTC
                    : ZoneId.systemDefault();
            String pattern = switch (style) {
                case AD, UD -> "yyyy-MM-dd HH:mm:ss";
                case ADOY, UDOY -> "yyyy/DDD HH:mm:ss";
                default -> "HH:mm:ss";
            };
            lastClock = DateTimeFormatter.ofPattern(pattern, Locale.ROOT)
                    .format(Instant.ofEpochSecond(second).atZone(zone))
                    .getBytes(StandardCharsets.UTF_8);
            lastSecond = second;
        }
        return lastClock;
    }
}

package dev.bowfin.app.cli.print;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Packet;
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
    private long lastSecond = Long.MIN_VALUE;
    private byte[] lastClock = {};

    public TimeColumn(Style style) {
        this.style = style;
    }

    /** The choices of {@code -t}, by their letters. */
    public enum Style {
        R,
        A,
        AD,
        D,
        E,
        U,
        UD;

        public static Style named(String letters) {
            return List.of(values()).stream()
                    .filter(style -> style.name().equalsIgnoreCase(letters))
                    .findFirst()
                    .orElseThrow(() -> new Problem(
                            "-t has no choice \"" + Text.printable(letters) + "\"", "Use r, a, ad, d, e, u or ud"));
        }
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
        if (style == Style.R || style == Style.D || style == Style.E) {
            long nanos = style == Style.R ? relative : style == Style.D ? packet.deltaTime() : time;
            printSeconds(nanos, width - decimals - 1, out);
            fraction = Math.abs(nanos % SECOND);
        } else {
            out.append(clock(Math.floorDiv(time, SECOND)));
            fraction = Math.floorMod(time, SECOND);
        }
        out.ascii('.').digits(fine ? fraction : fraction / MICROSECOND, decimals);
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
            ZoneId zone = style == Style.U || style == Style.UD ? ZoneOffset.UTC : ZoneId.systemDefault();
            String pattern = style == Style.AD || style == Style.UD ? "yyyy-MM-dd HH:mm:ss" : "HH:mm:ss";
            lastClock = DateTimeFormatter.ofPattern(pattern, Locale.ROOT)
                    .format(Instant.ofEpochSecond(second).atZone(zone))
                    .getBytes(StandardCharsets.UTF_8);
            lastSecond = second;
        }
        return lastClock;
    }
}

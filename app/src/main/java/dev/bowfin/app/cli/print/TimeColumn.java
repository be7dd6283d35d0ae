package dev.bowfin.app.cli.print;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.trace.Frame;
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
    private String lastClock = "";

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

    void append(Packet packet, StringBuilder out) {
        Frame frame = packet.frame();
        if (frame.time() == Frame.NO_TIME) {
            return;
        }
        long first = frame.time() - packet.relativeTime();
        int decimals = first % MICROSECOND == 0 ? 6 : 9;
        switch (style) {
            case R -> Text.seconds(out, packet.relativeTime(), decimals);
            case D -> Text.seconds(out, packet.deltaTime(), decimals);
            case E -> Text.seconds(out, frame.time(), decimals);
            default -> {
                // The zero of "0.25" gives way to the clock.
                int zero =
                        out.append(clock(Math.floorDiv(frame.time(), SECOND))).length();
                Text.seconds(out, Math.floorMod(frame.time(), SECOND), decimals).deleteCharAt(zero);
            }
        }
    }

    private String clock(long second) {
        if (second != lastSecond) {
            ZoneId zone = style == Style.U || style == Style.UD ? ZoneOffset.UTC : ZoneId.systemDefault();
            String pattern = style == Style.AD || style == Style.UD ? "yyyy-MM-dd HH:mm:ss" : "HH:mm:ss";
            lastClock = DateTimeFormatter.ofPattern(pattern, Locale.ROOT)
                    .format(Instant.ofEpochSecond(second).atZone(zone));
            lastSecond = second;
        }
        return lastClock;
    }
}

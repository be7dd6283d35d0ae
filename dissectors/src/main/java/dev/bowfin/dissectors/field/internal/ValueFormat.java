package dev.bowfin.dissectors.field.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.internal.Addresses;
import dev.bowfin.dissectors.internal.Text;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** Prints values the way tshark's {@code -T fields} does. */
public final class ValueFormat {
    private ValueFormat() {}

    public static StringBuilder number(StringBuilder out, Field field, long value) {
        String label = field.display() == Field.Display.LABEL ? field.labels().name(value) : null;
        if (label != null) {
            return out.append(label);
        }
        return switch (field.type()) {
            case SIGNED -> out.append(value);
            case BOOLEAN -> out.append(value == 0 ? '0' : '1');
            case MAC -> Addresses.mac(out, value);
            case IPV4 -> Addresses.ipv4(out, value);
            case DURATION -> Text.seconds(out, value, 9);
            case TIME -> out.append(Calendar.FORMAT.format(Instant.ofEpochSecond(0, value)));
            default ->
                field.display() == Field.Display.HEX ? Text.hex(out, value, digits(field)) : Text.unsigned(out, value);
        };
    }

    public static StringBuilder text(StringBuilder out, String value) {
        return Text.printable(out, value);
    }

    public static StringBuilder bytes(StringBuilder out, Field field, Bytes value) {
        return switch (field.type()) {
            case PROTOCOL -> out.append(field.name());
            case GROUP -> out.append('1');
            case IPV6 -> Addresses.ipv6(out, value.u64(0), value.u64(8));
            default -> Text.hex(out, value);
        };
    }

    /** Whole bytes, as many as the value's own bits need. */
    private static int digits(Field field) {
        return 2 * ((field.bits() + 7) / 8);
    }

    /** Apart, because loading the time zones is slow. */
    private static final class Calendar {
        static final DateTimeFormatter FORMAT = DateTimeFormatter.ofPattern(
                        "MMM ppd, yyyy HH:mm:ss.nnnnnnnnn zzz", Locale.US)
                .withZone(ZoneId.systemDefault());
    }
}

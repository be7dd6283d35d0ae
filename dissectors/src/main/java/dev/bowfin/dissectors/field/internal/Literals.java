package dev.bowfin.dissectors.field.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.internal.Addresses;
import dev.bowfin.dissectors.internal.Text;
import java.util.Locale;
import java.util.OptionalLong;

/** Reads the values that people type for a field in a scenario, an option or the frame composer. */
public final class Literals {
    private Literals() {}

    /** Decimal, {@code 0x} or {@code 0b}, up to 64 bits, signed or not; empty if it is none of these. */
    public static OptionalLong integer(String text) {
        String digits = text.strip().toLowerCase(Locale.ROOT).replace("_", "");
        try {
            if (digits.startsWith("0x") || digits.startsWith("0b")) {
                return OptionalLong.of(Long.parseUnsignedLong(digits.substring(2), digits.charAt(1) == 'x' ? 16 : 2));
            }
            return OptionalLong.of(digits.startsWith("-") ? Long.parseLong(digits) : Long.parseUnsignedLong(digits));
        } catch (NumberFormatException notANumber) {
            return OptionalLong.empty();
        }
    }

    /** Yes or no in any of their usual spellings, as 1 or 0. */
    public static OptionalLong truth(String text) {
        return switch (text.strip().toLowerCase(Locale.ROOT)) {
            case "1", "true", "yes", "on", "set" -> OptionalLong.of(1);
            case "0", "false", "no", "off", "clear" -> OptionalLong.of(0);
            default -> OptionalLong.empty();
        };
    }

    /** A number, label or address that fits the field. */
    public static long number(Field field, String text) {
        OptionalLong plain = switch (field.type()) {
            case MAC -> Addresses.parseMac(text.strip());
            case IPV4 -> Addresses.parseIpv4(text.strip());
            case BOOLEAN -> truth(text);
            default -> integer(text);
        };
        long value = (plain.isPresent() ? plain : field.labels().value(text))
                .orElseThrow(
                        () -> new Problem(quoted(text) + " is not a value of " + field.name(), remedy(field, text)));
        int spare = 64 - field.bits();
        boolean fits =
                field.type() == FieldType.SIGNED ? value << spare >> spare == value : value << spare >>> spare == value;
        if (!fits) {
            throw new Problem(
                    quoted(text) + " does not fit " + field.name(), "It has " + Text.count(field.bits(), "bit"));
        }
        return value;
    }

    /** Hex digits, an IPv6 address for a field of that type, or text in double quotes. */
    public static Bytes bytes(Field field, String text) {
        String value = text.strip();
        if (field.type() == FieldType.IPV6) {
            long[] halves = Addresses.parseIpv6(value);
            if (halves == null) {
                throw new Problem(quoted(text) + " is not a value of " + field.name(), "Write it like 2001:db8::1");
            }
            return Bytes.zeros(16).put(0, 8, halves[0]).put(8, 8, halves[1]);
        }
        if (value.length() >= 2 && value.startsWith("\"") && value.endsWith("\"")) {
            return Bytes.utf8(value.substring(1, value.length() - 1));
        }
        try {
            return Bytes.hex(value.replaceFirst("^0[xX]", ""));
        } catch (IllegalArgumentException notHex) {
            throw new Problem(
                    quoted(text) + " is not a value of " + field.name(),
                    "Write pairs of hex digits, or text in double quotes",
                    notHex);
        }
    }

    private static String remedy(Field field, String text) {
        return switch (field.type()) {
            case MAC -> "Write it like 02:00:00:00:00:01";
            case IPV4 -> "Write it like 192.0.2.1";
            case BOOLEAN -> "Write 1 or 0";
            default ->
                field.labels().all().isEmpty()
                        ? "Write a number"
                        : Text.suggestion(text, field.labels().all().values());
        };
    }

    private static String quoted(String text) {
        return "\"" + Text.printable(text) + "\"";
    }
}

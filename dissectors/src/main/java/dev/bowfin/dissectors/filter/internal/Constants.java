package dev.bowfin.dissectors.filter.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.field.internal.Literals;
import dev.bowfin.dissectors.filter.FilterProblem;
import dev.bowfin.dissectors.filter.internal.Token.Kind;
import dev.bowfin.dissectors.internal.Addresses;
import dev.bowfin.dissectors.internal.Text;
import java.nio.charset.StandardCharsets;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Reads a literal as a value of the type that it is compared with. */
final class Constants {
    private static final int MAX_QUOTED = 60;

    private Constants() {}

    /** Null if the literal is no value of that type. */
    static @Nullable Constant read(Token literal, FieldType type, @Nullable Field field) {
        String text = literal.text();
        return switch (type) {
            case UNSIGNED, SIGNED, FRAME, BOOLEAN -> integer(literal, type, field);
            case TEXT -> new Constant(string(literal));
            case MAC -> number(type, Addresses.parseMac(text));
            case IPV4, IPV6 -> subnet(text, type);
            case DURATION -> number(type, Times.seconds(text));
            case TIME -> number(type, Times.instant(text));
            case BYTES, PROTOCOL -> bytes(literal);
            case GROUP -> null;
        };
    }

    static OptionalLong label(Token literal, @Nullable Field field) {
        return field == null || literal.kind() == Kind.CHARACTER
                ? OptionalLong.empty()
                : field.labels().value(string(literal));
    }

    static String string(Token literal) {
        return literal.kind() == Kind.WORD
                ? literal.text()
                : new String(literal.text().getBytes(StandardCharsets.ISO_8859_1), StandardCharsets.UTF_8);
    }

    static FilterProblem notAValue(Token literal, FieldType type, @Nullable Field field) {
        String text = string(literal);
        String remedy = switch (type) {
            case MAC -> "Write it like 02:00:00:00:00:01";
            case IPV4 -> "Write it like 192.0.2.1 or 192.0.2.0/24";
            case IPV6 -> "Write it like 2001:db8::1 or 2001:db8::/32";
            case BOOLEAN -> "Write 1 or 0";
            case DURATION -> "Write seconds, like 0.25";
            case TIME -> "Write it like \"2001-02-03 04:05:06.7\"";
            case BYTES, PROTOCOL -> "Write bytes like 0a:1b, or text in double quotes";
            default ->
                field == null || field.labels().all().isEmpty()
                        ? "Write a whole number of at most 64 bits"
                        : Text.suggestion(text, field.labels().all().values());
        };
        return literal.problem(
                quoted(text) + " is not " + (field == null ? noun(type) : "a value of " + field.name()), remedy);
    }

    static String noun(FieldType type) {
        return switch (type) {
            case UNSIGNED, SIGNED, FRAME -> "a number";
            case BOOLEAN -> "a flag";
            case TEXT -> "text";
            case MAC -> "a MAC address";
            case IPV4 -> "an IPv4 address";
            case IPV6 -> "an IPv6 address";
            case DURATION -> "a time span";
            case TIME -> "a date and time";
            case BYTES, PROTOCOL -> "a string of bytes";
            case GROUP -> "a heading";
        };
    }

    static String quoted(String text) {
        return "\"" + Text.printable(text.length() > MAX_QUOTED ? text.substring(0, MAX_QUOTED) + "..." : text) + "\"";
    }

    private static @Nullable Constant integer(Token literal, FieldType type, @Nullable Field field) {
        String text = literal.text();
        OptionalLong value;
        if (literal.kind() == Kind.CHARACTER) {
            value = text.length() == 1 ? OptionalLong.of(text.charAt(0)) : OptionalLong.empty();
        } else {
            // In quotes, a label that looks like a number is still the label.
            OptionalLong label = label(literal, field);
            value = literal.kind() == Kind.STRING && label.isPresent() ? label : integer(text);
            value = value.isPresent() ? value : label;
        }
        if (type == FieldType.BOOLEAN) {
            value = value.isPresent() ? value : Literals.truth(text.equalsIgnoreCase("not set") ? "0" : text);
            return value.isEmpty() ? null : new Constant(type, value.getAsLong() == 0 ? 0 : 1);
        }
        return number(FieldType.UNSIGNED, value);
    }

    /** As in C, a leading zero means octal. */
    private static OptionalLong integer(String text) {
        if (text.length() < 2 || text.charAt(0) != '0' || !Character.isDigit(text.charAt(1))) {
            return text.startsWith("-") ? OptionalLong.empty() : Literals.integer(text);
        }
        try {
            return OptionalLong.of(Long.parseUnsignedLong(text, 8));
        } catch (NumberFormatException notOctal) {
            return OptionalLong.empty();
        }
    }

    private static @Nullable Constant number(FieldType type, OptionalLong value) {
        return value.isPresent() ? new Constant(type, value.getAsLong()) : null;
    }

    private static @Nullable Constant subnet(String text, FieldType type) {
        int bits = type == FieldType.IPV4 ? 32 : 128;
        int slash = text.indexOf('/');
        String address = slash < 0 ? text : text.substring(0, slash);
        long prefix =
                slash < 0 ? bits : Literals.integer(text.substring(slash + 1)).orElse(-1);
        if (prefix < 0 || prefix > bits) {
            return null;
        }
        long hosts = ones(bits - prefix);
        if (type == FieldType.IPV4) {
            long value = Addresses.parseIpv4(address).orElse(-1);
            return value < 0 ? null : new Constant(type, value & ~hosts).upTo(new Constant(type, value | hosts));
        }
        long[] halves = Addresses.parseIpv6(address);
        long high = ones(64 - prefix);
        return halves == null
                ? null
                : ipv6(halves[0] & ~high, halves[1] & ~hosts).upTo(ipv6(halves[0] | high, halves[1] | hosts));
    }

    private static long ones(long count) {
        return count <= 0 ? 0 : count >= 64 ? -1L : (1L << count) - 1;
    }

    private static Constant ipv6(long high, long low) {
        return new Constant(FieldType.IPV6, Bytes.zeros(16).put(0, 8, high).put(8, 8, low));
    }

    private static @Nullable Constant bytes(Token literal) {
        if (literal.kind() != Kind.WORD) {
            return new Constant(FieldType.BYTES, Bytes.of(literal.text().getBytes(StandardCharsets.ISO_8859_1)));
        }
        StringBuilder digits = new StringBuilder();
        for (String group : literal.text().replaceFirst("^(:|0[xX])", "").split("[-:.]", -1)) {
            if (!group.matches("\\p{XDigit}+") || (group.length() > 1 && group.length() % 2 != 0)) {
                return null;
            }
            digits.append(group.length() == 1 ? "0" : "").append(group);
        }
        return new Constant(FieldType.BYTES, Bytes.hex(digits.toString()));
    }
}

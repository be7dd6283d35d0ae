package dev.bowfin.dissectors.filter.internal;

import dev.bowfin.dissectors.filter.FilterProblem;
import dev.bowfin.dissectors.filter.internal.Token.Kind;
import dev.bowfin.dissectors.internal.Addresses;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Catalog;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Splits a filter into tokens. The quotes, dashes and spaces of word processors count as the plain ones. */
public final class Lexer {
    private static final int MAX_LENGTH = 65_536;
    private static final String[] SIGNS = {
        "===", "!==", "==", "!=", "~=", "<=", ">=", "&&", "||", "^^", "..", "<", ">", "!", "~", "&", "+", "-", "*", "/",
        "%", "(", ")", "{", "}", ",", "#"
    };

    private final String text;
    private final Catalog catalog;
    private int at;

    private Lexer(String text, Catalog catalog) {
        this.text = text;
        this.catalog = catalog;
    }

    /** The last token is the end of the text. */
    public static List<Token> tokens(String text, Catalog catalog) {
        if (text.length() > MAX_LENGTH) {
            throw new FilterProblem(
                    "The filter is longer than " + Text.count(MAX_LENGTH, "character"),
                    "Shorten it with sets and ranges, as in frame.number in {1..9, 20}",
                    MAX_LENGTH,
                    text.length());
        }
        Lexer lexer = new Lexer(text, catalog);
        List<Token> tokens = new ArrayList<>();
        Token token;
        do {
            token = lexer.next();
            tokens.add(token);
        } while (token.kind() != Kind.END);
        return tokens;
    }

    static boolean inWord(char c) {
        return Character.isLetterOrDigit(c) || c == '_' || c == '.' || c == ':' || c == '-';
    }

    private Token next() {
        while (at < text.length() && plain(at) == ' ') {
            at++;
        }
        int start = at;
        if (at == text.length()) {
            return new Token(Kind.END, "", at, at);
        }
        char c = plain(at);
        if (c == '"' || c == '\'') {
            return quoted(start, false);
        }
        if ((c == 'r' || c == 'R') && plain(at + 1) == '"') {
            at++;
            return quoted(start, true);
        }
        if (c == '[') {
            at = text.indexOf(']', start) + 1;
            if (at == 0) {
                throw new FilterProblem("The slice has no closing bracket", "Add ]", start, text.length());
            }
            return new Token(Kind.SLICE, text.substring(start + 1, at - 1), start, at);
        }
        for (String sign : SIGNS) {
            if (sign.length() == 1 ? c == sign.charAt(0) : text.startsWith(sign, at)) {
                at += sign.length();
                return new Token(Kind.SIGN, sign.equals("~=") ? "!==" : sign, start, at);
            }
        }
        if (inWord(c)) {
            return word(start);
        }
        int end = text.offsetByCodePoints(start, 1);
        throw new FilterProblem(
                "\"" + Text.printable(text.substring(start, end)) + "\" has no meaning in a filter",
                c == '=' ? "Compare with ==" : c == '|' ? "Write || or \"or\"" : "Put text in double quotes",
                start,
                end);
    }

    private Token word(int start) {
        while (at < text.length() && inWord(text.charAt(at)) && !text.startsWith("..", at)) {
            at++;
        }
        String word = text.substring(start, at);
        if (word.indexOf('-') > 0 && catalog.findField(word).isEmpty()) {
            // A hyphen belongs to names, labels and MAC addresses, but after a whole field's name it subtracts.
            String head = word.substring(0, word.indexOf('-'));
            if (head.indexOf('.') > 0 && catalog.findField(head).isPresent()) {
                at = start + head.length();
            }
        } else if (plain(at) == '/'
                && (word.indexOf(':') >= 0 || Addresses.parseIpv4(word).isPresent())) {
            do {
                at++;
            } while (Character.isDigit(plain(at)));
        }
        word = text.substring(start, at);
        String sign = sign(word.toLowerCase(Locale.ROOT));
        return sign == null ? new Token(Kind.WORD, word, start, at) : new Token(Kind.SIGN, sign, start, at);
    }

    private static @Nullable String sign(String word) {
        return switch (word) {
            case "eq", "any_eq" -> "==";
            case "ne", "all_ne" -> "!=";
            case "all_eq" -> "===";
            case "any_ne" -> "!==";
            case "gt" -> ">";
            case "ge" -> ">=";
            case "lt" -> "<";
            case "le" -> "<=";
            case "and" -> "&&";
            case "or" -> "||";
            case "xor" -> "^^";
            case "not" -> "!";
            case "matches" -> "~";
            case "bitand", "bitwise_and" -> "&";
            case "contains", "in" -> word;
            default -> null;
        };
    }

    private Token quoted(int start, boolean raw) {
        char quote = plain(at);
        // Between plain quotes, curly ones are part of the text.
        boolean curly = text.charAt(at++) != quote;
        StringBuilder bytes = new StringBuilder();
        while (at < text.length() && (curly ? plain(at) : text.charAt(at)) != quote) {
            if (text.charAt(at) != '\\' || at + 1 == text.length()) {
                character(bytes);
            } else if (raw) {
                character(bytes);
                character(bytes);
            } else {
                escape(bytes);
            }
        }
        if (at++ == text.length()) {
            throw new FilterProblem("The closing quote is missing", "Add " + quote, start, text.length());
        }
        return new Token(quote == '"' ? Kind.STRING : Kind.CHARACTER, bytes.toString(), start, at);
    }

    private void character(StringBuilder bytes) {
        int point = text.codePointAt(at);
        at += Character.charCount(point);
        utf8(bytes, point);
    }

    private void escape(StringBuilder bytes) {
        int start = at++;
        char c = text.charAt(at++);
        int simple = "abfnrtv\\'\"?".indexOf(c);
        if (simple >= 0) {
            bytes.append("\007\b\f\n\r\t\013\\'\"?".charAt(simple));
        } else if (c == 'x') {
            bytes.append((char) digits(start, 16, 2, 0xFF));
        } else if (c == 'u' || c == 'U') {
            utf8(bytes, digits(start, 16, c == 'u' ? 4 : 8, Character.MAX_CODE_POINT));
        } else {
            at--;
            bytes.append((char) digits(start, 8, 3, 0xFF));
        }
    }

    private int digits(int escape, int radix, int most, int largest) {
        long value = 0;
        int first = at;
        while (at < first + most && Character.digit(plain(at), radix) >= 0) {
            value = value * radix + Character.digit(plain(at++), radix);
        }
        if (at == first || value > largest) {
            int end = Math.max(at, escape + 2);
            throw new FilterProblem(
                    Text.printable(text.substring(escape, end)) + " is not an escape",
                    "Double the backslash, or write a raw string: r\"...\"",
                    escape,
                    end);
        }
        return (int) value;
    }

    private static void utf8(StringBuilder bytes, int point) {
        byte[] encoded = Character.toString(point).getBytes(StandardCharsets.UTF_8);
        bytes.append(new String(encoded, StandardCharsets.ISO_8859_1));
    }

    private char plain(int index) {
        char c = index < text.length() ? text.charAt(index) : '\0';
        return switch (c) {
            case '“', '”', '„' -> '"';
            case '‘', '’' -> '\'';
            case '–', '−' -> '-';
            default -> Character.isWhitespace(c) || Character.isSpaceChar(c) || c == 0xFEFF || c == 0x200B ? ' ' : c;
        };
    }
}

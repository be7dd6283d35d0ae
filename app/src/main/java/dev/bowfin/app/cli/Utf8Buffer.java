package dev.bowfin.app.cli;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Collects text as UTF-8. It is used again and again, so that printing a large trace makes no garbage. */
final class Utf8Buffer {
    private static final int MOST_BYTES_A_CHAR = 3;

    private char[] chars = {};
    private byte[] bytes = {};
    private int length;

    byte[] bytes() {
        return bytes;
    }

    int length() {
        return length;
    }

    void clear() {
        length = 0;
    }

    /** Takes the text, and leaves its builder empty. */
    void take(StringBuilder text) {
        int count = text.length();
        if (chars.length < count) {
            chars = new char[2 * count];
        }
        if (bytes.length - length < MOST_BYTES_A_CHAR * count) {
            bytes = Arrays.copyOf(bytes, 2 * length + MOST_BYTES_A_CHAR * count);
        }
        text.getChars(0, count, chars, 0);
        text.setLength(0);
        int at = copyAscii(0, count);
        while (at < count) {
            at = copyAscii(encodeOther(at, count), count);
        }
    }

    /** Returns where it stopped. */
    private int copyAscii(int from, int end) {
        char[] in = chars;
        byte[] out = bytes;
        int shift = length - from;
        int at = from;
        for (; at < end && in[at] < 0x80; at++) {
            out[at + shift] = (byte) in[at];
        }
        length = at + shift;
        return at;
    }

    /** Returns where the next character starts. */
    private int encodeOther(int at, int end) {
        char c = chars[at];
        if (c >= 0x800 && !Character.isSurrogate(c)) {
            bytes[length++] = (byte) (0xE0 | c >> 12);
            bytes[length++] = (byte) (0x80 | (c >> 6 & 0x3F));
            bytes[length++] = (byte) (0x80 | (c & 0x3F));
            return at + 1;
        }
        int count = Character.charCount(Character.codePointAt(chars, at, end));
        for (byte each : new String(chars, at, count).getBytes(StandardCharsets.UTF_8)) {
            bytes[length++] = each;
        }
        return at + count;
    }
}

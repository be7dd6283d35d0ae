package dev.bowfin.dissectors.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads text as editors really save it: UTF-8 or UTF-16 with or without a byte order mark, or Windows-1252. */
public final class TextFiles {
    /** The most bytes that a typed file may have. */
    public static final int MAX_SIZE = 16 << 20;

    private TextFiles() {}

    /** The text of a file, with every line ending as a line feed. */
    public static String read(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return read(in, file.toString());
        } catch (IOException e) {
            throw FileProblems.reading(file, e);
        }
    }

    /** The same for a stream, which is left open. */
    public static String read(InputStream in, String name) {
        byte[] bytes;
        try {
            bytes = in.readNBytes(MAX_SIZE + 1);
        } catch (IOException e) {
            throw FileProblems.reading(name, e);
        }
        if (bytes.length > MAX_SIZE) {
            throw new Problem(Text.printable(name) + " is over the limit of 16 MiB for text", "Split it up");
        }
        String text = decode(bytes);
        if (text.indexOf(0) >= 0) {
            throw new Problem(Text.printable(name) + " is not a text file", "Check the name, or save it as plain text");
        }
        return text;
    }

    /** Drops byte order marks and a DOS end-of-file mark, and turns every line ending into a line feed. */
    public static String decode(byte[] bytes) {
        String text =
                characters(bytes).replace("\uFEFF", "").replace("\r\n", "\n").replace('\r', '\n');
        return text.endsWith("\u001a") ? text.substring(0, text.length() - 1) : text;
    }

    private static String characters(byte[] bytes) {
        int mark = bytes.length < 2 ? 0 : Bytes.of(bytes).u16(0);
        if (mark == 0xFFFE || (mark != 0xFEFF && mostlyZero(bytes, 1))) {
            return new String(bytes, StandardCharsets.UTF_16LE);
        }
        if (mark == 0xFEFF || mostlyZero(bytes, 0)) {
            return new String(bytes, StandardCharsets.UTF_16BE);
        }
        try {
            return StandardCharsets.UTF_8
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString();
        } catch (CharacterCodingException notUtf8) {
            int skip = mark == 0xEFBB && bytes.length > 2 ? 3 : 0;
            return new String(bytes, skip, bytes.length - skip, Charset.forName("windows-1252"));
        }
    }

    /** In UTF-16, every other byte of Latin text is zero. */
    private static boolean mostlyZero(byte[] bytes, int first) {
        int zeros = 0;
        for (int i = first; i < bytes.length; i += 2) {
            zeros += bytes[i] == 0 ? 1 : 0;
        }
        return zeros > bytes.length / 4;
    }
}

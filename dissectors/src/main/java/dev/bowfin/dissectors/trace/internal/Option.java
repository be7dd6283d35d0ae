package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Bytes;
import java.io.ByteArrayOutputStream;
import java.util.List;

/** A pcapng option that Bowfin copies without using it. Numbers in its value are little-endian. */
record Option(int code, Bytes value) {
    static Option number(int code, long number) {
        return new Option(code, Bytes.zeros(Long.BYTES).putLe(0, Long.BYTES, number));
    }

    static Option text(int code, String text) {
        return new Option(code, Bytes.utf8(text));
    }

    /** The value of the first 64-bit option with this code. */
    static long find(List<Option> options, int code, long otherwise) {
        for (Option option : options) {
            if (option.code == code && option.value.length() == Long.BYTES) {
                return option.value.numberLe(0, Long.BYTES);
            }
        }
        return otherwise;
    }

    /** Appends it as a little-endian block has it. */
    void appendTo(ByteArrayOutputStream out) {
        out.writeBytes(Bytes.zeros(4 + Pcapng.padded(value.length()))
                .putLe(0, 2, code)
                .putLe(2, 2, value.length())
                .put(4, value)
                .array());
    }
}

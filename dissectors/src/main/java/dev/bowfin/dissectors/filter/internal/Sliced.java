package dev.bowfin.dissectors.filter.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.packet.Packet;

/** {@code eth.src[0:3]}. A value that is too short for the slice is left out. */
final class Sliced extends Computed {
    private final Operand whole;
    private final Span[] spans;

    Sliced(Operand whole, Span[] spans) {
        super(FieldType.BYTES, null);
        this.whole = whole;
        this.spans = spans;
    }

    @Override
    void compute(Packet packet) {
        for (int i = 0, count = whole.load(packet); i < count; i++) {
            Bytes value = whole.bytes(i);
            int length = length(value.length());
            if (length > 0) {
                byte[] slice = addBytes(length).array();
                int at = 0;
                for (Span span : spans) {
                    int start = span.start(value.length());
                    int size = span.end(value.length()) - start;
                    System.arraycopy(value.array(), value.offset() + start, slice, at, size);
                    at += size;
                }
            }
        }
    }

    private int length(int available) {
        int length = 0;
        for (Span span : spans) {
            int start = span.start(available);
            int end = span.end(available);
            if (start < 0 || end <= start || end > available) {
                return 0;
            }
            length += end - start;
        }
        return length;
    }
}

package dev.bowfin.dissectors.filter.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.packet.Packet;

/** A value written in the filter. A subnet is its first address, and {@link #last} is its last. */
final class Constant extends Operand {
    Constant last = this;

    private final long number;
    private final Bytes bytes;
    private final String text;

    Constant(FieldType type, long number) {
        this(type, number, new Bytes(), "");
    }

    Constant(FieldType type, Bytes bytes) {
        this(type, 0, bytes, "");
    }

    Constant(String text) {
        this(FieldType.TEXT, 0, new Bytes(), text);
    }

    private Constant(FieldType type, long number, Bytes bytes, String text) {
        super(type, null);
        this.number = number;
        this.bytes = bytes;
        this.text = text;
    }

    Constant upTo(Constant last) {
        this.last = last;
        return this;
    }

    @Override
    int load(Packet packet) {
        return 1;
    }

    @Override
    long number(int index) {
        return number;
    }

    @Override
    Bytes bytes(int index) {
        return bytes;
    }

    @Override
    String text(int index) {
        return text;
    }
}

package dev.bowfin.dissectors.filter.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.packet.Packet;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One side of a comparison. In each frame it has any number of values, all of one type. */
abstract class Operand {
    final FieldType type;

    /** The field whose labels its values have. */
    final @Nullable Field field;

    Operand(FieldType type, @Nullable Field field) {
        this.type = type;
        this.field = field;
    }

    /** Works out the values for a frame, and says how many there are. */
    abstract int load(Packet packet);

    abstract long number(int index);

    abstract Bytes bytes(int index);

    abstract String text(int index);

    /** The sign is a 65th bit, so that the difference of two unsigned numbers can be below zero. */
    boolean negative(int index) {
        return signed() && number(index) < 0;
    }

    /** The size of a number without its sign, unsigned. */
    final long magnitude(int index) {
        return negative(index) ? -number(index) : number(index);
    }

    final boolean signed() {
        return type == FieldType.SIGNED || type == FieldType.DURATION || type == FieldType.TIME;
    }

    final boolean integer() {
        return type == FieldType.UNSIGNED
                || type == FieldType.SIGNED
                || type == FieldType.FRAME
                || type == FieldType.BOOLEAN;
    }

    /** The order of one of its values and one of a comparable operand's. */
    final int compare(int index, Operand other, int otherIndex) {
        if (type == FieldType.TEXT) {
            return text(index).compareTo(other.text(otherIndex));
        }
        if (type.isBytes()) {
            Bytes a = bytes(index);
            Bytes b = other.bytes(otherIndex);
            // Wireshark puts the shorter first.
            return a.length() != b.length()
                    ? Integer.compare(a.length(), b.length())
                    : Arrays.compareUnsigned(
                            a.array(),
                            a.offset(),
                            a.offset() + a.length(),
                            b.array(),
                            b.offset(),
                            b.offset() + b.length());
        }
        boolean negative = negative(index);
        if (negative != other.negative(otherIndex)) {
            return negative ? -1 : 1;
        }
        return Long.compareUnsigned(number(index), other.number(otherIndex));
    }
}

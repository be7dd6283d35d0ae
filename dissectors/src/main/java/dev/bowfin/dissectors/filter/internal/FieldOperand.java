package dev.bowfin.dissectors.filter.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldValues;
import dev.bowfin.dissectors.field.FieldValues.Occurrences;
import dev.bowfin.dissectors.packet.Packet;

/** A field's occurrences, read where the dissection left them. */
final class FieldOperand extends Operand {
    final Occurrences occurrences;

    FieldOperand(Field field, FieldValues values) {
        super(field.type(), field);
        this.occurrences = values.of(field);
    }

    @Override
    int load(Packet packet) {
        return occurrences.count();
    }

    @Override
    long number(int index) {
        return occurrences.number(index);
    }

    @Override
    Bytes bytes(int index) {
        return occurrences.bytes(index);
    }

    @Override
    String text(int index) {
        return occurrences.text(index);
    }
}

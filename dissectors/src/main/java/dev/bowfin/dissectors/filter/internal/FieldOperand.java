package dev.bowfin.dissectors.filter.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldValues.Occurrences;
import dev.bowfin.dissectors.packet.Packet;

/** A field's occurrences, read where the dissection left them. */
final class FieldOperand extends Operand {
    private final Extraction extraction;
    private final Occurrences occurrences;

    FieldOperand(Field field, Extraction extraction) {
        super(field.type(), field);
        this.extraction = extraction;
        this.occurrences = extraction.values.of(field);
    }

    @Override
    int load(Packet packet) {
        extraction.update(packet);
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

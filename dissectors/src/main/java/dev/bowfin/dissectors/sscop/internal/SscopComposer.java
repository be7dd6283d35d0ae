package dev.bowfin.dissectors.sscop.internal;

import static dev.bowfin.dissectors.sscop.internal.SscopFields.DATA;
import static dev.bowfin.dissectors.sscop.internal.SscopFields.ELEMENT;
import static dev.bowfin.dissectors.sscop.internal.SscopFields.PAD;
import static dev.bowfin.dissectors.sscop.internal.SscopFields.PAD_LENGTH;
import static dev.bowfin.dissectors.sscop.internal.SscopFields.RESERVED;
import static dev.bowfin.dissectors.sscop.internal.SscopFields.RESERVED_BITS;
import static dev.bowfin.dissectors.sscop.internal.SscopFields.SOURCE;
import static dev.bowfin.dissectors.sscop.internal.SscopFields.SOURCE_BIT;
import static dev.bowfin.dissectors.sscop.internal.SscopFields.TYPE;
import static dev.bowfin.dissectors.sscop.internal.SscopFields.UU;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.field.Draft;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Composer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Builds PDUs from field values. To make a PDU of the wrong length, give it {@code sscop.pad}, which every type
 * accepts and which goes before the trailer as it is.
 */
final class SscopComposer implements Composer {
    @Override
    public List<Template> templates() {
        return Stream.of(PduType.values()).map(SscopComposer::template).toList();
    }

    @Override
    public Bytes build(Draft draft) {
        int code = (int) draft.number(TYPE, PduType.SD.code()) & 0x0F;
        PduType known = PduType.of(code);
        // The undefined type 0 borrows the simplest layout.
        PduType type = known == null ? PduType.UD : known;
        Bytes body = body(type, draft);
        Bytes pad = draft.has(PAD) ? draft.bytes(PAD) : Bytes.zeros(PduWriter.padFor(body.length()));
        Bytes pdu = Bytes.zeros(body.length() + pad.length() + type.trailer())
                .put(0, body)
                .put(body.length(), pad);
        RESERVED_BITS.write(pdu, draft.number(RESERVED_BITS, 0) & type.reservedBits());
        TYPE.write(pdu, code);
        if (type.padded()) {
            PAD_LENGTH.write(pdu, draft.number(PAD_LENGTH, pad.length()));
        }
        if (type == PduType.END) {
            SOURCE_BIT.write(pdu, draft.number(SOURCE_BIT, fromSscop(draft) ? 1 : 0));
        }
        int reserved = 0;
        for (Field field : type.layout()) {
            if (!field.equals(RESERVED)) {
                draft.write(pdu, 0, field);
            } else if (reserved < draft.numbers(RESERVED).length) {
                field.write(pdu, draft.numbers(RESERVED)[reserved++]);
            }
        }
        return pdu;
    }

    private static Bytes body(PduType type, Draft draft) {
        return switch (type.body()) {
            case NONE -> new Bytes();
            case DATA -> draft.bytes(DATA);
            case UU -> draft.bytes(UU);
            case LIST -> list(type == PduType.USTAT && !draft.has(ELEMENT) ? new long[2] : draft.numbers(ELEMENT));
        };
    }

    private static Bytes list(long[] elements) {
        Bytes list = Bytes.zeros(elements.length * Pdu.WORD);
        for (int i = 0; i < elements.length; i++) {
            ELEMENT.write(list, i * Pdu.WORD, elements[i]);
        }
        return list;
    }

    private static boolean fromSscop(Draft draft) {
        Bytes given = draft.bytes(SOURCE);
        String source = given.latin1(0, given.length());
        if (source.isEmpty() || source.equalsIgnoreCase(SscopFields.SOURCE_USER)) {
            return false;
        }
        if (source.equalsIgnoreCase(SscopFields.SOURCE_SSCOP)) {
            return true;
        }
        throw new Problem("\"" + Text.printable(source) + "\" is not a value of sscop.source", "Use User or SSCOP");
    }

    private static Template template(PduType type) {
        List<Field> fields = new ArrayList<>(
                switch (type.body()) {
                    case NONE -> List.<Field>of();
                    case DATA -> List.of(DATA);
                    case UU -> List.of(UU);
                    case LIST -> List.of(ELEMENT);
                });
        type.layout().stream().filter(field -> !field.equals(RESERVED)).forEach(fields::add);
        if (type == PduType.END) {
            fields.add(SOURCE);
        }
        List<Field> derived = new ArrayList<>(type.padded() ? List.of(PAD, PAD_LENGTH) : List.of(PAD));
        if (type.layout().contains(RESERVED)) {
            derived.add(RESERVED);
        }
        derived.add(RESERVED_BITS);
        return new Template(type.name(), new Draft().add(TYPE, type.code()), List.copyOf(fields), List.copyOf(derived));
    }
}

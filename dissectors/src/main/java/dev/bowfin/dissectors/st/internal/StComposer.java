package dev.bowfin.dissectors.st.internal;

import static dev.bowfin.dissectors.st.internal.StFields.CHANNEL;
import static dev.bowfin.dissectors.st.internal.StFields.CKSUM;
import static dev.bowfin.dissectors.st.internal.StFields.D_PORT;
import static dev.bowfin.dissectors.st.internal.StFields.FLAGS;
import static dev.bowfin.dissectors.st.internal.StFields.FLAG_BITS;
import static dev.bowfin.dissectors.st.internal.StFields.FUNCTION;
import static dev.bowfin.dissectors.st.internal.StFields.HEADER;
import static dev.bowfin.dissectors.st.internal.StFields.HEADER_LENGTH;
import static dev.bowfin.dissectors.st.internal.StFields.LITTLE_ENDIAN;
import static dev.bowfin.dissectors.st.internal.StFields.MEMORY;
import static dev.bowfin.dissectors.st.internal.StFields.OP;
import static dev.bowfin.dissectors.st.internal.StFields.OPTIONAL_PAYLOAD_LENGTH;
import static dev.bowfin.dissectors.st.internal.StFields.PAYLOAD;
import static dev.bowfin.dissectors.st.internal.StFields.STU;
import static dev.bowfin.dissectors.st.internal.StFields.STU_LEN;
import static dev.bowfin.dissectors.st.internal.StFields.S_PORT;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.field.Draft;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.packet.Composer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Builds operations from header fields, from parameters, or from both, in which case the parameter wins. The
 * checksum makes each operation a segment of its own.
 */
final class StComposer implements Composer {
    /** The longest STU that is made up from its length alone. */
    private static final int LONGEST_MADE_UP_STU = 1 << 20;

    @Override
    public List<Template> templates() {
        return Operation.DEFINED.stream().map(StComposer::template).toList();
    }

    @Override
    public Bytes build(Draft draft) {
        Bytes header = Bytes.zeros(HEADER_LENGTH);
        draft.write(header, 0, OP, FLAGS, FUNCTION, LITTLE_ENDIAN, MEMORY, CHANNEL);
        draft.write(header, 0, FLAG_BITS.toArray(Field[]::new));
        Operation operation = Operation.of(header);
        Layout layout = Layout.of(operation);
        if (layout.flags().contains(CHANNEL) && !draft.has(CHANNEL) && !draft.has(FLAGS)) {
            CHANNEL.write(header, 1);
        }
        draft.write(header, 0, HEADER.toArray(Field[]::new));
        draft.write(header, 0, layout.parameters().toArray(Field[]::new));
        Bytes payload = operation == Operation.DATA ? stu(draft) : optionalPayload(draft);
        Bytes message =
                Bytes.zeros(HEADER_LENGTH + payload.length()).put(0, header).put(HEADER_LENGTH, payload);
        if (!draft.has(CKSUM)) {
            StChecksum.seal(message, 0);
        }
        return message;
    }

    /** With st.stu_len, the bytes given are cut or padded with zeros to that length. */
    private static Bytes stu(Draft draft) {
        Bytes given = draft.bytes(STU);
        long length = draft.number(STU_LEN, given.length());
        if (length < 0 || length > Math.max(LONGEST_MADE_UP_STU, given.length())) {
            throw new Problem("st.stu_len is too large", "Use at most " + LONGEST_MADE_UP_STU);
        }
        return resized(given, (int) length);
    }

    /** A short payload is padded to 32 bytes unless st.stu_len asks for an illegal length. */
    private static Bytes optionalPayload(Draft draft) {
        Bytes given = draft.bytes(PAYLOAD);
        if (draft.has(STU_LEN)) {
            return resized(given, stu(draft).length());
        }
        return given.length() == 0 ? given : resized(given, Math.max(OPTIONAL_PAYLOAD_LENGTH, given.length()));
    }

    private static Bytes resized(Bytes bytes, int length) {
        return Bytes.zeros(length).put(0, bytes.slice(0, Math.min(length, bytes.length())));
    }

    private static Template template(Operation operation) {
        Draft identity = new Draft().add(OP, operation.code());
        Layout layout = Layout.of(operation);
        List<Field> fields = new ArrayList<>(layout.flags());
        if (fields.contains(FUNCTION)) {
            identity.add(FUNCTION, operation.function());
            if (operation != Operation.FETCH_OP) {
                fields.remove(FUNCTION);
            }
        }
        fields.addAll(layout.parameters());
        fields.addAll(List.of(D_PORT, S_PORT));
        fields.sort(Comparator.comparingInt(Field::offset));
        fields.add(operation == Operation.DATA ? STU : PAYLOAD);
        return new Template(operation.title(), identity, List.copyOf(fields), List.of(CKSUM));
    }
}

package dev.bowfin.dissectors.lastport.internal;

import static dev.bowfin.dissectors.lastport.internal.LastportFields.CHECKSUM;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.CHECKSUMMED;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.CHECKSUM_FORM;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.CLIENT;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.FLAGS;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.LENGTH;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.NODE_NAME;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.NODE_NAME_LENGTH;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SERVER;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SERVICE_NAME;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SERVICE_NAME_LENGTH;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SLACK;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.SUBTYPE;
import static dev.bowfin.dissectors.lastport.internal.LastportFields.TYPE;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.field.Draft;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.packet.Composer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Builds LASTport messages from field values. What is left out is what a plain, correct message would have. */
final class LastportComposer implements Composer {
    private static final int MAX_FIELDS = 0xFFFF - LastportWriter.CHECKSUM_ALLOWANCE;

    @Override
    public List<Template> templates() {
        return Arrays.stream(MessageKind.values())
                .map(LastportComposer::template)
                .toList();
    }

    @Override
    public Bytes build(Draft draft) {
        int type = (int) draft.number(TYPE, 0);
        MessageKind kind = MessageKind.of(type, type == 0 ? (int) draft.number(SUBTYPE, 0) : 0);
        Bytes fields = kind == null
                ? Bytes.zeros(type == 0 ? MessageKind.RUN_HEADER : MessageKind.CIRCUIT_HEADER)
                : body(kind, draft);
        Bytes slack = draft.bytes(SLACK);
        int used = fields.length() + slack.length();
        atMost(SLACK, slack, MAX_FIELDS - fields.length());
        ChecksumForm form = form(draft);
        Bytes message = Bytes.zeros(form.wireLength(used)).put(0, fields).put(fields.length(), slack);
        form.frame(message, used);
        write(draft, message, Layout.CIRCUIT_HEADER);
        if (type == 0) {
            write(draft, message, Layout.RUN_HEADER);
        }
        form.sign(message);
        if (form != ChecksumForm.NONE) {
            draft.write(message, message.length() - ChecksumForm.SIZE, CHECKSUM);
        }
        return message;
    }

    private static Template template(MessageKind kind) {
        Layout layout = kind.layout();
        Draft identity = new Draft().add(TYPE, kind.type());
        List<Field> fixed = new ArrayList<>(Layout.CIRCUIT_HEADER);
        if (kind.isRun()) {
            identity.add(SUBTYPE, kind.subtype());
            fixed.addAll(Layout.RUN_HEADER);
        }
        fixed.addAll(layout.fixed());
        fixed.removeAll(List.of(LENGTH, TYPE, SUBTYPE));
        List<Field> fields = new ArrayList<>();
        for (Field field : fixed) {
            fields.addAll(Layout.bitsOf(field).isEmpty() ? List.of(field) : Layout.bitsOf(field));
        }
        List<Field> derived = new ArrayList<>(List.of(LENGTH));
        if (layout.nodeNameAt() > 0) {
            derived.add(NODE_NAME_LENGTH);
        }
        if (layout.named()) {
            derived.add(SERVICE_NAME_LENGTH);
            fields.add(SERVICE_NAME);
        }
        if (layout.tail() != null && layout.tailLength() != null) {
            derived.add(layout.tailLength());
            fields.add(layout.tail());
        }
        fields.add(SLACK);
        derived.addAll(List.of(CHECKSUM_FORM, CHECKSUM));
        return new Template(kind.title().replace(' ', '_'), identity, List.copyOf(fields), List.copyOf(derived));
    }

    private static Bytes body(MessageKind kind, Draft draft) {
        Layout layout = kind.layout();
        Bytes name = layout.named() ? atMost(SERVICE_NAME, draft.bytes(SERVICE_NAME), 255) : new Bytes();
        int room = kind == MessageKind.RESYNC_RESPONSE
                ? Byte.MAX_VALUE
                : MAX_FIELDS - LastportWriter.size(kind, name.length(), 0);
        Bytes tail = layout.tail() == null ? new Bytes() : atMost(layout.tail(), draft.bytes(layout.tail()), room);
        LastportWriter writer =
                new LastportWriter(LastportWriter.size(kind, name.length(), tail.length())).begin(kind, name, tail);
        for (Field field : layout.fixed()) {
            if (field.equals(NODE_NAME)) {
                writer.nodeName(
                        kind,
                        draft.has(field) ? atMost(field, draft.bytes(field), field.size()) : Bytes.utf8("BOWFIN"));
            } else {
                writer.set(field, usual(field, kind));
            }
        }
        Bytes message = writer.draft();
        write(draft, message, layout.fixed());
        if (layout.tailLength() != null) {
            draft.write(message, layout.tailLengthAt(message), layout.tailLength());
        }
        if (layout.named()) {
            draft.write(message, layout.fixedEnd(), SERVICE_NAME_LENGTH);
        }
        if (layout.nodeNameAt() > 0) {
            draft.write(message, layout.nodeNameAt(), NODE_NAME_LENGTH);
        }
        return message;
    }

    /** For the fields in which zero would be wrong; the sizes and timers are those of DEC's InfoServer. */
    private static int usual(Field field, MessageKind kind) {
        return switch (field.name()) {
            case "lastport.version", "lastport.low_version", "lastport.high_version" ->
                LastportMessage.PROTOCOL_VERSION;
            case "lastport.eco" -> LastportMessage.PROTOCOL_ECO;
            case "lastport.slot", "lastport.sequence", "lastport.segment", "lastport.segments" -> 1;
            case "lastport.datagram_size" -> 1500;
            case "lastport.max_associations" -> 128;
            case "lastport.progress_timer" -> 60;
            case "lastport.segment_size" -> 1460;
            case "lastport.max_slots" -> 8;
            case "lastport.short_timer" -> 3;
            case "lastport.long_timer" -> 5;
            case "lastport.disconnect_reason" -> 4;
            case "lastport.node_flags" -> (int) (kind == MessageKind.SOLICIT_REQUEST ? CLIENT : SERVER).mask();
            default -> 0;
        };
    }

    private static ChecksumForm form(Draft draft) {
        boolean flagged = draft.number(CHECKSUMMED, draft.number(FLAGS, 0) & CHECKSUMMED.mask()) != 0;
        long form = draft.number(CHECKSUM_FORM, flagged || draft.has(CHECKSUM) ? ChecksumForm.DEC.ordinal() : 0);
        if (form < 0 || form >= ChecksumForm.BAD.ordinal()) {
            throw new Problem(form + " is no form of checksum", "Use DEC, Specification or DEC_without_rate");
        }
        return ChecksumForm.values()[(int) form];
    }

    private static void write(Draft draft, Bytes message, List<Field> fields) {
        for (Field field : fields) {
            if (!field.equals(NODE_NAME)) {
                draft.write(message, 0, field);
                Layout.bitsOf(field).forEach(bit -> draft.write(message, 0, bit));
            }
        }
    }

    private static Bytes atMost(Field field, Bytes value, int limit) {
        if (value.length() > limit) {
            throw new Problem(field.name() + " is too long", "It holds " + limit + " bytes");
        }
        return value;
    }
}

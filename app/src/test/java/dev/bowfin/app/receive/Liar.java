package dev.bowfin.app.receive;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Draft;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldNode;
import dev.bowfin.dissectors.field.FieldTree;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.link.internal.Framing;
import dev.bowfin.dissectors.packet.Composer.Template;
import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.packet.Protocol;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import dev.bowfin.stacks.scenario.internal.text.Messages;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Changes one number in an engine's messages, and gives them good lengths and checksums again. */
final class Liar {
    private final Protocol protocol;
    private final Messages messages;
    private final SplittableRandom random;
    private final boolean persists;
    private @Nullable Template kind;
    private @Nullable Field field;
    private long change;

    /** @param persists whether it tells the same lie in every later message of the kind, or only once */
    Liar(Protocol protocol, SplittableRandom random, boolean persists) {
        this.protocol = protocol;
        this.messages = Messages.of(protocol);
        this.random = random;
        this.persists = persists;
    }

    /** The kind of message and the field; empty if it has not lied. */
    String lie() {
        return kind == null || field == null ? "" : kind.name() + " " + field.name();
    }

    Bytes tell(Bytes message) {
        if (field != null && !persists) {
            return message;
        }
        Frame frame = Frame.of(LinkType.EXPORTED_PDU, 0, Framing.exported(protocol.name(), message));
        Packet packet = Dissection.of(frame, DecodeAs.standard());
        Template its = messages.kind(packet);
        if (its == null || (kind != null && !its.name().equals(kind.name()))) {
            return message;
        }
        FieldTree tree = packet.tree();
        Draft draft = its.identity().copy();
        List<Field> numbers = new ArrayList<>();
        for (Field each : its.fields()) {
            List<FieldNode> nodes = tree.all(each.name());
            if (!nodes.isEmpty()) {
                draft.remove(each);
                nodes.forEach(draft::add);
            }
            if (!nodes.isEmpty() && each.type().isNumber()) {
                numbers.add(each);
            }
        }
        if (field == null && !numbers.isEmpty()) {
            kind = its;
            field = numbers.get(random.nextInt(numbers.size()));
            change = (random.nextBoolean() ? 1 : -1) * random.nextLong(1, 2L << random.nextInt(14));
        }
        if (field == null || !numbers.contains(field)) {
            return message;
        }
        long[] values = draft.numbers(field);
        int last = values.length - 1;
        values[last] = field.type() == FieldType.BOOLEAN
                ? values[last] ^ 1
                : (values[last] + change) & (-1L >>> (Long.SIZE - field.bits()));
        draft.remove(field);
        for (long value : values) {
            draft.add(field, value);
        }
        return messages.composer().build(draft);
    }
}

package dev.bowfin.app.ui.list;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldNode;
import dev.bowfin.dissectors.field.FieldTree;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.field.FieldValues;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.packet.Packet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** Tells how other frames stand to the current one. */
final class Relations {
    static final String CONVERSATION = "conversation.id";

    private final Field conversation;
    private final FieldValues values;
    private final Set<Long> conversations = new HashSet<>();
    private final Set<Long> linked = new HashSet<>();

    Relations(Catalog catalog) {
        conversation = catalog.field(CONVERSATION);
        values = new FieldValues(List.of(conversation));
    }

    void to(Optional<FieldTree> current) {
        conversations.clear();
        linked.clear();
        for (FieldNode node : current.map(FieldTree::nodes).orElse(List.of())) {
            if (node.field().type() == FieldType.FRAME) {
                linked.add(node.number());
            } else if (node.field().equals(conversation)) {
                conversations.add(node.number());
            }
        }
    }

    Row.Relation of(Packet packet) {
        if (linked.contains((long) packet.frame().number())) {
            return Row.Relation.LINKED;
        }
        FieldValues.Occurrences ids = packet.extract(values).of(conversation);
        return IntStream.range(0, ids.count()).anyMatch(i -> conversations.contains(ids.number(i)))
                ? Row.Relation.SAME_CONVERSATION
                : Row.Relation.NONE;
    }
}

package dev.bowfin.app.ui.composer;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.field.Draft;
import dev.bowfin.dissectors.field.Field;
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
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A kind of message and the values typed for its fields. A number that repeats has commas between its values. */
record Recipe(Protocol protocol, Template kind, Map<Field, String> values) {
    /** @throws Problem if a value does not suit its field, or the message has no place for it */
    Bytes compose() {
        return protocol.composer().orElseThrow().compose(draft());
    }

    /** Dissects a message that stands alone. */
    static Packet dissect(Protocol protocol, Bytes message) {
        Frame frame = Frame.of(LinkType.EXPORTED_PDU, 0, Framing.exported(protocol.name(), message));
        return Dissection.of(frame, DecodeAs.standard());
    }

    /** A field's values in a tree, as they would be typed; empty if it has none. */
    static String typed(FieldTree tree, Field field) {
        Stream<String> values = tree.all(field.name()).stream()
                .map(node -> field.type() == FieldType.BYTES ? node.bytes().toString() : node.value());
        return field.type().isNumber()
                ? values.collect(Collectors.joining(","))
                : values.findFirst().orElse("");
    }

    /**
     * The recipe that gives exactly these bytes, if there is one. A length or checksum that is right is left to be
     * worked out, so that it follows later edits; a wrong one is kept.
     */
    static Optional<Recipe> of(Protocol protocol, Bytes message) {
        FieldTree tree = dissect(protocol, message).tree();
        return protocol.composer().orElseThrow().templates().stream()
                .filter(kind -> fits(kind, tree))
                .map(kind -> new Recipe(protocol, kind, new LinkedHashMap<>()).filled(tree))
                .filter(recipe -> recipe.gives(message))
                .findFirst()
                .map(recipe -> recipe.thinned(message));
    }

    private static boolean fits(Template kind, FieldTree tree) {
        Draft identity = kind.identity().copy();
        return identity.fields().stream()
                .allMatch(field -> kind.fields().contains(field)
                        || tree.first(field.name())
                                .filter(node -> node.number() == identity.number(field, 0))
                                .isPresent());
    }

    private Recipe filled(FieldTree tree) {
        kind.fields().forEach(field -> values.put(field, typed(tree, field)));
        Stream.concat(kind.derived().stream(), protocol.fields().fields().stream())
                .filter(field -> field.type() != FieldType.GROUP && field.type() != FieldType.PROTOCOL)
                .filter(field ->
                        !values.containsKey(field) && tree.first(field.name()).isPresent())
                .forEach(field -> {
                    values.put(field, typed(tree, field));
                    if (built().isEmpty()) {
                        values.remove(field);
                    }
                });
        return this;
    }

    /** Leaves out all that the message does not need, beginning with what the kind does not list. */
    private Recipe thinned(Bytes message) {
        List<Field> fields = new ArrayList<>(values.keySet());
        Collections.reverse(fields);
        for (Field field : fields) {
            String value = values.getOrDefault(field, "");
            if (!kind.fields().contains(field)
                    || value.isEmpty()
                    || (field.type() == FieldType.BOOLEAN && value.equals("0"))) {
                values.remove(field);
                if (!gives(message)) {
                    values.put(field, value);
                }
            }
        }
        return this;
    }

    private boolean gives(Bytes message) {
        return built().filter(message::sameAs).isPresent();
    }

    private Optional<Bytes> built() {
        try {
            return Optional.of(protocol.composer().orElseThrow().build(draft()));
        } catch (Problem unsuitable) {
            return Optional.empty();
        }
    }

    private Draft draft() {
        Draft draft = kind.identity().copy();
        values.forEach((field, text) -> {
            if (field.type().isNumber()) {
                Stream.of(text.split(",", -1))
                        .filter(each -> !each.isBlank())
                        .forEach(each -> draft.add(field, each.strip()));
            } else if (!text.isEmpty()) {
                draft.add(field, text);
            }
        });
        return draft;
    }
}

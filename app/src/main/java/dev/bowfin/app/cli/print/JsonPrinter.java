package dev.bowfin.app.cli.print;

import dev.bowfin.app.export.Json;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldNode;
import dev.bowfin.dissectors.field.FieldTree;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.field.FieldValues;
import dev.bowfin.dissectors.packet.Packet;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** {@code -T json}, in the shape of tshark's with {@code --no-duplicate-keys}: a field that repeats is an array. */
public final class JsonPrinter implements FramePrinter {
    private final List<Field> chosen;
    private final FieldValues values;

    /** With no fields chosen, the whole tree is printed. */
    public JsonPrinter(List<Field> chosen) {
        this.chosen = chosen.stream().distinct().toList();
        this.values = new FieldValues(chosen);
    }

    @Override
    public String opening() {
        return "[";
    }

    @Override
    public String separator() {
        return ",";
    }

    @Override
    public String closing(boolean anyFrame) {
        return anyFrame ? "\n]\n" : "]\n";
    }

    @Override
    public void print(Packet packet, Utf8Buffer out) {
        String frame = Json.toText(json -> json.object(() -> {
            json.text("_index", "packets");
            json.text("_type", "doc");
            json.name("_score").nothing();
            json.name("_source")
                    .object(() -> json.name("layers").object(() -> {
                        if (chosen.isEmpty()) {
                            writeLayers(json, packet.tree());
                        } else {
                            writeChosen(json, packet);
                        }
                    }));
        }));
        out.append(("\n" + frame).replace("\n", "\n  ").getBytes(StandardCharsets.UTF_8));
    }

    private void writeChosen(Json json, Packet packet) throws IOException {
        packet.extract(values);
        for (Field field : chosen) {
            List<String> texts = new ArrayList<>();
            for (int i = 0; i < values.of(field).count(); i++) {
                StringBuilder text = new StringBuilder();
                values.of(field).print(i, text);
                texts.add(text.toString());
            }
            if (!texts.isEmpty()) {
                json.texts(field.name(), texts);
            }
        }
    }

    /** As in tshark, fields that the tree hides are printed too. They come last in their layer. */
    private static void writeLayers(Json json, FieldTree tree) throws IOException {
        Set<FieldNode> shown = new HashSet<>();
        Map<FieldNode, List<FieldNode>> members = new HashMap<>();
        List<FieldNode> layer = new ArrayList<>();
        for (FieldNode node : tree.nodes()) {
            if (tree.roots().contains(node)) {
                layer = new ArrayList<>(node.children());
                members.put(node, layer);
            } else if (!shown.contains(node)) {
                layer.add(node);
            }
            shown.addAll(node.children());
        }
        writeNodes(json, tree.roots(), node -> members.getOrDefault(node, node.children()));
    }

    private static void writeNodes(Json json, List<FieldNode> nodes, Function<FieldNode, List<FieldNode>> members)
            throws IOException {
        Map<String, List<Json.Body>> byName = new LinkedHashMap<>();
        for (FieldNode node : nodes) {
            FieldType type = node.field().type();
            boolean heading = type == FieldType.PROTOCOL || type == FieldType.GROUP;
            if (!heading) {
                String value = type == FieldType.BYTES
                        ? HexFormat.ofDelimiter(":").formatHex(node.octets().toArray())
                        : node.value();
                byName.computeIfAbsent(node.field().name(), name -> new ArrayList<>())
                        .add(() -> json.text(value));
            }
            if (heading || !node.children().isEmpty()) {
                byName.computeIfAbsent(node.field().name() + (heading ? "" : "_tree"), name -> new ArrayList<>())
                        .add(() -> json.object(() -> writeNodes(json, members.apply(node), members)));
            }
        }
        for (Map.Entry<String, List<Json.Body>> entry : byName.entrySet()) {
            if (entry.getValue().size() == 1) {
                json.name(entry.getKey());
                entry.getValue().get(0).write();
            } else {
                json.array(entry.getKey(), () -> {
                    for (Json.Body each : entry.getValue()) {
                        each.write();
                    }
                });
            }
        }
    }
}

package dev.bowfin.app.cli.print;

import dev.bowfin.app.export.Json;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldNode;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.field.FieldValues;
import dev.bowfin.dissectors.packet.Packet;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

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
    public void print(Packet packet, StringBuilder out) {
        String frame = Json.toText(json -> json.object(() -> {
            json.text("_index", "packets");
            json.text("_type", "doc");
            json.name("_score").nothing();
            json.name("_source")
                    .object(() -> json.name("layers").object(() -> {
                        if (chosen.isEmpty()) {
                            writeNodes(json, packet.tree().roots());
                        } else {
                            writeChosen(json, packet);
                        }
                    }));
        }));
        out.append(("\n" + frame).replace("\n", "\n  "));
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

    private static void writeNodes(Json json, List<FieldNode> nodes) throws IOException {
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
                        .add(() -> json.object(() -> writeNodes(json, node.children())));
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

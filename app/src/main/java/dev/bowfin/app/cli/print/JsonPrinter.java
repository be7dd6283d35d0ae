package dev.bowfin.app.cli.print;

import dev.bowfin.app.export.Json;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.trace.Frame;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** {@code -T json}, in the shape of tshark's with {@code --no-duplicate-keys}: a field that repeats is an array. */
public final class JsonPrinter implements FramePrinter {
    private final ChosenField.Reader chosen;
    private final Outline outline;
    private final boolean values;
    private final boolean raw;

    /**
     * With no fields chosen, the tree is printed.
     *
     * @param values false for {@code -T jsonraw}
     * @param raw whether each field has a twin that gives its bytes, position, size, mask and type
     */
    public JsonPrinter(List<ChosenField> chosen, Outline outline, boolean values, boolean raw) {
        this.chosen = new ChosenField.Reader(chosen);
        this.outline = outline;
        this.values = values;
        this.raw = raw;
    }

    /** The name of the Elasticsearch index that tshark would put the frame in. */
    static String index(Frame frame) {
        return frame.time() == Frame.NO_TIME
                ? "packets"
                : "packets-" + LocalDate.ofInstant(Instant.ofEpochSecond(0, frame.time()), ZoneId.systemDefault());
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
            json.text("_index", index(packet.frame()));
            json.text("_type", "doc");
            json.name("_score").nothing();
            json.name("_source").object(() -> json.name("layers").object(() -> writeLayers(json, packet)));
        }));
        out.append(("\n" + frame).replace("\n", "\n  ").getBytes(StandardCharsets.UTF_8));
    }

    private void writeLayers(Json json, Packet packet) throws IOException {
        if (chosen.isEmpty()) {
            writeFields(json, outline.layers(packet));
            return;
        }
        for (Map.Entry<String, List<String>> field : chosen.read(packet).entrySet()) {
            json.texts(field.getKey(), field.getValue());
        }
    }

    private void writeFields(Json json, List<PrintedField> fields) throws IOException {
        Map<String, List<Json.Body>> byName = new LinkedHashMap<>();
        for (PrintedField field : fields) {
            if (raw && (field.size() > 0 || !values)) {
                add(byName, field.name() + "_raw", () -> writeRaw(json, field));
            }
            if (values && !field.isHeading()) {
                add(byName, field.name(), () -> json.text(field.value()));
            }
            if (field.isHeading() || !field.children().isEmpty()) {
                add(
                        byName,
                        field.isHeading() ? field.name() : field.name() + "_tree",
                        () -> json.object(() -> writeMembers(json, field)));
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

    private void writeMembers(Json json, PrintedField field) throws IOException {
        if (field.open()) {
            writeFields(json, field.children());
        } else {
            json.text("filtered", field.name());
        }
    }

    private static void writeRaw(Json json, PrintedField field) throws IOException {
        json.row(field.raw(), field.position(), field.size(), field.mask(), field.typeNumber());
    }

    private static void add(Map<String, List<Json.Body>> byName, String name, Json.Body value) {
        byName.computeIfAbsent(name, absent -> new ArrayList<>()).add(value);
    }
}

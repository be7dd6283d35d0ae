package dev.bowfin.app.cli.print;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.packet.internal.SummaryFields;
import dev.bowfin.dissectors.trace.Frame;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** {@code -T ek}: for each frame a line that names an Elasticsearch index, and a line of JSON with flat layers. */
public final class EkPrinter implements FramePrinter {
    private static final JsonFactory FACTORY = new JsonFactory().setRootValueSeparator("\n");
    private static final DateTimeFormatter INSTANT =
            new DateTimeFormatterBuilder().appendInstant(9).toFormatter(Locale.ROOT);
    private static final long MILLISECOND = 1_000_000;

    private final ChosenField.Reader chosen;
    private final ChosenField.Reader columns;
    private final @Nullable Outline outline;
    private final boolean raw;

    /** @param outline null if the tree is not printed */
    public EkPrinter(List<ChosenField> chosen, @Nullable Outline outline, boolean summary, boolean raw) {
        this.chosen = new ChosenField.Reader(chosen);
        this.columns = new ChosenField.Reader(ChosenField.of(summary ? SummaryFields.LINE : List.of()));
        this.outline = outline;
        this.raw = raw;
    }

    @Override
    public void print(Packet packet, Utf8Buffer out) {
        ByteArrayOutputStream lines = new ByteArrayOutputStream();
        try (JsonGenerator json = FACTORY.createGenerator(lines)) {
            json.writeStartObject();
            json.writeObjectFieldStart("index");
            json.writeStringField("_index", JsonPrinter.index(packet.frame()));
            json.writeStringField("_type", "doc");
            json.writeEndObject();
            json.writeEndObject();
            writeFrame(json, packet);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        out.append(lines.toByteArray()).ascii('\n');
    }

    private void writeFrame(JsonGenerator json, Packet packet) throws IOException {
        json.writeStartObject();
        if (packet.frame().time() != Frame.NO_TIME) {
            json.writeStringField(
                    "timestamp", Long.toString(Math.floorDiv(packet.frame().time(), MILLISECOND)));
        }
        for (Map.Entry<String, List<String>> column : columns.read(packet).entrySet()) {
            String title = column.getKey().substring("_ws.col.".length());
            json.writeStringField(
                    key(title.toLowerCase(Locale.ROOT)), column.getValue().get(0));
        }
        if (outline != null) {
            json.writeObjectFieldStart("layers");
            writeMembers(json, "", outline.layers(packet));
            json.writeEndObject();
        } else if (!chosen.isEmpty()) {
            json.writeObjectFieldStart("layers");
            for (Map.Entry<String, List<String>> field : chosen.read(packet).entrySet()) {
                json.writeFieldName(key(field.getKey()));
                json.writeArray(
                        field.getValue().toArray(new String[0]),
                        0,
                        field.getValue().size());
            }
            json.writeEndObject();
        }
        json.writeEndObject();
    }

    private void writeMembers(JsonGenerator json, String prefix, List<PrintedField> fields) throws IOException {
        Map<String, List<PrintedField>> byName = new LinkedHashMap<>();
        flatten(fields, byName);
        for (Map.Entry<String, List<PrintedField>> entry : byName.entrySet()) {
            String key = key(prefix + entry.getKey());
            if (raw && entry.getValue().get(0).size() > 0) {
                writeAll(json, key + "_raw", entry.getValue(), true);
            }
            writeAll(json, key, entry.getValue(), false);
        }
    }

    private static void flatten(List<PrintedField> fields, Map<String, List<PrintedField>> byName) {
        for (PrintedField field : fields) {
            byName.computeIfAbsent(field.name(), absent -> new ArrayList<>()).add(field);
            if (field.type() != FieldType.PROTOCOL && field.open()) {
                flatten(field.children(), byName);
            }
        }
    }

    private void writeAll(JsonGenerator json, String key, List<PrintedField> fields, boolean asBytes)
            throws IOException {
        json.writeFieldName(key);
        if (fields.size() > 1) {
            json.writeStartArray();
        }
        for (PrintedField field : fields) {
            if (asBytes) {
                json.writeString(field.raw());
            } else {
                writeValue(json, field);
            }
        }
        if (fields.size() > 1) {
            json.writeEndArray();
        }
    }

    private void writeValue(JsonGenerator json, PrintedField field) throws IOException {
        if (!field.open() || field.type() == FieldType.PROTOCOL) {
            json.writeStartObject();
            if (field.open()) {
                writeMembers(json, field.name() + "_", field.children());
            } else {
                json.writeStringField("filtered", field.name());
            }
            json.writeEndObject();
            return;
        }
        switch (field.type()) {
            case GROUP -> json.writeNull();
            case BOOLEAN -> json.writeBoolean(field.node().number() != 0);
            case TIME ->
                json.writeString(
                        INSTANT.format(Instant.ofEpochSecond(0, field.node().number())));
            default -> json.writeString(field.value());
        }
    }

    private static String key(String name) {
        return name.replace('.', '_');
    }
}

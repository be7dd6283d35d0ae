package dev.bowfin.app.cli.print;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldValues;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.stacks.analysis.Analysis;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A field that {@code -e} names.
 *
 * @param written as the user wrote it
 * @param name as the catalog spells it
 * @param field the one whose values are printed
 */
public record ChosenField(String written, String name, Field field) {
    public static ChosenField named(String written) {
        Field field = lookUp(written);
        // For these two protocols tshark prints what they hold.
        Field printed = switch (field.name()) {
            case "data" -> lookUp("data.data");
            case "_ws.expert" -> lookUp("_ws.expert.message");
            default -> field;
        };
        return new ChosenField(written, field.name(), printed);
    }

    /** The catalog of analysis takes longer to load, and most runs do without it. */
    public static Field lookUp(String name) {
        return Catalog.standard()
                .findField(name)
                .orElseGet(() -> Analysis.catalog().field(name));
    }

    static List<ChosenField> of(List<Field> fields) {
        return fields.stream()
                .map(field -> new ChosenField(field.name(), field.name(), field))
                .toList();
    }

    /** Reads chosen fields as text, for one thread. */
    static final class Reader {
        private final List<ChosenField> chosen;
        private final FieldValues values;

        Reader(List<ChosenField> chosen) {
            this.chosen = chosen;
            this.values =
                    new FieldValues(chosen.stream().map(ChosenField::field).toList());
        }

        boolean isEmpty() {
            return chosen.isEmpty();
        }

        /** The values of each that the frame has, by name. */
        Map<String, List<String>> read(Packet packet) {
            packet.extract(values);
            Map<String, List<String>> all = new LinkedHashMap<>();
            for (ChosenField each : chosen) {
                FieldValues.Occurrences occurrences = values.of(each.field());
                List<String> texts = new ArrayList<>();
                for (int i = 0; i < occurrences.count(); i++) {
                    StringBuilder text = new StringBuilder();
                    occurrences.print(i, text);
                    texts.add(text.toString());
                }
                if (!texts.isEmpty()) {
                    all.put(each.name(), texts);
                }
            }
            return all;
        }
    }
}

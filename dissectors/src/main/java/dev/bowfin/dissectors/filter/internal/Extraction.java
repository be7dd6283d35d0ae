package dev.bowfin.dissectors.filter.internal;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldValues;
import dev.bowfin.dissectors.packet.Packet;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One protocol's fields in a filter. They are extracted on first use, so "and" and "or" can spare the work. */
final class Extraction {
    final FieldValues values;

    private boolean current;

    Extraction(List<Field> fields) {
        values = new FieldValues(fields);
    }

    static Map<FieldSet, Extraction> of(Collection<Field> fields) {
        Map<FieldSet, List<Field>> bySet = new HashMap<>();
        for (Field field : fields) {
            bySet.computeIfAbsent(field.set(), set -> new ArrayList<>()).add(field);
        }
        Map<FieldSet, Extraction> extractions = new HashMap<>();
        for (Map.Entry<FieldSet, List<Field>> set : bySet.entrySet()) {
            extractions.put(set.getKey(), new Extraction(set.getValue()));
        }
        return extractions;
    }

    /** Another frame has come. */
    void expire() {
        current = false;
    }

    /** The caller has filled the values itself. */
    void filled() {
        current = true;
    }

    void update(Packet packet) {
        if (!current) {
            packet.extract(values);
            current = true;
        }
    }
}

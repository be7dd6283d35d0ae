package dev.bowfin.stacks.testing;

import dev.bowfin.stacks.engine.Engine;
import java.util.ArrayList;
import java.util.List;

/** All the values that {@link Engine#inspect} gave at one moment. */
public record Picture(List<Value> values) {
    public record Value(String section, String name, Object value) {}

    public static Picture of(Engine engine) {
        List<Value> values = new ArrayList<>();
        engine.inspect(new Engine.Inspector() {
            private String section = "";

            @Override
            public void section(String title) {
                section = title;
            }

            @Override
            public void value(String name, Object value) {
                values.add(new Value(section, name, value instanceof Number ? value : value.toString()));
            }

            @Override
            public void timer(String name, long deadline) {}
        });
        return new Picture(values);
    }

    /** Whether any section shows this under a name. */
    public boolean shows(String name, String text) {
        for (Value each : values) {
            if (each.name.equalsIgnoreCase(name) && each.value.toString().equalsIgnoreCase(text)) {
                return true;
            }
        }
        return false;
    }
}

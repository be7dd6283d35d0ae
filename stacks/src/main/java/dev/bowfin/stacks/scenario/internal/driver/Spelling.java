package dev.bowfin.stacks.scenario.internal.driver;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.field.internal.Literals;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Parameter;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.engine.internal.Quantities;
import dev.bowfin.stacks.internal.Lines;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;

/** Values as a driver's lines have them: in the one spelling that needs no arithmetic and no file. */
public final class Spelling {
    /** The most data that one request takes to a driver. */
    static final int MAX_DATA = 16 << 20;

    private Spelling() {}

    /** Each as {@code name=value}, with a space before it. */
    static String arguments(List<Parameter<?>> parameters, Arguments arguments) {
        StringBuilder out = new StringBuilder();
        for (Parameter<?> parameter : parameters) {
            Object value = arguments.get(parameter);
            out.append(' ').append(parameter.name()).append('=');
            if (parameter.form() == Parameter.Form.DURATION) {
                out.append(value).append("ns");
            } else if (value instanceof Enum<?> choice) {
                out.append(parameter.choices().get(choice.ordinal()));
            } else if (value instanceof Source data) {
                if (data.length() > MAX_DATA) {
                    throw new Problem("A driver takes at most 16 MiB of data in one request", "Send it in parts");
                }
                out.append(word(data.read(0, (int) data.length())));
            } else {
                out.append(word(value));
            }
        }
        return out.toString();
    }

    static String word(Object value) {
        if (value instanceof Boolean set) {
            return set ? "yes" : "no";
        }
        return value instanceof Bytes bytes
                ? "hex:" + bytes
                : value instanceof Number ? value.toString() : Lines.quoted(value.toString());
    }

    static Object value(String word) {
        if (word.startsWith("hex:")) {
            Source data = Quantities.data(word);
            return data.read(0, (int) data.length());
        }
        if (word.matches("(?i)yes|no|true|false")) {
            return word.matches("(?i)yes|true");
        }
        OptionalLong number = Literals.integer(word);
        return number.isPresent() ? (Object) number.getAsLong() : Quantities.unquote(word);
    }

    /** An engine's states, variables and timers; a name recurs for each connection that has it. */
    public static List<Map.Entry<String, Object>> shown(Engine engine) {
        List<Map.Entry<String, Object>> shown = new ArrayList<>();
        engine.inspect(new Engine.Inspector() {
            @Override
            public void section(String title) {}

            @Override
            public void value(String name, Object value) {
                shown.add(Map.entry(name, value));
            }

            @Override
            public void timer(String name, long deadline) {
                shown.add(Map.entry(name, deadline == Engine.NEVER ? "stopped" : "running"));
            }
        });
        return shown;
    }
}

package dev.bowfin.stacks.engine;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.field.internal.Literals;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.engine.internal.Names;
import dev.bowfin.stacks.engine.internal.Quantities;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A named setting of an engine or observer, or an argument of a service. Options, forms, help and scenario lines all
 * come from this one declaration.
 *
 * @param <T> the type of its value
 */
public final class Parameter<T> {
    private final String name;
    private final Form form;
    private final Class<T> type;
    private final T standard;
    private final String summary;
    private final List<String> choices;
    private final Function<String, T> parser;

    private Parameter(
            String name,
            Form form,
            Class<T> type,
            T standard,
            String summary,
            List<String> choices,
            Function<String, T> parser) {
        this.name = name;
        this.form = form;
        this.type = type;
        this.standard = standard;
        this.summary = summary;
        this.choices = choices;
        this.parser = parser;
    }

    /** How a value is written. */
    public enum Form {
        /** {@code 25}, {@code 0x19}, {@code 64KiB}. */
        NUMBER,
        /** {@code 750ms}, {@code 1.5s}. */
        DURATION,
        FLAG,
        CHOICE,
        TEXT,
        /** Text, {@code hex:0102}, {@code pattern:70000} or {@code file:PATH}. */
        DATA
    }

    /** A whole number from {@code least} to {@code most}. Names are in lower case, with hyphens. */
    public static Parameter<Long> number(String name, long standard, long least, long most, String summary) {
        return new Parameter<>(name, Form.NUMBER, Long.class, standard, summary, List.of(), text -> {
            long value = Quantities.number(text);
            if (value < least || value > most) {
                throw new Problem(text + " is out of range", "Give a number from " + least + " to " + most);
            }
            return value;
        });
    }

    /** A time above zero, whose value is in nanoseconds. Zero is allowed only where it is the default. */
    public static Parameter<Long> duration(String name, Duration standard, String summary) {
        return new Parameter<>(name, Form.DURATION, Long.class, standard.toNanos(), summary, List.of(), text -> {
            long nanos = Quantities.duration(text);
            if (nanos == 0 && !standard.isZero()) {
                throw new Problem("The time cannot be zero", "Give one such as 750ms");
            }
            return nanos;
        });
    }

    public static Parameter<Boolean> flag(String name, boolean standard, String summary) {
        return new Parameter<>(name, Form.FLAG, Boolean.class, standard, summary, List.of("yes", "no"), text -> {
            long truth = Literals.truth(text)
                    .orElseThrow(
                            () -> new Problem("\"" + Text.printable(text) + "\" is not an answer", "Use yes or no"));
            return truth == 1;
        });
    }

    /** One of an enum's constants, written in lower case with hyphens. */
    public static <E extends Enum<E>> Parameter<E> choice(String name, E standard, String summary) {
        Class<E> type = standard.getDeclaringClass();
        List<String> words =
                Stream.of(type.getEnumConstants()).map(Parameter::word).toList();
        return new Parameter<>(
                name,
                Form.CHOICE,
                type,
                standard,
                summary,
                words,
                text -> Stream.of(type.getEnumConstants())
                        .filter(constant -> Names.sameWord(constant.name(), text))
                        .findFirst()
                        .orElseThrow(() -> new Problem(
                                "\"" + Text.printable(text) + "\" is not a choice",
                                "Use one of " + String.join(", ", words))));
    }

    public static Parameter<String> text(String name, String standard, String summary) {
        return new Parameter<>(name, Form.TEXT, String.class, standard, summary, List.of(), Quantities::unquote);
    }

    /** User data; empty by default. */
    public static Parameter<Source> data(String name, String summary) {
        return new Parameter<>(name, Form.DATA, Source.class, Source.EMPTY, summary, List.of(), Quantities::data);
    }

    public String name() {
        return name;
    }

    public Form form() {
        return form;
    }

    /** Its value when none is given. */
    public T standard() {
        return standard;
    }

    /** That value as a user would write it; empty for data. */
    public String standardText() {
        return switch (form) {
            case DURATION -> Text.duration((Long) standard).replace(" ", "").replace('µ', 'u');
            case FLAG -> standard.equals(true) ? "yes" : "no";
            case CHOICE -> word((Enum<?>) standard);
            case DATA -> "";
            case NUMBER, TEXT -> String.valueOf(standard);
        };
    }

    /** One line of help, without a full stop. */
    public String summary() {
        return summary;
    }

    /** The words that a flag or choice takes. */
    public List<String> choices() {
        return choices;
    }

    /** @throws Problem that names this parameter, if the text is no value of it */
    public T parse(String text) {
        try {
            return parser.apply(text.strip());
        } catch (Problem problem) {
            throw problem.at(name);
        }
    }

    @Override
    public String toString() {
        return name;
    }

    T cast(Object value) {
        return type.cast(value);
    }

    private static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}

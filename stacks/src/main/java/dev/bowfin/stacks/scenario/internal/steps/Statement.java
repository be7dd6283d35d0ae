package dev.bowfin.stacks.scenario.internal.steps;

import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Parameter;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.scenario.internal.stage.Cast.End;
import dev.bowfin.stacks.scenario.internal.stage.Cast.Link;
import dev.bowfin.stacks.scenario.internal.text.Folder;
import dev.bowfin.stacks.scenario.internal.text.Variables;
import dev.bowfin.stacks.sim.Fault;
import dev.bowfin.stacks.sim.Impairments;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * What can be said to an endpoint, whether in a scenario, at the prompt or with the panel. {@link Statements} reads
 * one, and {@code toString} writes it so that it means the same in each. Values stay as they were written, since in a
 * scenario they may use variables.
 */
public sealed interface Statement {
    /** A request of an end's user. */
    record Ask(End end, Service service, Map<Parameter<?>, String> arguments, Folder folder) implements Statement {
        @SuppressWarnings("unchecked") // every parameter of the form DATA holds a Source
        public Request request(Variables variables) {
            Arguments values = Arguments.NONE;
            for (Map.Entry<Parameter<?>, String> argument : arguments.entrySet()) {
                Parameter<?> parameter = argument.getKey();
                String word = argument.getValue();
                values = parameter.form() == Parameter.Form.DATA && (Variables.isData(word) || word.startsWith("$"))
                        ? values.with((Parameter<Source>) parameter, variables.data(word, folder))
                        : values.parse(parameter, variables.argument(parameter, word));
            }
            return new Request(service, values);
        }

        /** Without its end. */
        public String words() {
            StringJoiner words = new StringJoiner(" ").add(service.name());
            arguments.forEach((parameter, word) -> words.add(
                    service.parameters().indexOf(parameter) == 0 && Variables.isData(word) && arguments.size() == 1
                            ? word
                            : parameter.name() + "=" + word));
            return words.toString();
        }

        @Override
        public String toString() {
            return end.name() + " " + words();
        }
    }

    /** Bytes that go out as one message without the engine's knowledge. */
    record Raw(End end, String data, Link link, Folder folder) implements Statement {
        @Override
        public String toString() {
            return end.name() + " raw " + data + (link.equals(end.links().get(0)) ? "" : " on " + link.name());
        }
    }

    /** A fault that waits for frames. The delay is for {@link Fault#DELAY}. */
    record Strike(Fault fault, String delay, String count, FramePattern pattern) implements Statement {
        public static final String ALL = "all";

        public long frames(Variables variables) {
            return count.equals(ALL) ? Long.MAX_VALUE : variables.number(count);
        }

        @Override
        public String toString() {
            return fault.name().toLowerCase(Locale.ROOT) + (fault == Fault.DELAY ? " " + delay : "")
                    + (count.equals("1") ? "" : " " + count) + " " + pattern;
        }
    }

    /**
     * New impairments.
     *
     * @param link null for all
     * @param only whether those that it does not name come to an end
     */
    record Impair(@Nullable Link link, boolean only, List<String> settings) implements Statement {
        public Impairments change(Impairments now, Variables variables) {
            return (only ? Impairments.NONE : now).with(variables.written(String.join(",", settings)));
        }

        @Override
        public String toString() {
            return ("impair" + on(link) + (only ? " only " : " also ") + String.join(" ", settings)).strip();
        }
    }

    /** Cuts or restores a link, or with null all of them. */
    record Cut(@Nullable Link link, boolean cut) implements Statement {
        @Override
        public String toString() {
            return (cut ? "cut" : "restore") + on(link);
        }
    }

    /** Lets time pass. */
    record Wait(String time) implements Statement {
        @Override
        public String toString() {
            return "wait " + time;
        }
    }

    /** Waits for a signal, or sees that none comes. */
    record Expect(End end, boolean negated, String signal, ValueTests tests, Timing timing) implements Statement {
        public boolean names(Signal given) {
            return given.name().equals(signal)
                    || given.kind().name().toLowerCase(Locale.ROOT).equals(signal);
        }

        public boolean matches(Signal given, Variables variables) {
            return names(given) && tests.hold(variables, given.values().entrySet());
        }

        @Override
        public String toString() {
            return end.name() + " expect " + (negated ? "no " : "") + signal + tests + timing;
        }
    }

    /** A command that needs a person's console, and so has no place in a scenario. */
    record Console(Verb verb, List<String> words) implements Statement {
        /** Its first word. */
        public enum Verb {
            SHOW,
            DUMP,
            SAVE,
            HELP,
            QUIT
        }

        @Override
        public String toString() {
            return (verb.name().toLowerCase(Locale.ROOT) + " " + String.join(" ", words)).strip();
        }
    }

    private static String on(@Nullable Link link) {
        return link == null ? "" : " " + link.name();
    }
}

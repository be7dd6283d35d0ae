package dev.bowfin.stacks.scenario.internal;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Parameter;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.scenario.Verdict;
import dev.bowfin.stacks.scenario.internal.Cast.End;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The lines that play an engine's user. */
final class EngineSteps {
    private static final Pattern NAMED = Pattern.compile("([\\w-]+)=(.*)");

    private final Cast cast;
    private final End end;

    EngineSteps(Cast cast, End end) {
        this.cast = cast;
        this.end = end;
    }

    /** @param maybe whether someone else's implementation can do without it */
    Consumer<Run> request(Words words, boolean maybe) {
        boolean refused = words.take("refuses");
        Service service = cast.stack.service(words.next("A service"));
        Path folder = words.line.folder();
        Map<Parameter<?>, String> given = new LinkedHashMap<>();
        StringBuilder typed = new StringBuilder(service.name());
        while (words.more()) {
            String word = words.term();
            typed.append(' ').append(word);
            Map.Entry<Parameter<?>, String> argument = argument(service, given, word);
            given.put(argument.getKey(), argument.getValue());
            if (Variables.isConstant(argument.getValue())) {
                with(Arguments.NONE, argument, Variables.NONE, folder);
            }
        }
        return run -> {
            EngineEnd engine = run.engine(end);
            if (engine != null) {
                Arguments arguments = Arguments.NONE;
                for (Map.Entry<Parameter<?>, String> argument : given.entrySet()) {
                    arguments = with(arguments, argument, run.variables, folder);
                }
                make(engine, new Request(service, arguments), refused);
            } else if (refused) {
                run.expects(false);
            } else if (!maybe && run.phase != Run.Phase.POSTAMBLE) {
                run.askUser(end, run.variables.written(typed.toString()));
            }
        };
    }

    /** Sends bytes from the engine's address without its knowledge. */
    Consumer<Run> raw(Words words) {
        Path folder = words.line.folder();
        String data = words.next("Data");
        if (Variables.isConstant(data)) {
            Variables.NONE.bytes(data, folder);
        }
        Cast.Link link = words.take("on") ? cast.link(words.next("A link")) : end.links.get(0);
        if (!end.links.contains(link)) {
            throw new Problem(end.name + " is not on " + link.name, "Name one of its own links");
        }
        return run -> {
            EngineEnd engine = run.engine(end);
            if (engine == null) {
                throw Stop.because(Verdict.INCONCLUSIVE, "Only an end that Bowfin plays can send raw bytes");
            }
            Address peer = cast.ends.stream()
                    .filter(other -> !other.equals(end) && other.links.contains(link))
                    .map(other -> run.stage.address(other, link.index))
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElseThrow(
                            () -> new Problem(end.name + " has no peer to send to", "Add ,peer=ADDRESS to the link"));
            engine.seat.send(new Route(end.links.indexOf(link), peer), run.variables.bytes(data, folder));
        };
    }

    Consumer<Run> crash(boolean restart) {
        return run -> {
            EngineEnd engine = run.engine(end);
            if (engine == null) {
                run.askUser(end, restart ? "restart" : "stop without a word");
            } else if (restart) {
                engine.seat.restart();
            } else {
                engine.seat.crash();
            }
        };
    }

    private void make(EngineEnd engine, Request request, boolean refused) {
        try {
            engine.seat.request(request);
        } catch (Problem refusal) {
            if (refused) {
                return;
            }
            throw Stop.failure(end.name + " to take the request", "a refusal: " + refusal.getMessage());
        }
        if (refused) {
            throw Stop.failure(end.name + " to refuse the request", "no refusal");
        }
        for (Parameter<?> parameter : request.service().parameters()) {
            if (parameter.name().equals(Service.DATA.name()) && request.get(parameter) instanceof Source data) {
                engine.sent.add(data);
            }
        }
    }

    /** The rules are those of the prompt: {@code name=value}, a flag's name, or the first parameter that is open. */
    private static Map.Entry<Parameter<?>, String> argument(
            Service service, Map<Parameter<?>, String> given, String word) {
        Matcher named = NAMED.matcher(word);
        if (named.matches()) {
            return Map.entry(Arguments.find(service.parameters(), named.group(1)), named.group(2));
        }
        for (Parameter<?> parameter : service.parameters()) {
            if (parameter.form() == Parameter.Form.FLAG && Parameter.sameWord(parameter.name(), word)) {
                return Map.entry(parameter, "yes");
            }
        }
        for (Parameter<?> parameter : service.parameters()) {
            if (parameter.form() != Parameter.Form.FLAG && !given.containsKey(parameter)) {
                return Map.entry(parameter, word);
            }
        }
        throw new Problem(
                Words.quoted(word) + " is one word too many",
                "Put text in double quotes, and write other values as name=value");
    }

    @SuppressWarnings("unchecked") // every parameter of the form DATA holds a Source
    private static Arguments with(
            Arguments arguments, Map.Entry<Parameter<?>, String> argument, Variables variables, Path folder) {
        Parameter<?> parameter = argument.getKey();
        String word = argument.getValue();
        if (parameter.form() == Parameter.Form.DATA && (Variables.isData(word) || word.startsWith("$"))) {
            return arguments.with((Parameter<Source>) parameter, variables.data(word, folder));
        }
        return arguments.parse(parameter, variables.argument(parameter, word));
    }
}

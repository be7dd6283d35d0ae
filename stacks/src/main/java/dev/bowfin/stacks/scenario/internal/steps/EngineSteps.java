package dev.bowfin.stacks.scenario.internal.steps;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Parameter;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.internal.Lines;
import dev.bowfin.stacks.scenario.Need;
import dev.bowfin.stacks.scenario.internal.stage.Cast;
import dev.bowfin.stacks.scenario.internal.stage.Cast.End;
import dev.bowfin.stacks.scenario.internal.stage.Stop;
import dev.bowfin.stacks.scenario.internal.text.Folder;
import dev.bowfin.stacks.scenario.internal.text.Variables;
import dev.bowfin.stacks.scenario.internal.text.Words;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/** The lines that play an engine's user. */
final class EngineSteps {

    private final Cast cast;
    private final End end;

    EngineSteps(Cast cast, End end) {
        this.cast = cast;
        this.end = end;
    }

    /** @param maybe whether someone else's implementation can do without it */
    Consumer<Run> request(Words words, boolean maybe) {
        boolean refused = words.take("refuses");
        Service service = cast.stack().service(words.next("A service"));
        Folder folder = words.line().folder();
        Map<Parameter<?>, String> given = new LinkedHashMap<>();
        StringBuilder typed = new StringBuilder(service.name());
        while (words.more()) {
            String word = words.term();
            typed.append(' ').append(word);
            Map.Entry<Parameter<?>, String> argument = Lines.argument(service.parameters(), given::containsKey, word);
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
                run.cannotCheck();
            } else if (!maybe && run.phase != Run.Phase.POSTAMBLE) {
                run.askUser(end, run.variables.written(typed.toString()));
            }
        };
    }

    /** Sends bytes from the engine's address without its knowledge. */
    Consumer<Run> raw(Words words) {
        Folder folder = words.line().folder();
        String data = words.next("Data");
        if (Variables.isConstant(data)) {
            Variables.NONE.bytes(data, folder);
        }
        Cast.Link link =
                words.take("on") ? cast.link(words.next("A link")) : end.links().get(0);
        if (!end.links().contains(link)) {
            throw new Problem(end.name() + " is not on " + link.name(), "Name one of its own links");
        }
        return run -> {
            EngineEnd engine = run.engine(end);
            if (engine == null) {
                throw Stop.lacking(Need.SIMULATION, "Only an end that Bowfin plays can send raw bytes");
            }
            Address peer = cast.ends().stream()
                    .filter(other -> !other.equals(end) && other.links().contains(link))
                    .map(other -> run.stage.address(other, link.index()))
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElseThrow(
                            () -> new Problem(end.name() + " has no peer to send to", "Add ,peer=ADDRESS to the link"));
            run.audit.excuse(end);
            engine.seat.send(new Route(end.links().indexOf(link), peer), run.variables.bytes(data, folder));
        };
    }

    Consumer<Run> crash(boolean restart) {
        return run -> {
            EngineEnd engine = run.engine(end);
            run.audit.excuse(end);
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
            engine.request(request);
        } catch (Problem refusal) {
            if (refused) {
                return;
            }
            throw Stop.failure(end.name() + " to take the request", "a refusal: " + refusal.getMessage());
        }
        if (refused) {
            throw Stop.failure(end.name() + " to refuse the request", "no refusal");
        }
        for (Parameter<?> parameter : request.service().parameters()) {
            if (parameter.name().equals(Service.DATA.name()) && request.get(parameter) instanceof Source data) {
                engine.sent.add(data);
            }
        }
    }

    @SuppressWarnings("unchecked") // every parameter of the form DATA holds a Source
    private static Arguments with(
            Arguments arguments, Map.Entry<Parameter<?>, String> argument, Variables variables, Folder folder) {
        Parameter<?> parameter = argument.getKey();
        String word = argument.getValue();
        if (parameter.form() == Parameter.Form.DATA && (Variables.isData(word) || word.startsWith("$"))) {
            return arguments.with((Parameter<Source>) parameter, variables.data(word, folder));
        }
        return arguments.parse(parameter, variables.argument(parameter, word));
    }
}

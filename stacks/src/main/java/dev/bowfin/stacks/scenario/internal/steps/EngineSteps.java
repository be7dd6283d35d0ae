package dev.bowfin.stacks.scenario.internal.steps;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.engine.Parameter;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.live.internal.LinkProblem;
import dev.bowfin.stacks.scenario.Need;
import dev.bowfin.stacks.scenario.internal.stage.Cast;
import dev.bowfin.stacks.scenario.internal.stage.Cast.End;
import dev.bowfin.stacks.scenario.internal.stage.Stop;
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
    Consumer<Run> request(Statement.Ask ask, boolean refused, boolean maybe) {
        return run -> {
            EngineEnd engine = run.engine(end);
            if (engine != null) {
                if (!make(engine, ask.request(run.variables), refused) && !maybe) {
                    throw Stop.lacking(Need.DRIVER, "The driver does not support this request");
                }
            } else if (refused) {
                run.cannotCheck();
            } else if (!maybe && run.phase != Run.Phase.POSTAMBLE) {
                run.askUser(end, run.variables.written(ask.words()));
            }
        };
    }

    /** Sends bytes from the engine's address without its knowledge. */
    Consumer<Run> raw(Statement.Raw raw) {
        Cast.Link link = raw.link();
        return run -> {
            if (!(run.engine(end) instanceof OwnEnd engine)) {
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
            engine.seat.send(new Route(end.links().indexOf(link), peer), run.variables.bytes(raw.data(), raw.folder()));
        };
    }

    Consumer<Run> crash(boolean restart) {
        return run -> {
            EngineEnd engine = run.engine(end);
            run.audit.excuse(end);
            if (engine == null) {
                run.askUser(end, restart ? "restart" : "stop without a word");
            } else if (!engine.crash(restart)) {
                throw Stop.lacking(Need.DRIVER, "The driver cannot make the implementation do this");
            }
        };
    }

    /** False if there is no way to ask. */
    private boolean make(EngineEnd engine, Request request, boolean refused) {
        try {
            if (!engine.request(request)) {
                return false;
            }
        } catch (LinkProblem broken) {
            throw broken;
        } catch (Problem refusal) {
            if (refused) {
                return true;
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
        return true;
    }
}

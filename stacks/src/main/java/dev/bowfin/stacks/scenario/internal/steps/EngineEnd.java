package dev.bowfin.stacks.scenario.internal.steps;

import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.engine.internal.Kinds;
import dev.bowfin.stacks.scenario.internal.stage.Cast.End;
import dev.bowfin.stacks.scenario.internal.stage.Stage;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** An engine in a run, with what its user has seen and asked. */
final class EngineEnd {
    final Stage.Seat seat;

    /** Those that no line has taken. */
    final List<Told> signals = new ArrayList<>();

    /** The data of its requests. */
    final List<Source> sent = new ArrayList<>();

    /** Its streams and transfers. */
    final Received data = new Received();

    /** What comes beside them, such as Puts. */
    final Received otherData = new Received();

    private boolean ended;

    EngineEnd(Run run, End end) {
        seat = run.stage.seat(end, run.cast.stack()::engine, run.arguments(end), new ByKind(), signal -> {
            signals.add(new Told(signal, run.stage.now()));
            ended |= signal.kind() == SignalType.Kind.FAILED || signal.kind() == SignalType.Kind.CLOSED;
        });
    }

    /** Whether its connections are over, so that by itself it will do and tell no more. */
    boolean hasEnded() {
        return ended && seat.engine().idle();
    }

    void request(Request request) {
        ended = false;
        seat.request(request);
    }

    /** Its states and variables; a name recurs for each connection that has it. */
    List<Map.Entry<String, Object>> shown() {
        List<Map.Entry<String, Object>> shown = new ArrayList<>();
        seat.engine().inspect(new Engine.Inspector() {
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

    record Told(Signal signal, long time) {}

    private final class ByKind implements Inbox {
        @Override
        public Item open() {
            return data.open();
        }

        @Override
        public Item open(String kind) {
            return (Kinds.isMain(kind) ? data : otherData).open();
        }
    }
}

package dev.bowfin.stacks.scenario.internal.steps;

import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.scenario.internal.driver.Spelling;
import dev.bowfin.stacks.scenario.internal.stage.Cast;
import dev.bowfin.stacks.scenario.internal.stage.Stage;
import java.util.List;
import java.util.Map;

/** An end that Bowfin's engine plays. */
final class OwnEnd extends EngineEnd {
    final Stage.Seat seat;

    OwnEnd(Run run, Cast.End end) {
        super(run);
        seat = run.stage.seat(
                end, run.cast.stack()::engine, run.arguments(end), this, signal -> tell(signal, run.stage.now()));
        seat.engine();
    }

    @Override
    boolean make(Request request) {
        seat.request(request);
        return true;
    }

    @Override
    boolean crash(boolean restart) {
        if (restart) {
            seat.restart();
        } else {
            seat.crash();
        }
        return true;
    }

    @Override
    List<Map.Entry<String, Object>> shown() {
        return Spelling.shown(seat.engine());
    }

    @Override
    boolean idle() {
        return seat.engine().idle();
    }

    @Override
    long usualWait() {
        return run.signalTimeout;
    }
}

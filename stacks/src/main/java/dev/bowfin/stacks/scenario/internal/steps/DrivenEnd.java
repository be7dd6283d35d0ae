package dev.bowfin.stacks.scenario.internal.steps;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.scenario.internal.driver.PeerUser;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;

/** Someone else's end, whose user a driver plays. */
final class DrivenEnd extends EngineEnd {
    /** How often a wait looks for the driver's lines, which do not wake the wire. */
    private static final long GLANCE = 2_000_000;

    private final PeerUser user;
    private final BooleanSupplier reset;

    /** @param reset starts the implementation afresh, as for this case */
    DrivenEnd(Run run, PeerUser user, BooleanSupplier reset) {
        super(run);
        this.user = user;
        this.reset = reset;
        user.reportTo(this, (signal, age) -> tell(signal, run.stage.now() - age));
    }

    @Override
    boolean make(Request request) {
        PeerUser.Answer answer = user.request(request);
        if (answer.kind() == PeerUser.Answer.Kind.REFUSED) {
            throw new Problem(answer.reason().isEmpty() ? "No reason is given" : answer.reason(), "");
        }
        return answer.ok();
    }

    @Override
    boolean crash(boolean restart) {
        return restart ? reset.getAsBoolean() : user.crash();
    }

    @Override
    List<Map.Entry<String, Object>> shown() {
        return user.show();
    }

    @Override
    boolean idle() {
        return shown().contains(Map.<String, Object>entry("idle", true));
    }

    @Override
    boolean hasEnded() {
        // Its signals may still be on their way.
        return false;
    }

    @Override
    long usualWait() {
        return run.driverTimeout;
    }

    @Override
    boolean reports(String what) {
        return user.reports(what);
    }

    @Override
    boolean mayOmitValues() {
        return true;
    }

    @Override
    boolean await(BooleanSupplier condition, long deadline) {
        BooleanSupplier informed = () -> {
            user.poll();
            return condition.getAsBoolean();
        };
        while (!run.await(informed, Math.min(deadline, run.stage.now() + GLANCE))) {
            if (run.stage.now() >= deadline) {
                return informed.getAsBoolean();
            }
            run.checkStop();
        }
        return true;
    }
}

package dev.bowfin.stacks.live.internal.endpoint;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.live.internal.LinkProblem;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Keeps count of the requests whose data the peer has not acknowledged. */
final class Unacknowledged implements Consumer<Signal> {
    /** Each of these ends in SENT or FAILED. */
    private int sends;

    /** Other requests with data. Some kinds are never acknowledged, so these count only when something fails. */
    private int others;

    private @Nullable String cause;

    /** Makes a request through a call that throws if the engine refuses it. */
    void count(Request request, Consumer<Request> call) {
        int send = request.name().equals(Service.SEND) ? 1 : 0;
        int other = send == 0 && request.arguments().has(Service.DATA) ? 1 : 0;
        // The call itself may bring the signal.
        add(send, other);
        try {
            call.accept(request);
        } catch (Problem refused) {
            add(-send, -other);
            throw refused;
        }
    }

    @Override
    public synchronized void accept(Signal signal) {
        if (signal.kind() == SignalType.Kind.SENT) {
            add(sends > 0 ? -1 : 0, sends > 0 ? 0 : -1);
        } else if (signal.kind() == SignalType.Kind.FAILED && sends + others > 0) {
            // The failure may be another request's, so a send stays counted until its own SENT.
            cause = cause == null
                    ? Text.printable(String.valueOf(signal.values().get("reason")))
                    : cause;
            sends += others;
            others = 0;
        } else if (signal.kind() == SignalType.Kind.CLOSED) {
            others = 0;
        }
    }

    /** Empty if the peer has acknowledged everything so far. */
    synchronized Optional<LinkProblem> problem() {
        return sends == 0
                ? Optional.empty()
                : Optional.of(new LinkProblem(
                        "The peer has not acknowledged the data of " + Text.count(sends, "request")
                                + (cause == null ? "" : ": " + cause),
                        "Send it again"));
    }

    private synchronized void add(int moreSends, int moreOthers) {
        sends += moreSends;
        others = Math.max(0, others + moreOthers);
        cause = sends == 0 ? null : cause;
    }
}

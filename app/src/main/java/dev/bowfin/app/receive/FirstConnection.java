package dev.bowfin.app.receive;

import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.live.internal.LinkProblem;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a listener that serves one caller has done so. Callers that connect and then fall silent do not count
 * while another is connected, and no end counts while a payload is under way.
 */
public final class FirstConnection implements Consumer<Signal> {
    private final Reception reception;
    private final CompletableFuture<Signal> end = new CompletableFuture<>();
    private @Nullable Signal candidate;
    private int connected;
    private volatile boolean called;
    private volatile boolean served;

    public FirstConnection(Reception reception) {
        this.reception = reception;
    }

    @Override
    public void accept(Signal signal) {
        boolean closed = signal.kind() == SignalType.Kind.CLOSED;
        if (signal.kind() == SignalType.Kind.RECEIVED || signal.kind() == SignalType.Kind.SENT) {
            served = true;
        } else if (signal.kind() == SignalType.Kind.CONNECTED) {
            called = true;
            connected++;
        } else if (connected > 0 && (closed || signal.kind() == SignalType.Kind.FAILED)) {
            connected--;
            if (candidate == null && (closed || connected == 0 || (reception.hadAny() && !reception.busy()))) {
                candidate = signal;
            }
        }
        if (candidate != null && (!reception.busy() || (connected == 0 && closed))) {
            end.complete(candidate);
        }
    }

    public CompletableFuture<?> ended() {
        return end.copy();
    }

    /**
     * Once the endpoint has stopped: says so if the connection failed, or left the user's file as it was. A failure
     * after a whole file, such as a lost goodbye, has cost nothing.
     */
    public Optional<LinkProblem> problem() {
        if (!called || reception.hadFile()) {
            return Optional.empty();
        } else if (end.isDone() && end.join().kind() == SignalType.Kind.FAILED) {
            return Optional.of(new LinkProblem(
                    "The connection failed: " + end.join().values().get("reason"), "Check the link and the peer"));
        } else if (reception.saves() && !reception.hadAny() && !served) {
            return Optional.of(new LinkProblem(
                    "The connection ended before any data came, so nothing was saved", "Have it sent again"));
        }
        return Optional.empty();
    }
}

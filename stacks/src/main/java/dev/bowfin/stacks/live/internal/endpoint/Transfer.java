package dev.bowfin.stacks.live.internal.endpoint;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.live.internal.LinkProblem;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;

/** Connects, sends and closes, making each request when the signal that ends the one before has come. */
public final class Transfer implements Consumer<Signal> {
    private final Stack stack;
    private final Source data;
    private final CompletableFuture<Long> done = new CompletableFuture<>();
    private volatile Function<Request, CompletableFuture<?>> submit = request -> done;
    private volatile long furthest;
    private boolean unproven;
    private volatile SignalType.Kind awaited = SignalType.Kind.CONNECTED;

    public Transfer(Stack stack, Source data) {
        this.stack = stack;
        this.data = data;
    }

    /** Completes with the data's length once it is acknowledged and the close is done, or fails with a Problem. */
    public CompletableFuture<Long> start(Function<Request, CompletableFuture<?>> submit) {
        this.submit = submit;
        ask(stack.service(Service.CONNECT).request());
        return done;
    }

    /** Makes it fail, unless it is done. The signal that ends an abort is no proof of a close. */
    public void interrupt() {
        done.completeExceptionally(new LinkProblem("The transfer was interrupted", "Send the file again"));
    }

    /** How much of the data the engine has taken, from 0 to 1. */
    public double progress() {
        return (double) furthest / Math.max(1, data.length());
    }

    @Override
    public void accept(Signal signal) {
        if (done.isDone()) {
            return;
        }
        if (signal.kind() == awaited) {
            unproven |= Objects.equals(signal.values().get("acknowledged"), false);
            advance();
        } else if (signal.kind() == SignalType.Kind.FAILED || signal.kind() == SignalType.Kind.CLOSED) {
            String what = awaited == SignalType.Kind.CONNECTED
                    ? "Cannot connect"
                    : awaited == SignalType.Kind.SENT || unproven
                            ? "The transfer failed"
                            : "Every byte was acknowledged, but the close failed";
            Object reason = signal.values().getOrDefault("reason", "the peer closed the connection");
            done.completeExceptionally(new LinkProblem(
                    what + ": " + Text.printable(reason.toString()), "Check the link, and that the peer is listening"));
        }
    }

    private void advance() {
        switch (awaited) {
            case CONNECTED -> {
                awaited = SignalType.Kind.SENT;
                ask(stack.service(Service.SEND).request().with(Service.DATA, new Metered()));
            }
            case SENT -> {
                awaited = SignalType.Kind.CLOSED;
                ask(stack.service(Service.CLOSE).request());
            }
            default -> {
                if (unproven) {
                    done.completeExceptionally(new LinkProblem(
                            "Every byte was sent, but in this mode the peer acknowledges none, so some may be lost",
                            "Check what the peer received, or send with error control"));
                } else {
                    done.complete(data.length());
                }
            }
        }
    }

    private final class Metered implements Source {
        @Override
        public long length() {
            return data.length();
        }

        @Override
        public void read(long position, Bytes into) {
            data.read(position, into);
            furthest = Math.max(furthest, position + into.length());
        }
    }

    private void ask(Request request) {
        var unused = submit.apply(request).whenComplete((result, refusal) -> {
            if (refusal != null) {
                done.completeExceptionally(refusal);
            }
        });
    }
}

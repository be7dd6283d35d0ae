package dev.bowfin.stacks.engine.internal;

import dev.bowfin.stacks.engine.Signal;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Consumer;

/** Holds an engine's signals until it has returned, because a listener may call it again. */
public final class SignalQueue {
    private final Queue<Signal> pending = new ArrayDeque<>();
    private Consumer<Signal> listener;
    private boolean telling;

    public SignalQueue(Consumer<Signal> listener) {
        this.listener = listener;
    }

    public void listener(Consumer<Signal> listener) {
        this.listener = listener;
    }

    public void add(Signal signal) {
        pending.add(signal);
    }

    public void clear() {
        pending.clear();
    }

    /** Passes on all that wait. Within a listener it does nothing, so that signals keep their order. */
    public void tell() {
        if (telling || pending.isEmpty()) {
            return;
        }
        telling = true;
        try {
            while (!pending.isEmpty()) {
                listener.accept(pending.remove());
            }
        } finally {
            telling = false;
        }
    }
}

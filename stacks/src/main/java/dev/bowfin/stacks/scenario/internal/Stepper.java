package dev.bowfin.stacks.scenario.internal;

import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.stacks.scenario.Place;
import dev.bowfin.stacks.scenario.internal.steps.Monitor;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;

/** Holds a run before each line until another thread lets it go on. Interrupting the run's thread ends it. */
public final class Stepper implements Monitor {
    private final Semaphore steps = new Semaphore(0);
    private final Consumer<List<Place>> held;
    private final Consumer<Frame> recorded;
    private volatile boolean free;

    /** Both listeners are called on the run's thread: the first with the line that is about to run. */
    public Stepper(Consumer<List<Place>> held, Consumer<Frame> recorded) {
        this.held = held;
        this.recorded = recorded;
    }

    /** Runs one more line. */
    public void step() {
        steps.release();
    }

    /** Runs to the end. */
    public void resume() {
        free = true;
        steps.release();
    }

    @Override
    public void line(List<Place> places) {
        if (free) {
            return;
        }
        held.accept(places);
        try {
            steps.acquire();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("The run was stopped");
        }
    }

    @Override
    public void frame(Frame frame) {
        recorded.accept(frame);
    }
}

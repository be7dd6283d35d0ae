package dev.bowfin.app.ui.scenario;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.FrameReader;
import dev.bowfin.dissectors.trace.Trace;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The frames of a run, which can be read while it goes on. */
final class RunTrace implements Trace {
    private final String name;
    private final List<Frame> frames = new ArrayList<>();
    private boolean complete;

    RunTrace(String name) {
        this.name = name;
    }

    synchronized void add(Frame frame) {
        if (!complete) {
            frames.add(frame.copy().number(frames.size() + 1));
            notifyAll();
        }
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public synchronized int count() {
        return frames.size();
    }

    @Override
    public synchronized boolean await(int number) {
        try {
            while (number > frames.size() && !complete) {
                wait();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return number <= frames.size();
    }

    @Override
    public synchronized boolean complete() {
        return complete;
    }

    @Override
    public double progress() {
        return complete() ? 1 : -1;
    }

    @Override
    public Optional<Problem> damage() {
        return Optional.empty();
    }

    @Override
    public FrameReader reader() {
        return this::frame;
    }

    /** Takes no more frames. Those that it has can still be read. */
    @Override
    public synchronized void close() {
        complete = true;
        notifyAll();
    }

    private synchronized Frame frame(int number) {
        return frames.get(number - 1);
    }
}

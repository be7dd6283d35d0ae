package dev.bowfin.stacks.scenario.internal.steps;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.stacks.scenario.internal.stage.Stage;
import java.util.ArrayList;
import java.util.List;

/** The frames of a run, with its notes as their comments. */
final class Recording {
    private static final int MAX_FRAMES = 1_000_000;
    private static final long MAX_BYTES = 256L << 20;

    private final String name;
    private final Stage stage;
    private final Monitor monitor;
    private final List<Frame> frames = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();
    private long bytes;

    Recording(String name, Stage stage, Monitor monitor) {
        this.name = name;
        this.stage = stage;
        this.monitor = monitor;
    }

    void note(String text) {
        notes.add(text);
    }

    void collect() {
        for (Frame frame : stage.drain()) {
            if (!notes.isEmpty()) {
                frame.comments(List.copyOf(notes));
                notes.clear();
            }
            frames.add(frame.number(frames.size() + 1));
            bytes += frame.bytes().length();
            monitor.frame(frame);
        }
        if (frames.size() > MAX_FRAMES || bytes > MAX_BYTES) {
            throw new Problem(
                    "The case has recorded over " + Text.count(MAX_FRAMES, "frame") + " or 256 MiB",
                    "Send less, or wait less long");
        }
    }

    int count() {
        collect();
        return frames.size();
    }

    Trace trace() {
        collect();
        return Trace.of(name, frames);
    }
}

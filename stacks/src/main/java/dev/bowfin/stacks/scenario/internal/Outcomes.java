package dev.bowfin.stacks.scenario.internal;

import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.FrameReader;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.dissectors.trace.TraceWriter;
import dev.bowfin.stacks.scenario.Outcome;
import java.nio.file.Path;
import java.util.List;

/** Saves what cases have recorded. */
public final class Outcomes {
    private static final long PAUSE = 1_000_000_000L;

    private Outcomes() {}

    /** Writes one trace. Every simulation starts at the same time, so later cases are moved behind earlier ones. */
    public static void write(List<Outcome> outcomes, Path file) {
        try (TraceWriter writer = TraceWriter.create(file)) {
            long last = Long.MIN_VALUE;
            for (Outcome outcome : outcomes) {
                Trace trace = outcome.trace();
                FrameReader reader = trace.reader();
                long first = trace.count() == 0 ? last : reader.read(1).time();
                long shift = first <= last ? last + PAUSE - first : 0;
                for (int number = 1; number <= trace.count(); number++) {
                    Frame frame = reader.read(number);
                    last = frame.time() + shift;
                    writer.write(Frame.of(frame.linkType(), last, frame.bytes())
                            .interfaceId(frame.interfaceId())
                            .pseudoHeaderLength(frame.pseudoHeaderLength())
                            .direction(frame.direction())
                            .comments(frame.comments()));
                }
            }
            writer.commit();
        }
    }
}

package dev.bowfin.stacks.testing;

import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.FrameReader;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.dissectors.trace.Traces;
import dev.bowfin.stacks.analysis.Analysis;
import dev.bowfin.stacks.analysis.Finding;
import dev.bowfin.stacks.observe.Severity;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Analyses small traces in memory, so that a test has nothing to close. */
public final class Analyses {
    private Analyses() {}

    public static Analysis of(Trace trace) {
        return sound(Analysis.of(trace).run());
    }

    public static Analysis of(Path file) {
        return of(frames(file), DecodeAs.standard());
    }

    public static Analysis of(Path file, DecodeAs decodeAs) {
        return of(frames(file), decodeAs);
    }

    public static Analysis of(List<Frame> frames, DecodeAs decodeAs) {
        return sound(
                Analysis.of(Dissection.of(Trace.of("test", frames), decodeAs)).run());
    }

    /** Throws any fault of an observer's, which the analysis itself confines to a finding. */
    public static Analysis sound(Analysis analysis) {
        if (analysis.fault().isPresent()) {
            throw analysis.fault().get();
        }
        return analysis;
    }

    public static List<Frame> frames(Path file) {
        try (Trace trace = Traces.open(file)) {
            return frames(trace);
        }
    }

    public static List<Frame> frames(Trace trace) {
        List<Frame> frames = new ArrayList<>();
        FrameReader reader = trace.reader();
        for (int number = 1; trace.await(number); number++) {
            frames.add(reader.read(number).copy());
        }
        return frames;
    }

    public static List<Finding> errors(Analysis analysis) {
        return analysis.findings(Severity.ERROR);
    }

    /** The code of each finding, in order. */
    public static List<String> codes(Analysis analysis) {
        return analysis.findings().stream().map(Finding::code).toList();
    }
}

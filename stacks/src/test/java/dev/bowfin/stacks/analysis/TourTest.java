package dev.bowfin.stacks.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.trace.CaptureInterface;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.TraceWriter;
import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.sim.Tap;
import dev.bowfin.stacks.testing.Analyses;
import dev.bowfin.stacks.testing.Generated;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The first sample that a user opens is four others, one after another, each on an interface of its own. */
class TourTest {
    private static final List<String> STOPS =
            List.of("st/retransmitted-block", "xtp/selective-retransmission", "lastport/mount", "sscop/link-drop");
    private static final Path SAMPLES = Generated.ROOT.resolve("samples");
    private static final long SECOND = 1_000_000_000L;

    @Test
    void theTourIsItsSamplesInARowAndShowsEveryProtocol() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (TraceWriter out = TraceWriter.to(bytes, "tour", TraceWriter.Format.PCAPNG)) {
            out.comment("Made by Bowfin's own engines from the samples " + String.join(", ", STOPS));
            long start = Tap.EPOCH;
            for (int stop = 0; stop < STOPS.size(); stop++) {
                List<Frame> frames = Analyses.frames(SAMPLES.resolve(STOPS.get(stop) + ".pcapng"));
                out.declare(
                        stop, CaptureInterface.of(STOPS.get(stop), frames.get(0).linkType()));
                long shift = start - frames.get(0).time();
                for (Frame frame : frames) {
                    out.write(frame.time(frame.time() + shift).interfaceId(stop));
                    start = (frame.time() / SECOND + 1) * SECOND;
                }
            }
        }
        Generated.check(SAMPLES.resolve("tour.pcapng"), bytes.toByteArray());

        Analysis analysis = Analyses.of(SAMPLES.resolve("tour.pcapng"));
        assertThat(analysis.conversations()).map(Conversation::stack).hasSameElementsAs(Stacks.all());
        assertThat(Analyses.errors(analysis)).isEmpty();
    }
}

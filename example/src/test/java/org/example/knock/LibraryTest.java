package org.example.knock;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.bowfin.dissectors.filter.Filter;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.dissectors.trace.Traces;
import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.analysis.Analysis;
import dev.bowfin.stacks.analysis.Content;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.sim.Simulation;
import dev.bowfin.stacks.sim.Tap;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a program does with the library. */
class LibraryTest {
    @Test
    void readsAndFiltersATrace() {
        Predicate<Packet> data =
                Filter.compile("sscop.type == SD", Catalog.standard()).matcher();
        int count = 0;
        try (Trace trace = Traces.open(Path.of("../samples/recordings/sscop/recovery.sunatm.pcap"))) {
            Packet packet = Dissection.of(trace).packet();
            for (int number = 1; trace.await(number); number++) {
                count += data.test(packet.read(number)) ? 1 : 0;
            }
        }
        assertEquals(19, count);
    }

    @ParameterizedTest
    @ValueSource(strings = {"sscop", "knock"})
    void drivesAnEngineAndAnalysesWhatItSent(String protocol) {
        Simulation sim = Simulation.pair(Stacks.named(protocol), "delay=5ms,loss=10%,seed=7", "", "");
        Tap tap = sim.tap();
        for (String request : List.of("connect", "send pattern:50000", "close")) {
            sim.host("A").request(request);
            sim.runFor(Duration.ofSeconds(10));
        }
        assertTrue(sim.host("B")
                .receivedWhole()
                .get(0)
                .sameAs(Source.pattern(50_000).read(0, 50_000)));

        try (Analysis analysis = Analysis.of(tap.trace()).run()) {
            Content stream = analysis.conversations().get(0).payloads().get(0).content();
            assertTrue(
                    stream.read(0, 60_000).sameAs(sim.host("B").receivedWhole().get(0)));
        }
    }

    @Test
    void needsNoJavaFx() {
        assertThrows(ClassNotFoundException.class, () -> Class.forName("javafx.beans.Observable"));
    }
}

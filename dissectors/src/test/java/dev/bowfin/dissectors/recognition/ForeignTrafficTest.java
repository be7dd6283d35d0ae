package dev.bowfin.dissectors.recognition;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.testing.InUdp;
import dev.bowfin.dissectors.testing.OnPublicTraces;
import dev.bowfin.dissectors.testing.Outside;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.dissectors.trace.Traces;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Nothing else may be taken for one of ours. -Dbowfin.flows=250000 makes a million flows of the four kinds. */
class ForeignTrafficTest {
    private static final int FLOWS = Integer.getInteger("bowfin.flows", 4000);
    private static final int FLOWS_A_TRACE = 2000;

    @ParameterizedTest
    @EnumSource
    void noFlowOfThisKindIsRecognised(ForeignFlows kind) {
        Random random = new Random(kind.name().hashCode() + Long.getLong("bowfin.seed", 0));
        List<String> mistakes = new ArrayList<>();
        for (int done = 0; done < FLOWS; done += FLOWS_A_TRACE) {
            List<Frame> frames = new ArrayList<>();
            for (int flow = 0; flow < FLOWS_A_TRACE; flow++) {
                for (ForeignFlows.Message message : kind.flow(random)) {
                    frames.add(InUdp.frame(flow, message.reply(), message.bytes(), 0));
                }
            }
            mistakes.addAll(recognised(Trace.of("foreign", frames)));
        }
        assertThat(mistakes).isEmpty();
    }

    @Test
    void aRepeatedDnsAnswerThatMayNotBeCachedIsNotABgn() {
        Bytes answer = Bytes.hex(
                "abef 8180 0001 0001 0000 0000 03777777 026578 00 0001 0001 c00c 0001 0001 00000000 0004 410957e6");
        assertThat(recognised(Trace.of("dns", Collections.nCopies(6, InUdp.frame(1, true, answer, 0)))))
                .isEmpty();
    }

    @Test
    void aCounterAtTheEndOfEachMessageIsNotARunOfSds() {
        List<Frame> frames = new ArrayList<>();
        for (int i = 0; i < 100; i++) {
            frames.add(InUdp.frame(1, false, Bytes.hex("68656c6c 00000000").put(4, 4, 0x0812_3456L + i), 0));
        }
        assertThat(recognised(Trace.of("counter", frames))).isEmpty();
    }

    @Test
    void sscopInAnUnknownTunnelIsNotTakenForTheTunnelsOwn() {
        List<Frame> frames = new ArrayList<>();
        for (int i = 0; i < 20; i++) {
            Bytes inner = InUdp.frame(2, false, Bytes.hex("61626364 08000000").put(7, 1, i), 0)
                    .bytes();
            frames.add(InUdp.frame(1, false, Bytes.zeros(8 + inner.length()).put(8, inner), 0));
        }
        assertThat(recognised(Trace.of("tunnel", frames))).isEmpty();
    }

    @Test
    @OnPublicTraces
    void nothingInThePublicTracesIsRecognised() throws IOException {
        try (Stream<Path> all = Files.walk(Outside.shared("traces"))) {
            List<Path> files = all.filter(file -> file.toString().matches(".*\\.(pcap(ng)?|erf|snoop|ntar)(\\.gz)?")
                            || file.toString().matches(".*/formats/.*\\.cap(\\.gz)?"))
                    .toList();
            assertThat(files).hasSizeGreaterThan(60);
            for (Path file : files) {
                try (Trace trace = Traces.open(file)) {
                    assertThat(recognised(trace)).as(file.toString()).isEmpty();
                }
            }
        }
    }

    private static List<String> recognised(Trace trace) {
        List<String> found = new ArrayList<>();
        Packet packet = Dissection.of(trace).packet();
        for (int number = 1; trace.await(number); number++) {
            packet.read(number);
            for (int depth = 0; depth < packet.depth(); depth++) {
                Layer layer = packet.layer(depth);
                if (layer.recognised()) {
                    found.add(number + " " + layer.protocol().name() + " " + layer.bytes());
                }
            }
        }
        return found;
    }
}

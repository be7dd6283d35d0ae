package dev.bowfin.dissectors.recognition;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.FieldNode;
import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.testing.InUdp;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.dissectors.trace.Traces;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How flows are decided. The PDUs are written out from Q.2110 Figures 3 to 16; "<" marks a reply. */
class RecognitionTest {
    private static final String BGN = "000000010100001e";
    private static final String BGAK = "<000000000200001e";
    private static final String DAMAGED = "ffffff";
    private static final int HORIZON = 100_000;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            SSCOP    | 000000010100001e <000000000200001e
            SSCOP    | 000000010100001e <0000000007000000
            SSCOP    | 000000010100001e 000000010100001e 000000010100001e
            SSCOP    | 000000070a000031 <000000070000004f0b000031
            SSCOP    | 000000070a000031 000000080a000031 000000090a000031
            SSCOP    | 6162636408fffffe 6162636408ffffff 6162636408000000 000000010a000001
            SSCOP    | ffffff 000000010100001e 00 <000000000200001e 000000010a000000
            UDP      | 000000010100001e
            UDP      | 0000000101000000 0000000101000000 0000000101000000 0000000101000000
            UDP      | 6162636408000000 6162636408000000 6162636408000000 6162636408000000 6162636408000000
            SSCF-NNI | 00000004000000010100001e <00000004000000000200001e
            """)
    void everyFrameOfAShortFlowIsReadAlike(String label, String messages) {
        assertThat(labels(Dissection.of(Trace.of("flow", flow(1, messages.split(" "))))))
                .containsOnly(label);
    }

    @Test
    void aUsersSmallNumbersAreNotStatuses() {
        List<String> messages = new ArrayList<>(List.of(BGN, BGAK));
        IntStream.range(0, 40).forEach(i -> messages.add("%08x08%06x".formatted(i % 11, i)));
        assertThat(labels(Dissection.of(Trace.of("numbers", flow(1, messages.toArray(new String[0]))))))
                .containsOnly("SSCOP");
    }

    @Test
    void eachCircuitIsDecidedAloneEvenIfItsDataLooksLikeLlc() {
        List<Frame> frames = Stream.of(
                        "80030028 aaaa0300 00000800 08000000",
                        "80030028" + BGN,
                        "00030028 000000000200001e",
                        "80040028" + BGN)
                .map(hex -> Frame.of(LinkType.SUNATM, 0, Bytes.hex(hex)))
                .toList();
        assertThat(labels(Dissection.of(Trace.of("circuits", frames))))
                .containsExactly("SSCOP", "SSCOP", "SSCOP", "ATM");
        assertThat(labels(Dissection.of(
                        Trace.of("circuits", frames), DecodeAs.standard().with("atm.vci==40,data"))))
                .containsOnly("ATM");
    }

    @ParameterizedTest
    @CsvSource({"5000, data, UDP", "40000, data, UDP", "40000, xtp, XTP", "5000, sscop, SSCOP"})
    void aRuleForEitherPortOverrulesIt(int port, String protocol, String label) {
        Trace trace = Trace.of("flow", flow(1, BGN, BGAK));
        Dissection ruled = Dissection.of(trace, DecodeAs.standard().with("udp.port==" + port + "," + protocol));
        assertThat(labels(ruled)).containsOnly(label);
        assertThat(tree(ruled)).noneMatch(line -> line.contains("Recognised"));
        assertThat(tree(Dissection.of(trace))).anyMatch(line -> line.contains("Recognised by content: SSCOP"));
    }

    @Test
    void theOrderOfReadingAndTheThreadsMakeNoDifferenceEvenAtTheHorizon() {
        List<Frame> frames = new ArrayList<>(flow(1, DAMAGED, DAMAGED));
        frames.addAll(Collections.nCopies(HORIZON - 2, flow(2, DAMAGED).get(0)));
        frames.addAll(flow(1, BGN, BGAK));
        Trace trace = Trace.of("far", frames);
        List<Integer> numbers = new ArrayList<>(List.of(1, 2, 3, HORIZON, HORIZON + 1, HORIZON + 2));
        Random random = new Random(1);
        for (int round = 0; round < 4; round++) {
            Collections.shuffle(numbers, random);
            Dissection dissection = Dissection.of(trace);
            assertThat((round % 2 == 0 ? numbers.stream() : numbers.parallelStream())
                            .filter(number ->
                                    dissection.packet().read(number).label().equals("SSCOP")))
                    .containsExactlyInAnyOrder(2, HORIZON + 1, HORIZON + 2);
        }
    }

    @Test
    void moreSuspectsThanAreKeptDoNotHideALaterFlow() {
        List<Frame> frames = new ArrayList<>(flow(0, BGN));
        IntStream.rangeClosed(1, 1 << 15).forEach(flow -> frames.addAll(flow(flow, BGN)));
        frames.addAll(flow(0, BGAK));
        frames.addAll(flow(1 << 15, BGAK));
        Packet packet = Dissection.of(Trace.of("many", frames)).packet();
        assertThat(packet.read(1).label()).as("the forgotten flow").isEqualTo("UDP");
        assertThat(packet.read(frames.size() - 2).label()).isEqualTo("SSCOP");
    }

    @Test
    @Tag("real-time")
    void aLiveFrameWaitsForItsAnswerAndOneThatWasGivenUpOnStaysData() throws Exception {
        Pipe pipe = Pipe.open();
        try (OutputStream out = Channels.newOutputStream(pipe.sink())) {
            out.write(Bytes.hex("a1b2c3d4 00020004 00000000 00000000 0000ffff 00000065")
                    .toArray());
            send(out, DAMAGED);
            try (Trace live = Traces.open(Channels.newInputStream(pipe.source()), "pipe")) {
                Dissection dissection = Dissection.of(live);
                assertThat(live.await(1)).isTrue();
                assertThat(dissection.packet().read(1).label()).isEqualTo("UDP");
                send(out, BGN);
                assertThat(live.await(2)).isTrue();
                CompletableFuture<String> second = CompletableFuture.supplyAsync(
                        () -> dissection.packet().read(2).label());
                send(out, BGAK);
                assertThat(second.get()).isEqualTo("SSCOP");
                assertThat(labels(dissection)).containsExactly("UDP", "SSCOP", "SSCOP");
            }
        }
    }

    private static void send(OutputStream out, String message) throws IOException {
        Bytes frame = flow(1, message).get(0).bytes();
        Bytes record = Bytes.zeros(16 + frame.length()).put(16, frame);
        out.write(record.put(8, 4, frame.length()).put(12, 4, frame.length()).toArray());
    }

    private static List<Frame> flow(int flow, String... messages) {
        return Stream.of(messages)
                .map(hex -> InUdp.frame(flow, hex.startsWith("<"), Bytes.hex(hex.replace("<", "")), 0))
                .toList();
    }

    private static List<String> labels(Dissection dissection) {
        Packet packet = dissection.packet();
        return IntStream.rangeClosed(1, dissection.trace().count())
                .mapToObj(number -> packet.read(number).label())
                .toList();
    }

    private static List<String> tree(Dissection dissection) {
        return dissection.packet().read(1).tree().nodes().stream()
                .map(FieldNode::label)
                .toList();
    }
}

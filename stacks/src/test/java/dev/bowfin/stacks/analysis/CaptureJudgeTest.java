package dev.bowfin.stacks.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.testing.Outside;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.sim.Impairments;
import dev.bowfin.stacks.sim.Simulation;
import dev.bowfin.stacks.sim.Tap;
import dev.bowfin.stacks.testing.Analyses;
import dev.bowfin.stacks.testing.BareStack;
import dev.bowfin.stacks.testing.Harm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The faults of a capture are taken out before any observer sees them. */
class CaptureJudgeTest {
    private static final long MILLISECOND = 1_000_000;

    @ParameterizedTest
    @ValueSource(strings = {"st", "xtp", "lastport", "sscop"})
    void aDoubledCaptureReadsLikeTheSingleOne(String protocol) {
        for (int seed = 1; seed <= 3; seed++) {
            List<Frame> frames = transfer(protocol, "delay=2ms,loss=5%,duplicate=3%,seed=" + seed, 40_000);
            List<String> expected = outcome(analyse(frames));
            for (long lag : List.of(0L, 20_000L, 700_000L, 9 * MILLISECOND)) {
                for (boolean elsewhere : List.of(false, true)) {
                    Harm harm = new Harm(frames).doubled(lag, elsewhere);
                    Analysis doubled = analyse(harm.frames());
                    assertThat(outcome(doubled)).as("seed %d, %s", seed, harm).isEqualTo(expected);
                    assertThat(doubled.captureFaults()).contains(frames.size() + " frames recorded again");
                }
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"st,100us", "st,3ms", "xtp,100us", "lastport,100us", "sscop,100us", "sscop,3ms"})
    void copiesThatTheLinkOrASenderMadeAreNotFolded(String protocol, String delay) {
        for (int seed = 1; seed <= 20; seed++) {
            List<Frame> frames = transfer(protocol, "loss=15%,duplicate=5%,delay=" + delay + ",seed=" + seed, 60_000);
            assertThat(Analyses.codes(analyse(frames))).as("seed %d", seed).doesNotContain("capture.duplicated");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void piecesThatOverlapAreOneCapture(boolean mergedByTime) {
        List<Frame> frames = transfer("sscop", "delay=60ms,loss=5%,bandwidth=10Mbit", 400_000);
        int from = frames.size() / 4;
        int to = 3 * frames.size() / 4;
        List<Frame> joined = new ArrayList<>(frames.subList(0, to));
        joined.addAll(frames.subList(from, frames.size()));
        if (mergedByTime) {
            joined.sort(Comparator.comparingLong(Frame::time));
        }
        Analysis analysis = analyse(joined);
        assertThat(outcome(analysis)).isEqualTo(outcome(analyse(frames)));
        assertThat(analysis.captureFaults()).containsExactly((to - from) + " frames recorded again");
    }

    @ParameterizedTest
    @ValueSource(strings = {"st", "xtp", "lastport", "sscop"})
    void aMirrorMayDoubleOneDirectionOnlyAndQueueTheCopies(String protocol) {
        List<Frame> frames = transfer(protocol, "delay=2ms,bandwidth=100Mbit,loss=2%", 200_000);
        SplittableRandom random = new SplittableRandom(1);
        List<Frame> out = new Harm(frames).oneDirection(true).frames();
        out.forEach(frame -> frame.time(frame.time() + 20_000));
        assertThat(outcome(analyse(merged(frames, out)))).isEqualTo(outcome(analyse(frames)));
        List<Frame> queued = new Harm(frames).frames();
        queued.forEach(frame -> frame.time(frame.time() + random.nextLong(MILLISECOND)));
        assertThat(outcome(analyse(merged(frames, queued)))).isEqualTo(outcome(analyse(frames)));
    }

    @Test
    void everyRecordingReadsTheSameWhenDoubledOrItsClockStepsBack() throws IOException {
        try (Stream<Path> files = Files.walk(Outside.project("samples/recordings"))) {
            List<Path> recordings = files.filter(
                            file -> file.toString().matches(".*(sunatm|/dec-dec[^/]*|/mixed[^/]*)\\.pcap"))
                    .toList();
            assertThat(recordings).hasSizeGreaterThan(10).allSatisfy(file -> {
                List<Frame> frames = Analyses.frames(file);
                Analysis clean = analyse(frames);
                assertThat(Analyses.codes(clean)).doesNotContain("capture.duplicated", "capture.clock_step");
                for (long lag : List.of(0L, 15_000L, 700_000L)) {
                    Harm harm = new Harm(frames).doubled(lag, false);
                    assertThat(outcome(analyse(harm.frames()))).as("%s", harm).isEqualTo(outcome(clean));
                }
                Analysis stepped = analyse(new Harm(frames)
                        .step(frames.size() / 2, -3_600_000 * MILLISECOND)
                        .frames());
                assertThat(Analyses.codes(stepped)).contains("capture.clock_step");
                assertThat(outcome(stepped))
                        .filteredOn(line -> line.matches("[A-Z]+ \\w+"))
                        .isSubsetOf(outcome(clean));
            });
        }
    }

    @Test
    void oneFrameThatTwoFilesShareIsFolded() {
        List<Frame> frames = transfer("xtp", "delay=2ms", 5000);
        List<Frame> joined = new ArrayList<>(frames);
        joined.add(4, frames.get(3).copy().piece(1));
        assertThat(outcome(analyse(joined))).isEqualTo(outcome(analyse(frames)));
    }

    @Test
    void aClockStepBetweenTwoRecordsDoesNotPartThem() {
        List<Frame> frames = transfer("sscop", "delay=2ms,bandwidth=100Mbit", 200_000);
        Harm harm = new Harm(frames).doubled(700_000, false).step(frames.size(), -60_000 * MILLISECOND);
        assertThat(analyse(harm.frames()).captureFaults())
                .containsExactly(frames.size() + " frames recorded again", "1 clock step");
    }

    @Test
    void aSecondSightingLeadsToTheFirst() {
        Analysis analysis = analyse(
                new Harm(transfer("xtp", "delay=2ms", 5000)).doubled(0, true).frames());
        assertThat(analysis.frame(2).conversation()).isEmpty();
        assertThat(analysis.frame(2).links())
                .containsExactly(new FrameFacts.Link(FrameFacts.Relation.FIRST_SIGHTING, 1));
    }

    @ParameterizedTest
    @ValueSource(strings = {"st", "xtp", "lastport"})
    void vlansKeepTheSameAddressesApartUnlessOneMirrorsTheOther(String protocol) {
        List<Frame> one = transfer(protocol, "delay=2ms", "pattern:3000");
        List<Frame> other = transfer(protocol, "delay=2ms", "\"" + "x".repeat(3000) + "\"");
        List<String> both = new ArrayList<>(outcome(analyse(one)));
        both.addAll(outcome(analyse(other)));
        assertThat(outcome(analyse(merged(tagged(one, 10, 0), tagged(other, 20, 300_000)))))
                .containsExactlyInAnyOrderElementsOf(both);
        assertThat(outcome(analyse(merged(tagged(one, 10, 0), tagged(one, 20, 300_000)))))
                .isEqualTo(outcome(analyse(one)));
    }

    @Test
    void eachDirectionMayHaveItsOwnTagOrPort() {
        List<Frame> frames = transfer("xtp", "delay=2ms", 5000);
        List<Frame> out = new Harm(frames).oneDirection(true).frames();
        List<Frame> back = new Harm(frames).oneDirection(false).frames();
        assertThat(outcome(analyse(merged(out, tagged(back, 20, 0))))).isEqualTo(outcome(analyse(frames)));
        back.forEach(frame -> frame.interfaceId(1));
        assertThat(outcome(analyse(merged(out, back)))).isEqualTo(outcome(analyse(frames)));
    }

    @Test
    void timeNeverGoesBack() {
        List<Long> times = new ArrayList<>();
        // A step back of an hour, slight disorder, and one stamp that is far off.
        Analysis analysis = watch(
                step -> times.add(step.time() / MILLISECOND),
                Stream.of(3_600_000, 3_600_010, 5, 25, 22, 30, -900_000, 40)
                        .map(at -> datagram(1, 2, "at " + at, at))
                        .toList());
        assertThat(times).map(time -> time - 3_600_000).containsExactly(0L, 10L, 10L, 30L, 30L, 35L, 35L, 45L);
        assertThat(analysis.findings())
                .singleElement()
                .satisfies(finding -> assertThat(finding.frame()).isEqualTo(3))
                .extracting(Finding::message)
                .asString()
                .contains("steps back", "2 times");
    }

    @Test
    void theCauseOfASkewedAnswerComesFirst() {
        List<String> seen = new ArrayList<>();
        Analysis analysis = watch(
                step -> {
                    String text = text(step.bytes());
                    String cause = text.replace("answer", "ask");
                    if (text.equals(cause)
                            || seen.contains(cause)
                            || !step.awaits(later -> text(later.bytes()).equals(cause))) {
                        seen.add(text);
                    }
                },
                List.of(
                        datagram(2, 1, "answer 1", 0),
                        datagram(1, 2, "hello", 1),
                        datagram(3, 2, "stranger", 2),
                        datagram(1, 2, "ask 1", 3),
                        datagram(2, 1, "answer 2", 4),
                        datagram(1, 2, "ask 2", 900)));
        assertThat(seen).containsExactly("hello", "ask 1", "answer 1", "stranger", "answer 2", "ask 2");
        assertThat(analysis.findings())
                .singleElement()
                .extracting(Finding::message)
                .asString()
                .contains("1 frame", "3 ms");
    }

    @Test
    void theFilesOwnDropCountsAreReported() {
        Analysis analysis = watch(
                step -> {},
                List.of(
                        datagram(1, 2, "a", 0),
                        datagram(1, 2, "b", 1).dropCount(7),
                        datagram(1, 2, "c", 2).dropCount(2)));
        assertThat(Analyses.codes(analysis)).containsExactly("capture.missed");
        assertThat(analysis.captureFaults()).containsExactly("at least 9 frames missed");
    }

    @Test
    void aMirrorThatMissesFramesIsStillAMirror() {
        List<Frame> frames = transfer("xtp", "delay=2ms", 100_000);
        for (int seed = 1; seed <= 10; seed++) {
            Harm harm = new Harm(frames).doubled(300_000, true).miss(0.1, new SplittableRandom(seed));
            assertThat(analyse(harm.frames()).conversations())
                    .as("seed %d", seed)
                    .singleElement()
                    .extracting(Conversation::retransmissions)
                    .isEqualTo(0);
        }
    }

    static Frame datagram(int from, int to, String text, long milliseconds) {
        Carrier lan = Carrier.ETHERNET;
        Bytes bytes = Bytes.zeros(14 + text.length())
                .put(0, 6, lan.address(to).low())
                .put(6, 6, lan.address(from).low())
                .put(12, 2, 0x88B5)
                .put(14, Bytes.utf8(text));
        return Frame.of(LinkType.ETHERNET, milliseconds * MILLISECOND, bytes);
    }

    static String text(Bytes bytes) {
        return bytes.latin1(0, bytes.length());
    }

    private static Analysis watch(Consumer<Step> observer, List<Frame> frames) {
        return Analyses.sound(Analysis.of(
                        Dissection.of(Trace.of("test", frames)),
                        Analysis.Depth.EVERYTHING,
                        Arguments.NONE,
                        List.of(new BareStack(recorder -> observer::accept)))
                .run());
    }

    private static Analysis analyse(List<Frame> frames) {
        return Analyses.of(frames, DecodeAs.standard());
    }

    /** All that a user is told, but for frame numbers and the capture's own findings. */
    private static List<String> outcome(Analysis analysis) {
        List<String> lines = new ArrayList<>();
        for (Conversation each : analysis.conversations()) {
            lines.add(each.state() + ", " + each.frameCount() + " frames, " + each.retransmissions() + " resent");
            each.payloads()
                    .forEach(payload -> lines.add(
                            payload.content().status() + " " + payload.content().sha256()));
        }
        Analyses.codes(analysis).stream()
                .filter(code -> !code.startsWith("capture."))
                .sorted()
                .forEach(lines::add);
        return lines;
    }

    private static List<Frame> transfer(String protocol, String link, int bytes) {
        return transfer(protocol, link, "pattern:" + bytes);
    }

    private static List<Frame> transfer(String protocol, String link, String data) {
        Stack stack = Stacks.named(protocol);
        Simulation simulation = new Simulation(stack);
        simulation.addLink(
                stack.carriers().contains(Carrier.ETHERNET)
                        ? Carrier.ETHERNET
                        : stack.carriers().get(0),
                Impairments.parse(link));
        simulation.addHost("A", Role.INITIATOR);
        simulation.addHost("B", Role.RESPONDER);
        Tap tap = simulation.tapInMiddle();
        simulation.host("A").onSignal(signal -> {
            switch (signal.kind()) {
                case CONNECTED -> simulation.host("A").request("send " + data);
                case SENT -> simulation.host("A").request("close");
                default -> {}
            }
        });
        simulation.host("A").request("connect");
        simulation.runFor(Duration.ofSeconds(60));
        return tap.drain();
    }

    private static List<Frame> tagged(List<Frame> frames, int vlan, long later) {
        return frames.stream()
                .map(frame -> {
                    Bytes plain = frame.bytes();
                    Bytes bytes = Bytes.zeros(plain.length() + 4)
                            .put(0, plain.slice(0, 12))
                            .put(12, 4, 0x8100_0000L | vlan)
                            .put(16, plain.slice(12, plain.length() - 12));
                    return Frame.of(frame.linkType(), frame.time() + later, bytes);
                })
                .toList();
    }

    private static List<Frame> merged(List<Frame> one, List<Frame> other) {
        return Stream.concat(one.stream(), other.stream())
                .sorted(Comparator.comparingLong(Frame::time))
                .toList();
    }
}

package dev.bowfin.stacks.sscop.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.stacks.analysis.Analysis;
import dev.bowfin.stacks.analysis.Content;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType.Kind;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.sim.Host;
import dev.bowfin.stacks.sim.Simulation;
import dev.bowfin.stacks.sim.Tap;
import dev.bowfin.stacks.sscop.internal.engine.Rig;
import dev.bowfin.stacks.sscop.internal.engine.SscopEngine;
import dev.bowfin.stacks.testing.Analyses;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Two engines on a bad link, with the observer watching from each place. */
class SscopLossyRunsTest {
    private static final Duration LIMIT = Duration.ofHours(1);
    /** Patient enough that no run is lost to bad luck. */
    private static final String PATIENT = " max-cc=40 timer-no-response=5min";

    @Test
    void aThousandRunsDeliverEachSduOnceAndInOrder() {
        for (int seed = 1; seed <= 1000; seed++) {
            Random random = new Random(seed);
            Simulation sim = Simulation.pair(
                    Rig.STACK,
                    "loss=" + random.nextInt(1, 31) + "%,delay=" + random.nextInt(1, 400) + "ms,seed=" + seed,
                    parameters(random),
                    parameters(random));
            Tap tap = tap(sim, seed);
            Host a = sim.host("A");
            Host b = sim.host("B");
            int length = random.nextInt(1, 400);
            a.request("connect");
            sim.runUntil(() -> a.hasSignalled(Kind.CONNECTED), LIMIT);
            a.request("send pattern:" + length + " size=7");
            b.request("send pattern:" + length / 2 + " size=5");
            Set<Host> done = new HashSet<>();
            sim.runUntil(() -> allSent(done, a, b), LIMIT);
            a.request("close");
            sim.runFor(Duration.ofMinutes(1));

            Analysis analysis = Analyses.of(tap.trace());
            assertThat(analysis.findings(Severity.WARNING))
                    .as("seed %d", seed)
                    .allMatch(finding -> finding.code().matches("sscop.(credit_stall|small_window|unanswered_poll)"));
            assertThat(analysis.conversations()).as("seed %d", seed).hasSize(1);
            assertDelivered(b, End.INITIATOR, analysis, length, 7);
            assertDelivered(a, End.RESPONDER, analysis, length / 2, 5);
        }
    }

    @Test
    void resynchronizationUnderLossKeepsTheStreamWhole() {
        for (int seed = 1; seed <= 150; seed++) {
            Simulation sim = Simulation.pair(Rig.STACK, "loss=25%,delay=20ms,seed=" + seed, PATIENT, PATIENT);
            Tap tap = tap(sim, seed);
            Host a = sim.host("A");
            Host b = sim.host("B");
            a.request("connect");
            sim.runFor(Duration.ofMinutes(1));
            for (int round = 0; round < 3; round++) {
                b.request("send "
                        + ("abcdefgh" + round + seed).toUpperCase(Locale.ROOT).repeat(round + 1) + " size="
                        + (2 + round));
                sim.runFor(Duration.ofMinutes(1));
                (round == 1 ? b : a).request("resync");
                sim.runFor(Duration.ofMinutes(1));
            }
            Analysis analysis = Analyses.of(tap.trace());
            assertThat(Analyses.errors(analysis)).as("seed %d", seed).isEmpty();
            Content content = analysis.conversations().get(0).payloads().get(0).content();
            assertThat(content.read(0, 999))
                    .as("seed %d", seed)
                    .hasToString(a.received().get(0).toString());
        }
    }

    @Test
    void duplicationReorderingAndAnIncompleteCaptureAreNobodysFault() {
        int recoveries = 0;
        for (int seed = 1; seed <= Integer.getInteger("bowfin.runs", 300); seed++) {
            Random random = new Random(seed);
            boolean disorder = seed % 3 != 0;
            String link = "loss=" + random.nextInt(15) + "%,delay=" + random.nextInt(1, 200) + "ms,seed=" + seed
                    + (disorder ? ",duplicate=" + random.nextInt(8) + "%,reorder=" + random.nextInt(8) + "%" : "");
            Simulation sim = Simulation.pair(Rig.STACK, link, parameters(random), parameters(random));
            Tap tap = tap(sim, seed / 3);
            for (int step = 0; step < 25; step++) {
                String send = "send pattern:" + random.nextInt(90) + " size=" + random.nextInt(3, 9);
                String rare = List.of("resync", "close", "connect", "connect").get(random.nextInt(4));
                try {
                    sim.host(random.nextBoolean() ? "A" : "B")
                            .request(step == 0 ? "connect" : random.nextInt(4) == 0 ? rare : send);
                } catch (Problem expected) {
                    // The state does not permit it.
                }
                sim.runFor(Duration.ofMillis(random.nextInt(1200)));
            }
            List<Frame> frames = new ArrayList<>(Analyses.frames(tap.trace()));
            int missed = disorder || frames.isEmpty() ? -1 : random.nextInt(frames.size());
            if (missed >= 0) {
                frames.remove(missed);
            }
            Analysis analysis = Analyses.of(frames, DecodeAs.standard());

            assertThat(Analyses.errors(analysis))
                    .as("seed %d without frame %d", seed, missed + 1)
                    .isEmpty();
            recoveries += Collections.frequency(Analyses.codes(analysis), "sscop.recovery");
        }
        assertThat(recoveries).isGreaterThan(100);
    }

    @Test
    void onALinkThatDuplicatesOrReordersAFileArrivesExactlyOrBothEndsKnow() {
        int failures = 0;
        for (int seed = 1; seed <= 200; seed++) {
            Simulation sim = Simulation.pair(
                    Rig.STACK, "loss=3%,duplicate=2%,reorder=2%,delay=5ms,seed=" + seed, PATIENT, PATIENT);
            Host a = sim.host("A");
            a.request("connect");
            sim.runUntil(() -> a.hasSignalled(Kind.CONNECTED), LIMIT);
            a.request("send pattern:200 size=10");
            a.request("close");
            sim.runFor(Duration.ofMinutes(1));
            List<Bytes> whole = sim.host("B").receivedWhole();
            assertThat(whole)
                    .as("seed %d", seed)
                    .allMatch(file -> file.toString().equals(pattern(200)));
            assertThat(a.hasSignalled(Kind.SENT) || a.hasSignalled(Kind.FAILED)).isTrue();
            if (a.hasSignalled(Kind.FAILED)) {
                failures++;
            } else {
                assertThat(whole).as("seed %d", seed).hasSize(1);
            }
        }
        assertThat(failures).isBetween(20, 180);
    }

    @Test
    void numbersWrapAtTwoToThe24() {
        Simulation sim = Simulation.pair(Rig.STACK, "loss=10%,delay=5ms", "max-pd=3" + PATIENT, PATIENT);
        sim.hosts().forEach(host -> host.engine(setup -> new SscopEngine(setup, Sequence.MODULUS - 40)));
        Tap tap = sim.tap();
        Host a = sim.host("A");
        a.request("connect");
        sim.runUntil(() -> a.hasSignalled(Kind.CONNECTED), LIMIT);
        a.request("send pattern:3000 size=10");
        a.request("close");
        sim.runFor(LIMIT);
        assertThat(sim.host("B").receivedWhole()).singleElement().hasToString(pattern(3000));
        assertThat(tap.transcript()).contains("SD N(S)=16777215 ", "SD N(S)=0 ", "N(PS)=16777215", "N(PS)=0");

        // With no BGN, the observer takes the numbers as it finds them.
        List<Frame> frames = new ArrayList<>(Analyses.frames(tap.trace()));
        frames.removeIf(
                frame -> Dissection.of(frame, DecodeAs.standard()).summary().startsWith("BG"));
        Analysis analysis = Analyses.of(frames, DecodeAs.standard());
        assertThat(Analyses.errors(analysis)).isEmpty();
        assertThat(analysis.conversations().get(0).payloads().get(0).content().read(0, 9999))
                .hasToString(pattern(3000));
    }

    private static boolean allSent(Set<Host> done, Host... hosts) {
        for (Host host : hosts) {
            List<Signal> signals = host.signals();
            for (int i = Math.max(0, signals.size() - 4); i < signals.size(); i++) {
                if (signals.get(i).kind() == Kind.SENT) {
                    done.add(host);
                }
            }
        }
        return done.size() == hosts.length;
    }

    private static void assertDelivered(Host receiver, End from, Analysis analysis, int length, int sduSize) {
        assertThat(receiver.signals().stream().filter(signal -> signal.kind() == Kind.RECEIVED))
                .map(signal -> signal.values().get("sn"))
                .isEqualTo(IntStream.range(0, Math.max(1, (length + sduSize - 1) / sduSize))
                        .boxed()
                        .toList());
        assertThat(receiver.receivedWhole()).singleElement().hasToString(pattern(length));
        Content content = analysis.conversations().get(0).payloads().stream()
                .filter(payload -> payload.from() == from)
                .findFirst()
                .orElseThrow()
                .content();
        assertThat(content.complete()).isTrue();
        assertThat(content.read(0, length + 1)).hasToString(pattern(length));
    }

    private static String pattern(int length) {
        return Source.pattern(length).read(0, length).toString();
    }

    private static String parameters(Random random) {
        return "window=" + random.nextInt(1, 40) + " max-pd=" + random.nextInt(1, 30) + " max-stat="
                + (3 + 2 * random.nextInt(3)) + " buffer-release=" + random.nextBoolean()
                + " poll-after-retransmission=" + random.nextBoolean() + PATIENT;
    }

    private static Tap tap(Simulation sim, int choice) {
        return switch (choice % 4) {
            case 0 -> sim.tap();
            case 1 -> sim.tapInMiddle();
            default -> sim.tapAt(sim.hosts().get(choice % 2));
        };
    }
}

package dev.bowfin.stacks.lastport.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.analysis.Analysis;
import dev.bowfin.stacks.analysis.Content;
import dev.bowfin.stacks.analysis.Conversation;
import dev.bowfin.stacks.analysis.Part;
import dev.bowfin.stacks.analysis.Payload;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.lastport.LastportService;
import dev.bowfin.stacks.lastport.internal.engine.LastportEngine;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.sim.Fault;
import dev.bowfin.stacks.sim.Host;
import dev.bowfin.stacks.sim.Impairments;
import dev.bowfin.stacks.sim.Simulation;
import dev.bowfin.stacks.sim.Tap;
import dev.bowfin.stacks.testing.Analyses;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Both ends and the observer on links that lose, copy, reorder and delay. */
public class LastportLossyRunsTest {
    private static final int TRANSACTIONS = 8;

    /** Puts the count of its runs in front of each echo, so that the response to an earlier try would show. */
    private static final class Counter implements LastportService {
        final int[] runs = new int[TRANSACTIONS];
        final boolean[] completed = new boolean[TRANSACTIONS];

        @Override
        public String name() {
            return "COUNT";
        }

        @Override
        public Session connect(Call call, Inbox inbox) {
            return request -> {
                assertThat(completed[request.u8(0)])
                        .as("run after its completion (2.2.5)")
                        .isFalse();
                runs[request.u8(0)]++;
                return response(request);
            };
        }

        Bytes response(Bytes request) {
            return Bytes.zeros(1 + request.length())
                    .put(0, 1, runs[request.u8(0)])
                    .put(1, request);
        }
    }

    @Test
    void everyTransactionCompletesRightlyOrFailsOpenly() {
        int completed = 0;
        Set<String> codes = new TreeSet<>();
        for (int seed = 1; seed <= 1000; seed++) {
            try {
                completed += run(seed, codes);
            } catch (AssertionError e) {
                throw new AssertionError("Seed " + seed + ": " + e.getMessage(), e);
            }
        }
        assertThat(completed).isBetween(700 * TRANSACTIONS, 1000 * TRANSACTIONS - 1);
        assertThat(codes)
                .contains(
                        "lastport.retry",
                        "lastport.orphan_request",
                        "lastport.orphan_response",
                        "lastport.retries_used_up");
    }

    @Test
    void aTransferArrivesExactlyAndTheObserverAccusesNobody() {
        for (int seed = 1; seed <= 60; seed++) {
            Simulation sim = Simulation.pair(
                    Stacks.named("lastport"),
                    "loss=5%,duplicate=3%,reorder=10%,delay=" + seed % 3 + "ms,seed=" + seed,
                    "segment-size=200",
                    "");
            Tap tap = tap(sim, seed);
            transfer(sim, Source.pattern(seed * 1500L - 1500), () -> {});
            Analysis analysis = Analyses.of(tap.trace());
            assertThat(analysis.findings(Severity.WARNING)).as("seed %d", seed).isEmpty();
            assertThat(analysis.conversations())
                    .as("seed %d", seed)
                    .extracting(Conversation::state)
                    .containsExactly("closed");
        }
    }

    @Test
    void severalAssociationsOnTwoLossyPathsUnderARateLimitRaiseNoError() {
        for (int seed = 1; seed <= 100; seed++) {
            Simulation sim = new Simulation(Stacks.named("lastport"));
            for (int link = 0; link < 2; link++) {
                sim.addLink(
                        Carrier.ETHERNET,
                        Impairments.parse("loss=6%,duplicate=5%,reorder=10%,delay=" + (1 + 3 * link) + "ms,seed="
                                + (2 * seed + link)));
            }
            Host client = sim.addHost("A", Role.INITIATOR).parameters("segment-size=100 slots=4 tries=9");
            Host server = sim.addHost("B", Role.RESPONDER).parameters("max-rate=40 capacity=" + seed % 3 * 10);
            Tap tap = tap(sim, seed);
            client.onSignal(signal -> {
                assertThat(signal.kind()).as("%s", signal).isNotEqualTo(SignalType.Kind.FAILED);
                if (signal.kind() == SignalType.Kind.CONNECTED || signal.kind() == SignalType.Kind.SENT) {
                    client.request((signal.type() == LastportServices.UP ? "send pattern:2500" : "close")
                            + " association=" + signal.values().get("association"));
                }
            });
            IntStream.range(0, 3).forEach(i -> client.request("connect"));
            sim.runFor(Duration.ofMinutes(10));
            assertThat(server.receivedWhole())
                    .as("seed %d", seed)
                    .hasSize(3)
                    .allMatch(Source.pattern(2500).read(0, 2500)::sameAs);
            List<Frame> frames = Analyses.frames(tap.trace());
            Analysis analysis = Analyses.of(frames, DecodeAs.standard());
            assertThat(Analyses.errors(analysis)).as("seed %d", seed).isEmpty();
            assertThat(analysis.conversations()).as("seed %d", seed).hasSize(3);
            assertThat(Analyses.errors(Analyses.of(frames.subList(seed % 40, frames.size()), DecodeAs.standard())))
                    .as("seed %d, late", seed)
                    .isEmpty();
        }
    }

    /** Connects, sends and closes; {@code meanwhile} runs once the send has been asked for. */
    public static void transfer(Simulation sim, Source data, Runnable meanwhile) {
        Host client = sim.host("A");
        client.request("connect");
        await(sim, SignalType.Kind.CONNECTED);
        client.request(LastportServices.SEND.request().with(Service.DATA, data));
        meanwhile.run();
        await(sim, SignalType.Kind.SENT);
        client.request("close");
        await(sim, SignalType.Kind.CLOSED);
        assertThat(sim.runUntil(() -> sim.host("B").engine().idle(), Duration.ofSeconds(10)))
                .isTrue();
        assertThat(sim.host("B").receivedWhole())
                .singleElement()
                .matches(whole -> whole.sameAs(data.read(0, (int) data.length())));
    }

    public static void await(Simulation sim, SignalType.Kind kind) {
        assertThat(sim.runUntil(() -> sim.host("A").hasSignalled(kind), Duration.ofMinutes(2)))
                .as("%s in %s", kind, sim.host("A").signals())
                .isTrue();
    }

    private static Tap tap(Simulation sim, int seed) {
        return switch (seed % 4) {
            case 0 -> sim.tap();
            case 1 -> sim.tapAt(sim.host("A"));
            case 2 -> sim.tapAt(sim.host("B"));
            default -> sim.tapInMiddle();
        };
    }

    private static int run(int seed, Set<String> codes) {
        Random random = new Random(seed);
        Simulation sim = Simulation.pair(
                Stacks.named("lastport"),
                "loss=" + random.nextInt(12) + "%,duplicate=5%,reorder=15%,delay=2ms,seed=" + seed,
                "segment-size=64 short-timer=1 tries=6 slots=" + (1 + random.nextInt(4)),
                "plug-in=count");
        Counter counter = new Counter();
        sim.host("B").engine(setup -> new LastportEngine(setup, List.of(counter)));
        Tap tap = tap(sim, seed);
        sim.links()
                .get(0)
                .arm(Fault.DELAY, packet -> random.nextInt(12) == 0, 3, Duration.ofMillis(900 + random.nextInt(1500)));

        List<Bytes> requests = IntStream.range(0, TRANSACTIONS)
                .mapToObj(i ->
                        Source.pattern(999).read(i, 1 + random.nextInt(190)).put(0, 1, i))
                .toList();
        List<String> responses = new ArrayList<>();
        List<Signal> ends = new ArrayList<>();
        Host client = sim.host("A");
        client.onSignal(signal -> {
            if (signal.type() == LastportServices.UP) {
                requests.forEach(request ->
                        client.request(LastportServices.TRANSACT.request().with(Service.DATA, Source.of(request))));
            } else if (signal.type() == LastportServices.COMPLETED) {
                int index = ((Long) signal.values().get("transaction")).intValue() - 1;
                assertThat(counter.completed[index]).isFalse();
                assertThat(signal.values().get("data"))
                        .hasToString(counter.response(requests.get(index)).toString());
                counter.completed[index] = true;
                responses.add(signal.values().get("data").toString());
                if (responses.size() == TRANSACTIONS) {
                    client.request("close");
                }
            } else if (signal.kind() == SignalType.Kind.FAILED || signal.kind() == SignalType.Kind.CLOSED) {
                ends.add(signal);
            }
        });
        client.request("connect COUNT");
        sim.runFor(Duration.ofMinutes(3));
        assertThat(ends).isNotEmpty();
        assertThat(responses.size()
                        + ends.stream()
                                .filter(end -> end.type() == LastportServices.TRANSACTION_FAILED)
                                .count())
                .isIn(0L, (long) TRANSACTIONS);
        assertThat(sim.hosts())
                .as(tap::transcript)
                .allMatch(host -> host.engine().idle() && host.engine().nextDeadline() == Engine.NEVER);

        Analysis analysis = Analyses.of(tap.trace());
        assertThat(Analyses.errors(analysis)).isEmpty();
        List<String> observed = analysis.conversations().stream()
                .flatMap(conversation -> conversation.payloads().stream())
                .filter(payload -> payload.kind().equals("response"))
                .map(Payload::content)
                .filter(Content::complete)
                .map(content -> content.read(0, 999).toString())
                .toList();
        assertThat(observed.containsAll(responses))
                .as("the observer has every response")
                .isTrue();
        if (responses.size() == TRANSACTIONS) {
            assertThat(analysis.conversations().get(0).parts())
                    .extracting(Part::state)
                    .filteredOn("complete"::equals)
                    .hasSizeGreaterThanOrEqualTo(TRANSACTIONS);
        }
        checkImperfectCaptures(tap, random);
        codes.addAll(Analyses.codes(analysis));
        return responses.size();
    }

    private static void checkImperfectCaptures(Tap tap, Random random) {
        List<Frame> frames = Analyses.frames(tap.trace());
        frames.subList(0, random.nextInt(frames.size() + 1)).clear();
        assertThat(Analyses.errors(Analyses.of(frames, DecodeAs.standard())))
                .as("after a late start")
                .isEmpty();
        frames = Analyses.frames(tap.trace());
        frames.removeIf(frame -> random.nextInt(6) == 0);
        assertThat(Analyses.errors(Analyses.of(frames, DecodeAs.standard())))
                .as("with frames missed by the capture")
                .isEmpty();
    }
}

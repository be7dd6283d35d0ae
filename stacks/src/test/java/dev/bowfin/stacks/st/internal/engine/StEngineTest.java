package dev.bowfin.stacks.st.internal.engine;

import static dev.bowfin.dissectors.st.internal.StFields.BUFX;
import static dev.bowfin.dissectors.st.internal.StFields.B_ID;
import static dev.bowfin.dissectors.st.internal.StFields.B_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.CKSUM;
import static dev.bowfin.dissectors.st.internal.StFields.D_ID;
import static dev.bowfin.dissectors.st.internal.StFields.FLAGS;
import static dev.bowfin.dissectors.st.internal.StFields.HEADER_LENGTH;
import static dev.bowfin.dissectors.st.internal.StFields.OFFSET;
import static dev.bowfin.dissectors.st.internal.StFields.OP;
import static dev.bowfin.dissectors.st.internal.StFields.PARAM;
import static dev.bowfin.dissectors.st.internal.StFields.SYNC;
import static dev.bowfin.dissectors.st.internal.StFields.S_ID;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.st.internal.StChecksum;
import dev.bowfin.dissectors.testing.Mutations;
import dev.bowfin.stacks.analysis.Analysis;
import dev.bowfin.stacks.analysis.Content;
import dev.bowfin.stacks.bench.StBenchmark;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.sim.Fault;
import dev.bowfin.stacks.sim.Host;
import dev.bowfin.stacks.sim.Impairments;
import dev.bowfin.stacks.sim.Simulation;
import dev.bowfin.stacks.st.internal.Run;
import dev.bowfin.stacks.st.internal.StStack;
import dev.bowfin.stacks.testing.Analyses;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class StEngineTest {
    @ParameterizedTest
    @CsvSource({
        "ETHERNET_SNAP,1024",
        "ETHERNET,1024",
        "LANE_8023,8192",
        "LANE_DIX,1024",
        "LANE_8025,16384",
        "TOKEN_RING,4096",
        "HIPPI_6400,131072",
        "HIPPI_FP,131072",
        "FIBRE_CHANNEL,131072",
        "IPV4,1024",
        "UDP,32768"
    })
    void keepsToEachCarriersStuLimit(Carrier carrier, int limit) {
        Run run = new Run(carrier, List.of("delay=1ms"), "bufsize=23 max-stu=23", "bufsize=23 max-stu=23");
        run.ask("connect");
        run.ask("send pattern:" + (limit + 3));
        assertThat(run.fields("st.op == Data", "st.stu_len")).containsExactly(String.valueOf(limit), "3");
        assertThat(run.analysis().findings()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(names = {"ETHERNET_SNAP", "UDP"})
    void movesTenMegabytesInSecondsAtFivePercentLoss(Carrier carrier) {
        Simulation simulation = new Simulation(Run.ST);
        simulation.addLink(carrier, Impairments.parse("delay=200us bandwidth=1Gbps loss=5%"));
        Host a = simulation.addHost("A", Role.INITIATOR);
        Host b = simulation.addHost("B", Role.RESPONDER);
        a.request("connect");
        simulation.runFor(Duration.ofSeconds(5));
        a.request("send pattern:10000000");
        assertThat(simulation.runUntil(() -> a.hasSignalled(SignalType.Kind.SENT), Duration.ofSeconds(3)))
                .isTrue();
        assertThat(b.receivedWhole().get(0).sameAs(Run.pattern(10_000_000))).isTrue();
    }

    @Test
    void movesMoreThanFourGigabytesInASmallHeap() throws IOException, InterruptedException {
        String classPath = Stream.of(StBenchmark.class, StStack.class, Bytes.class, LongArrayList.class)
                .map(type -> Path.of(URI.create(type.getProtectionDomain()
                                .getCodeSource()
                                .getLocation()
                                .toString()))
                        .toString())
                .collect(Collectors.joining(File.pathSeparator));
        Process child = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx256m",
                        "-cp",
                        classPath,
                        StBenchmark.class.getName(),
                        "4400000000",
                        "1",
                        "verify")
                .redirectErrorStream(true)
                .start();
        String output = new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(child.waitFor()).as(output).isZero();
        assertThat(output).contains("4,400,000,000 bytes verified");
    }

    @Test
    void neverUsesTheReserveSlotForData() {
        Run run = Run.connected("slots=4", "slots=4 blocksize=11");
        assertThat(run.ask("send pattern:30000 silent=none").name()).isEqualTo("sent");
        assertThat(run.analysis().findings()).isEmpty();
        assertThat(run.fields("st.op == Data", "st.responder.slots_free"))
                .contains("1")
                .doesNotContain("0");
        assertThat(run.b.signals().toString()).doesNotContain("logged");
    }

    @Test
    void runsTransfersInBothDirectionsAtOnce() {
        Run run = new Run("delay=1ms loss=3% reorder=3%", "", "");
        run.ask("connect");
        List.of("send pattern:50000", "send pattern:3", "read 40000", "send \"\"", "close")
                .forEach(run.a::request);
        run.b.request("send pattern:777");
        run.simulation.runFor(Duration.ofSeconds(30));
        assertThat(run.b.receivedWhole().stream().map(Bytes::length)).containsExactlyInAnyOrder(50_000, 3, 0);
        assertThat(run.a.receivedWhole().stream().map(Bytes::length)).containsExactlyInAnyOrder(40_000, 777);
        assertThat(run.a.hasSignalled(SignalType.Kind.CLOSED)).isTrue();
        assertThat(run.a.engine().idle() && run.b.engine().idle()).isTrue();
        assertThat(run.simulation.nextEvent()).isEqualTo(Engine.NEVER);
    }

    @Test
    void stripesOverEveryLinkAndOutlivesOne() {
        Run run = new Run(Carrier.ETHERNET_SNAP, List.of("delay=1ms", "delay=2ms", "delay=3ms"), "", "");
        run.ask("connect");
        run.simulation.runFor(Duration.ofMillis(20));
        run.ask("send pattern:98304");
        assertThat(run.fields("st.op == Data && st.stu_num == 0", "frame.interface_id"))
                .filteredOn("2"::equals)
                .hasSize(4);
        run.simulation.links().get(0).cut(true);
        assertThat(run.ask("send pattern:200000").name()).isEqualTo("sent");
        assertThat(run.analysis().conversations())
                .singleElement()
                .satisfies(conversation -> assertThat(conversation.payloads())
                        .hasSize(2)
                        .allMatch(payload -> payload.content().complete()));
    }

    @Test
    void identifiersSkipTheReservedValuesAsTheyWrap() {
        Run run = Run.connected("first-id=0xfffffffe", "first-id=0xfffe");
        run.ask("send one");
        run.ask("send two");
        assertThat(run.fields("st.op == CTS", "st.d_id", "st.s_id")).containsExactly("4294967294 65534", "1 65536");
        assertThat(run.analysis().findings()).isEmpty();
    }

    @Test
    void aDamagedPutIsNotApplied() {
        Run run = Run.connected("segment=4 max-retry=0", "");
        run.ask("region 4096");
        run.arm(Fault.CORRUPT, "st.stu_num == 1", 1, Duration.ZERO);
        run.a.request("put pattern:3000");
        run.simulation.runFor(Duration.ofMillis(50));
        assertThat(run.b.signals().toString()).contains("Cksum_Error").doesNotContain("kind=put");
    }

    @Test
    void refusesPastItsLimitsAndRecovers() {
        Run run = Run.connected("", "max-memory=1000 max-sequences=2 max-transfer=500");
        assertThat(run.ask("send pattern:501").toString()).contains("rejected");
        assertThat(run.ask("region 600").name()).isEqualTo("available");
        assertThat(run.ask("region 600").toString()).contains("rejected");
        assertThat(run.ask("region 400").name()).isEqualTo("available");
        assertThat(run.ask("send x").toString()).contains("rejected");
        assertThat(run.ask("end").name()).isEqualTo("ended");
        assertThat(run.ask("send x").name()).isEqualTo("sent");
        assertThatThrownBy(() -> run.a.request("get 8 at=593"))
                .isInstanceOf(Problem.class)
                .hasMessageContaining("600 bytes");
        assertThatThrownBy(() -> run.a.request("send x payload=" + "y".repeat(33)))
                .hasMessageContaining("at most 32");
    }

    @Test
    void aVanishedPeerLeavesNothingBehind() {
        Run run = Run.connected("", "");
        run.ask("region 100");
        run.a.request("send pattern:900000");
        run.simulation.runFor(Duration.ofMillis(6));
        run.a.kill();
        run.simulation.runFor(Duration.ofSeconds(90));
        assertThat(run.b.signals().toString()).contains("No good copy of Block", "stopped answering");
        assertThat(run.b.received()).isEmpty();
        assertThat(run.b.engine().idle()).isTrue();
        assertThat(run.simulation.nextEvent()).isEqualTo(Engine.NEVER);
    }

    @Test
    void aVastTransferCostsOnlyItsWindow() {
        Run run = Run.connected("", "max-transfer=0x1000000000000000");
        run.a.request("send pattern:0x1000000000000000");
        run.simulation.runFor(Duration.ofMillis(2));
        assertThat(run.fields("st.op == CTS", "st.b_num")).hasSize(16);
        Content content =
                run.analysis().conversations().get(0).payloads().get(0).content();
        assertThat(content.gaps()).isEmpty();
        assertThat(content.status()).isEqualTo(Content.Status.OPEN);
    }

    /** The damage is sealed with a right checksum, so that it gets past the first check. */
    @Test
    void enginesAndObserverSurviveMutatedOperations() {
        for (int seed = 0; seed < Integer.getInteger("st.mutations", 30); seed++) {
            Random random = new Random(seed);
            Run run = new Run(Carrier.HIPPI_6400, List.of("delay=1ms"), "max-stu=9", "max-stu=9 offset=100");
            run.a.inbox(Inbox.DISCARD);
            run.b.inbox(Inbox.DISCARD);
            run.ask("connect");
            List.of(
                            "send pattern:9000",
                            "send pattern:5000 unlimited=yes",
                            "read 6000",
                            "region 4096",
                            "put pattern:2000",
                            "get 900",
                            "fetchop")
                    .forEach(run.a::request);
            for (int step = 0; step < 12; step++) {
                run.simulation.runFor(Duration.ofMillis(1));
                Packet packet = Dissection.of(run.tap.trace()).packet();
                int frames = run.tap.trace().count();
                for (int i = 0; i < 12; i++) {
                    packet.read(1 + random.nextInt(frames));
                    Host sender = packet.source()
                                    .get()
                                    .equals(run.a.addressOn(
                                            run.simulation.links().get(0)))
                            ? run.a
                            : run.b;
                    sender.send(
                            new Route(0, packet.destination().get()),
                            mutate(packet.top().bytes().copy(), random));
                }
            }
            run.simulation.runFor(Duration.ofSeconds(10));
            run.a.kill();
            run.simulation.runFor(Duration.ofMinutes(3));
            assertThat(run.b.engine().idle()).as("seed " + seed).isTrue();
            Analysis analysis = run.analysis();
            assertThat(Analyses.codes(analysis))
                    .as("seed " + seed)
                    .isNotEmpty()
                    .allMatch(code -> code.startsWith("st.") || code.startsWith("capture."));
            analysis.conversations()
                    .forEach(conversation -> conversation
                            .payloads()
                            .forEach(payload -> payload.content().sha256()));
        }
    }

    private static Bytes mutate(Bytes operation, Random random) {
        if (operation.length() < HEADER_LENGTH || random.nextInt(5) == 0) {
            return Mutations.mutate(operation, random);
        }
        long[] values = {0, 1, 8, 48, 101, 102, 0x7FFFFFFF, 0x80000000L, -1, -2, random.nextInt(40), random.nextInt()};
        List<Field> fields = List.of(OP, FLAGS, PARAM, B_ID, BUFX, OFFSET, SYNC, B_NUM, D_ID, S_ID);
        for (int i = random.nextInt(3); i >= 0; i--) {
            fields.get(random.nextInt(fields.size())).write(operation, values[random.nextInt(values.length)]);
        }
        CKSUM.write(operation, 0);
        if (random.nextInt(4) != 0) {
            StChecksum.seal(operation, 0);
        }
        return operation;
    }
}

package dev.bowfin.stacks.lastport.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.analysis.Analysis;
import dev.bowfin.stacks.analysis.Conversation;
import dev.bowfin.stacks.analysis.Finding;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.lastport.internal.LastportLossyRunsTest;
import dev.bowfin.stacks.lastport.internal.LastportServices;
import dev.bowfin.stacks.lastport.internal.Rules;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.sim.Host;
import dev.bowfin.stacks.sim.Impairments;
import dev.bowfin.stacks.sim.Simulation;
import dev.bowfin.stacks.sim.Tap;
import dev.bowfin.stacks.sim.internal.MemoryInbox;
import dev.bowfin.stacks.testing.Analyses;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LastportEngineTest {
    private static final long SERVER_ID = 0x020000000002L;

    private static Simulation pair(String link, String client, String server) {
        return Simulation.pair(Stacks.named("lastport"), link, client, server);
    }

    private static Simulation twoLinks(String client) {
        Simulation sim = new Simulation(Stacks.named("lastport"));
        sim.addLink(Carrier.ETHERNET, Impairments.parse("delay=1ms"));
        sim.addLink(Carrier.ETHERNET, Impairments.parse("delay=2ms"));
        sim.addHost("A", Role.INITIATOR).parameters(client);
        sim.addHost("B", Role.RESPONDER);
        return sim;
    }

    private static List<String> told(Host host, SignalType type) {
        return host.signals().stream()
                .filter(signal -> signal.type() == type)
                .map(Signal::toString)
                .toList();
    }

    @ParameterizedTest
    @CsvSource({"0,''", "1,''", "0,early-retry=no", "1,early-retry=no"})
    void aPathCutInMidTransferLosesNothing(int link, String client) {
        Simulation sim = twoLinks(client);
        Tap tap = sim.tap();
        LastportLossyRunsTest.transfer(sim, Source.pattern(1_000_000), () -> {
            sim.runFor(Duration.ofMillis(25));
            sim.links().get(link).cut(true);
        });
        Analysis analysis = Analyses.of(tap.trace());
        assertThat(analysis.findings(Severity.WARNING))
                .extracting(Finding::code)
                .containsExactly("lastport.path_failed");
        assertThat(analysis.conversations()).hasSize(1);
        assertThat(analysis.reports().get(1).rows())
                .hasSize(2)
                .allMatch(row -> Integer.parseInt(row.cells().get(5)) > 50);
    }

    @Test
    void aSingleTransactionSurvivesACutPathAndThePathComesBack() {
        Simulation sim = twoLinks("");
        Tap tap = sim.tap();
        sim.host("A").request("connect ECHO");
        sim.runFor(Duration.ofSeconds(1));
        sim.links().get(1).cut(true);
        sim.host("A").request("transact pattern:9000");
        LastportLossyRunsTest.await(sim, SignalType.Kind.SENT);
        sim.links().get(1).cut(false);
        sim.runFor(Duration.ofSeconds(30));
        assertThat(Analyses.codes(Analyses.of(tap.trace())))
                .containsSubsequence("lastport.path_failed", "lastport.path_restored");
    }

    @ParameterizedTest
    @ValueSource(strings = {"loss=5%,delay=50us", "loss=5%,duplicate=2%,reorder=5%", "delay=20ms,bandwidth=100Mbit"})
    void tenMegabytesTakeSecondsWithDefaultParameters(String link) {
        Simulation sim = pair(link, "", "");
        long[] done = {0};
        LastportLossyRunsTest.transfer(sim, Source.pattern(10_000_000), () -> {
            LastportLossyRunsTest.await(sim, SignalType.Kind.SENT);
            done[0] = sim.now();
        });
        assertThat(done[0]).isLessThan(8 * Rules.SECOND);
    }

    @ParameterizedTest
    @CsvSource({
        "'delay=1ms,corrupt=3%,seed=2','',''",
        "'delay=1ms,bandwidth=64kbit','',''",
        "delay=1ms,segment-size=1,''",
        "delay=1ms,checksum-form=specification,datagram-size=64",
        "delay=1ms,'',response-delay=4s"
    })
    void aTransferArrivesUnderOddConditions(String link, String client, String server) {
        LastportLossyRunsTest.transfer(
                pair(link, client, server), Source.pattern(client.contains("size") ? 2000 : 100_000), () -> {});
    }

    @Test
    void aCongestedServerSlowsItsClientWhichKeepsToTheRate() {
        Simulation sim = pair("delay=1ms,duplicate=2%", "", "capacity=100 max-rate=200");
        Tap tap = sim.tapAt(sim.host("B"));
        sim.host("A").parameters("window=2");
        LastportLossyRunsTest.transfer(sim, Source.pattern(3_000_000), () -> {});
        Analysis analysis = Analyses.of(tap.trace());
        assertThat(told(sim.host("A"), LastportServices.RATE_SET).get(0)).endsWith("rate=100");
        assertThat(sim.now()).isGreaterThan(5 * Rules.SECOND);
        assertThat(Analyses.codes(analysis)).contains("lastport.rate_change");
        assertThat(analysis.findings(Severity.WARNING)).isEmpty();
    }

    @Test
    void aConnectWithNoPeerTakesTheBestOfferInItsWorkGroup() {
        Simulation sim = new Simulation(Stacks.named("lastport"));
        sim.addLink(Carrier.ETHERNET, Impairments.parse("delay=1ms"));
        Host client = sim.addHost("A", Role.INITIATOR).peer(Address.mac(LastportMessage.groupAddress(0)));
        sim.addHost("poor", Role.RESPONDER).parameters("node-name=POOR rating=10");
        sim.addHost("good", Role.RESPONDER).parameters("node-name=GOOD rating=90");
        sim.addHost("far", Role.RESPONDER).parameters("node-name=FAR rating=99 work-groups=7");
        client.request("connect ECHO");
        sim.runFor(Duration.ofSeconds(1));
        client.request("connect ECHO node=poor");
        client.request("directory");
        sim.runFor(Duration.ofSeconds(1));
        assertThat(told(client, LastportServices.UP))
                .satisfiesExactly(
                        first -> assertThat(first).contains("GOOD"),
                        second -> assertThat(second).contains("POOR"));
        assertThat(told(client, LastportServices.LISTED)).hasSize(2);
        assertThatThrownBy(() -> client.request("connect node=FAR"))
                .isInstanceOf(Problem.class)
                .hasMessageContaining("Use solicit first");
    }

    @Test
    void twoNodesThatConnectToEachOtherAtOnceShareOneCircuit() {
        Simulation sim = pair("delay=1ms", "serve=yes", "");
        Tap tap = sim.tap();
        sim.host("B").peer(sim.host("A").addressOn(sim.links().get(0)));
        sim.hosts().forEach(host -> host.request("connect ECHO"));
        sim.runFor(Duration.ofSeconds(1));
        sim.hosts().forEach(host -> host.request("transact hello"));
        sim.runFor(Duration.ofSeconds(1));
        assertThat(sim.hosts())
                .allMatch(host ->
                        told(host, LastportServices.CIRCUIT_UP).size() == 1 && host.hasSignalled(SignalType.Kind.SENT));
        Analysis analysis = Analyses.of(tap.trace());
        assertThat(Analyses.codes(analysis)).containsExactly("lastport.simultaneous_start");
        assertThat(analysis.conversations()).extracting(Conversation::partCount).containsExactly(1, 1);
    }

    @Test
    void aRestartedServerIsNoticedByItsAdvertisement() {
        Simulation sim = pair("delay=1ms", "", "advertise-every=30s");
        sim.host("A").request("connect");
        sim.runFor(Duration.ofSeconds(1));
        sim.host("B").restart();
        sim.runFor(Duration.ofSeconds(1));
        assertThat(told(sim.host("A"), LastportServices.ABORTED))
                .singleElement()
                .asString()
                .contains("has restarted");
        assertThat(told(sim.host("A"), LastportServices.LISTED)).hasSize(2);
    }

    @Test
    void aRegisteredPlugInSolicitsGreetsRefusesAndSaysFarewell() {
        Simulation sim = pair("delay=1ms", "", "");
        Host client = sim.host("A");
        for (String line : List.of(
                "solicit DOORMAN",
                "connect DOORMAN data=wrong",
                "connect doorman data=sesame",
                "transact abc",
                "close ann")) {
            client.request(line);
            sim.runFor(Duration.ofSeconds(1));
        }
        assertThat(client.signals())
                .extracting(Signal::toString)
                .map(text -> text.replaceAll(" .*(data=\\S+|reason 10).*", " $1"))
                .contains(
                        "AppSolRspMsgRcv data=\"knock\"",
                        "AppConFailure reason 10",
                        "AppAsnUp data=\"welcome\"",
                        "AppTransComplete data=\"bc\"",
                        "AppAsnStopped data=\"ann\"");
    }

    @Test
    void closeWaitsForWhatIsUnderWay() {
        Simulation sim = pair("delay=1ms,loss=5%", "", "");
        sim.host("A").request("connect");
        LastportLossyRunsTest.await(sim, SignalType.Kind.CONNECTED);
        List.of("send pattern:50000", "transact last", "close").forEach(sim.host("A")::request);
        assertThatThrownBy(() -> sim.host("A").request("transact more")).hasMessageContaining("is closing");
        LastportLossyRunsTest.await(sim, SignalType.Kind.CLOSED);
        assertThat(sim.host("A").signals())
                .extracting(Signal::type)
                .contains(LastportServices.SENT, LastportServices.COMPLETED)
                .doesNotContain(LastportServices.TRANSACTION_FAILED);
    }

    @Test
    void theUserAnswersForTheManualPlugIn() {
        Simulation sim = pair("delay=1ms", "", "plug-in=manual");
        sim.host("A").request("connect QUIZ");
        LastportLossyRunsTest.await(sim, SignalType.Kind.CONNECTED);
        assertThatThrownBy(() -> sim.host("B").request("respond early")).hasMessageContaining("No request is waiting");
        assertThatThrownBy(() -> sim.host("A").request("transact pattern:372301"))
                .hasMessageContaining("holds 372300 bytes");
        sim.host("A").request("transact question");
        sim.runFor(Duration.ofSeconds(40));
        sim.host("B").request("respond answer");
        LastportLossyRunsTest.await(sim, SignalType.Kind.SENT);
        assertThat(told(sim.host("B"), LastportServices.REQUESTED))
                .singleElement()
                .asString()
                .contains("\"question\"");
        assertThat(told(sim.host("A"), LastportServices.COMPLETED))
                .singleElement()
                .asString()
                .contains("\"answer\"");
    }

    @Test
    void aSendFailsOpenlyWhenItsDataCannotBeStored() {
        for (String service : List.of("ECHO", "STORE")) {
            Simulation sim = pair("delay=1ms", "", "");
            sim.host("B")
                    .inbox(
                            service.equals("ECHO")
                                    ? Inbox.DISCARD
                                    : () -> {
                                        throw new Problem("The disk is full", "");
                                    });
            sim.host("A").request("connect " + service);
            LastportLossyRunsTest.await(sim, SignalType.Kind.CONNECTED);
            sim.host("A").request("send pattern:5000");
            LastportLossyRunsTest.await(sim, SignalType.Kind.FAILED);
            assertThat(told(sim.host("A"), LastportServices.TRANSACTION_FAILED))
                    .singleElement()
                    .asString()
                    .contains(service.equals("ECHO") ? "does not store" : "no resources");
        }
    }

    @Test
    void theStoreTakesRepeatsInAnyOrderButNoWildOffset() {
        MemoryInbox inbox = new MemoryInbox();
        StoreSession store = new StoreSession(inbox);
        Source data = Source.pattern(30);
        for (int offset : new int[] {20, 0, 20, 10, 0}) {
            assertThat(store.answer(new StoreRequest(1, data, offset, 10).read(0, 34)))
                    .hasToString("0a000000");
        }
        assertThat(inbox.contents())
                .singleElement()
                .hasToString(data.read(0, 30).toString());
        assertThatThrownBy(() -> store.answer(new StoreRequest(2, Source.pattern(1L << 50), 1L << 40, 1).read(0, 25)))
                .hasMessageContaining("too far ahead");
        assertThat(inbox.finished()).hasSize(1);
    }

    @Test
    void segmentsBeyondTheBufferEndTheAssociation() {
        Simulation sim = pair("delay=1ms", "", "buffer=64KiB");
        sim.host("A").request("connect ECHO");
        LastportLossyRunsTest.await(sim, SignalType.Kind.CONNECTED);
        sim.host("A").request("transact pattern:100000");
        LastportLossyRunsTest.await(sim, SignalType.Kind.FAILED);
        assertThat(told(sim.host("A"), LastportServices.ABORTED))
                .singleElement()
                .asString()
                .contains("no resources");
        sim.host("A").request("connect ECHO");
        sim.runFor(Duration.ofSeconds(1));
        sim.host("A").request("transact pattern:60000");
        LastportLossyRunsTest.await(sim, SignalType.Kind.SENT);
    }

    @ParameterizedTest
    @CsvSource({
        "work-groups=1024,not a work group",
        "node-id=x,not a node id",
        "node-name=ABCDEFGHIJKLMNOPQ,up to 16",
        "plug-in=tape,'store, echo, manual'"
    })
    void badParametersAreExplained(String parameters, String message) {
        assertThatThrownBy(() -> new Bare(Role.RESPONDER, SERVER_ID, parameters))
                .isInstanceOf(Problem.class)
                .hasMessageContaining(message);
    }

    /** Damaged copies of real traffic get past the id checks, which random bytes would not. */
    @Test
    void bothEndsSurviveGarbageAndComeToRest() {
        for (int seed = 1; seed <= 60; seed++) {
            Random random = new Random(seed);
            Bare client = new Bare(Role.INITIATOR, 1, "checksums=off segment-size=40 slots=3 serve=yes");
            Bare server = new Bare(Role.RESPONDER, 2, seed % 2 == 0 ? "response-delay=2s" : "capacity=5");
            for (int i = 0; i < 400; i++) {
                try {
                    client.request(List.of(
                                    "connect",
                                    "transact pattern:90",
                                    "send pattern:200",
                                    "transact x",
                                    "close",
                                    "congest")
                            .get(random.nextInt(i % 9 == 0 ? 6 : 4)));
                } catch (Problem expected) {
                    // nothing is open just now
                }
                pass(client, 1, server, random);
                pass(server, 2, client, random);
            }
            for (Bare end : List.of(client, server)) {
                end.runUntil(end.now + 600 * Rules.SECOND);
                assertThat(end.engine.idle() && end.engine.nextDeadline() == Engine.NEVER)
                        .as("seed %d", seed)
                        .isTrue();
            }
        }
    }

    private static void pass(Bare from, long address, Bare to, Random random) {
        to.runUntil(to.now + Rules.SECOND / 20);
        for (Bytes message : from.sent) {
            assertThat(new LastportMessage().wrap(message)).isTrue();
            if (random.nextInt(8) == 0) {
                to.receive(
                        address + 16L * random.nextInt(2),
                        message.copy()
                                .put(
                                        random.nextInt(message.length()),
                                        1,
                                        random.nextInt(random.nextBoolean() ? 8 : 256)));
            }
            to.receive(address, message);
        }
        from.sent.clear();
    }
}

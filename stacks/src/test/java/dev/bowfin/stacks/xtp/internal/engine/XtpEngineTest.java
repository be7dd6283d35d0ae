package dev.bowfin.stacks.xtp.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.InternetChecksum;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.xtp.internal.XtpAddress;
import dev.bowfin.dissectors.xtp.internal.XtpEncoder;
import dev.bowfin.dissectors.xtp.internal.XtpFields;
import dev.bowfin.dissectors.xtp.internal.XtpLayout;
import dev.bowfin.dissectors.xtp.internal.XtpTraffic;
import dev.bowfin.dissectors.xtp.internal.XtpTshark;
import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.stacks.analysis.Analysis;
import dev.bowfin.stacks.analysis.Conversation;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.sim.Host;
import dev.bowfin.stacks.sim.Simulation;
import dev.bowfin.stacks.sim.Tap;
import dev.bowfin.stacks.testing.Analyses;
import dev.bowfin.stacks.xtp.internal.Profile;
import dev.bowfin.stacks.xtp.internal.Runs;
import dev.bowfin.stacks.xtp.internal.XtpParameters;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class XtpEngineTest {
    @ParameterizedTest
    @CsvSource({"100000, 5000, 0", "100000, 500, 0", "20000, 1468, 10%", "1000000, 20000, 5%"})
    void theMeasuredRateStaysWithinTheNegotiatedOne(long rate, long burst, String loss) {
        Simulation sim = Simulation.pair(
                Runs.XTP,
                "delay=1ms loss=" + loss,
                "outrate=2000000 outburst=50000",
                "inrate=" + rate + " inburst=" + burst);
        Tap tap = sim.tap();
        transfer(sim, (int) (3 * rate));
        List<Frame> data = Analyses.frames(tap.trace()).stream()
                .filter(frame -> message(frame).u8(11) == 0x20)
                .toList();
        // Every stretch of the run, retransmissions included, may exceed the rate only by the credit it began with.
        for (int first = 0; first < data.size(); first += 7) {
            long bytes = 0;
            for (Frame frame : data.subList(first, data.size())) {
                double seconds = (frame.time() - data.get(first).time()) / 1e9;
                assertThat((double) bytes).isLessThanOrEqualTo(rate * seconds + 2 * burst);
                bytes += XtpFields.DLEN.read(message(frame));
            }
        }
        assertThat(sim.now() / 1e9).isBetween(2.9, loss.equals("0") ? 3.1 : 4.0);
        assertThat(Analyses.codes(Analyses.of(tap.trace()))).doesNotContain("xtp.rate_exceeded");
    }

    @Test
    void sequenceNumbersWrapAtSixtyFourBits() {
        Simulation sim = Simulation.pair(
                Runs.XTP, "delay=1ms loss=10% reorder=10%", "first-seq=-30000", "first-seq=-30000 window=20000");
        Tap tap = sim.tap();
        transfer(sim, 60_000);
        assertThat(tap.transcript()).contains("DATA Seq=18446744073709521656", "Spans=18446744073709537804-868");
        Analysis analysis = Analysis.of(
                        Dissection.of(tap.trace()),
                        Analysis.Depth.EVERYTHING,
                        Arguments.NONE.with(XtpParameters.OBSERVED_FIRST_SEQ, -30_000L))
                .run();
        assertThat(Analyses.errors(analysis)).isEmpty();
        assertThat(Runs.rebuilt(analysis.conversations().get(0), End.INITIATOR).sameAs(Runs.pattern(60_000)))
                .isTrue();
    }

    @Test
    void theHigherSortGoesFirstWhenContextsShareTheHostsRate() {
        Simulation sim = Simulation.pair(Runs.XTP, "delay=1ms", "host-rate=100000", "");
        Host a = sim.host("A");
        List.of("connect", "connect sort=1", "connect sort=9").forEach(a::request);
        sim.runFor(Duration.ofMillis(10));
        IntStream.rangeClosed(1, 3).forEach(id -> a.request("send pattern:20000 association=" + id));
        sim.runFor(Duration.ofSeconds(2));
        assertThat(Runs.signals(a, "sent"))
                .extracting(signal -> signal.values().get("association"))
                .containsExactly(3L, 2L, 1L);
    }

    @Test
    void modesChangeInMidStreamWithoutLosingReliableData() {
        Simulation sim = Simulation.pair(Runs.XTP, "delay=2ms loss=15% seed=5", "", "");
        Host a = sim.host("A");
        a.request("connect data=pattern:30000");
        int round = 0;
        for (String change : List.of("res=yes fastnak=yes", "noflow=yes sort=4", "res=no noflow=no nocheck=yes")) {
            int before = round++;
            sim.runUntil(() -> a.hasSignalled(SignalType.Kind.CONNECTED), Runs.LONG);
            sim.runFor(Duration.ofMillis(5));
            a.request("negotiate " + change);
            assertThat(sim.runUntil(() -> Runs.signals(a, "negotiated").size() > before, Runs.LONG))
                    .isTrue();
        }
        a.request("close");
        sim.runUntil(() -> Runs.isOver(a), Runs.LONG);
        assertThat(sim.host("B").receivedWhole().get(0).sameAs(Runs.pattern(30_000)))
                .isTrue();
    }

    @ParameterizedTest
    @EnumSource(Profile.class)
    void connectSendAndCloseWorkWithEveryService(Profile profile) {
        Simulation sim = Simulation.pair(Runs.XTP, "delay=1ms", "service=" + profile, "");
        transfer(sim, 5000);
        sim.runFor(Duration.ofSeconds(2));
        assertThat(sim.hosts()).allMatch(host -> host.engine().idle());
        sim.runFor(Duration.ofMinutes(1));
        assertThat(sim.nextEvent()).isEqualTo(Engine.NEVER);
    }

    @Test
    void anEmptyFileArrivesAndAStreamWithLossDoesNotCountAsWhole() {
        transfer(Simulation.pair(Runs.XTP, "delay=1ms", "", ""), 0);
        Simulation sim = Simulation.pair(Runs.XTP, "delay=1ms loss=20%", "noerr=yes", "");
        sim.host("A").request("connect data=pattern:50000 last=yes");
        sim.runFor(Duration.ofSeconds(10));
        assertThat(Runs.signals(sim.host("B"), "received"))
                .anyMatch(signal -> signal.values().containsKey("lost"));
        assertThat(sim.host("B").receivedWhole()).isEmpty();
    }

    @Test
    void aSenderWithoutFlowControlDoesNotSpinOnAPausedReader() {
        Simulation sim = Simulation.pair(Runs.XTP, "delay=1us", "noflow=yes", "paused=yes window=2000");
        Tap tap = sim.tap();
        sim.host("A").request("connect data=pattern:8000 last=yes");
        sim.runFor(Duration.ofSeconds(10));
        assertThat(tap.trace().count()).isLessThan(500);
        sim.host("B").request("resume");
        sim.runFor(Duration.ofSeconds(3));
        assertThat(sim.host("B").receivedWhole().get(0).sameAs(Runs.pattern(8000)))
                .isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "noflow=yes"})
    void aReaderThatNeverResumesIsWaitedForUntilMaxPause(String modes) {
        Simulation sim = Simulation.pair(Runs.XTP, "delay=1ms", modes, "paused=yes window=2000");
        assertThat(Runs.transfer(sim, 8000, Duration.ofMinutes(4))).isEqualTo("unfinished");
        assertThat(Runs.signals(sim.host("A"), "paused")).hasSize(1);
        sim.runFor(Duration.ofMinutes(2));
        assertThat(Runs.signals(sim.host("A"), "failed").toString()).contains("of 8,000 bytes", "max-pause");
        assertThat(Runs.signals(sim.host("B"), "failed")).hasSize(1);
    }

    @Test
    void aPauseThatEndsDoesNotCountTowardsTheNext() {
        Simulation sim = Simulation.pair(Runs.XTP, "delay=1ms", "max-pause=10s", "window=2000");
        sim.host("A").request("connect");
        sim.runFor(Duration.ofSeconds(1));
        for (int pause = 0; pause < 3; pause++) {
            sim.host("B").request("pause");
            sim.host("A").request("send pattern:8000");
            sim.runFor(Duration.ofSeconds(8));
            sim.host("B").request("resume");
            sim.runFor(Duration.ofSeconds(pause * 20));
        }
        assertThat(Runs.signals(sim.host("A"), "sent")).hasSize(3);
        assertThat(Runs.signals(sim.host("A"), "failed")).isEmpty();
    }

    @Test
    void halfOpenAssociationsYieldToARealClientAndLeaveNothingBehind() {
        Simulation sim = Simulation.pair(Runs.XTP, "delay=1ms", "", "");
        Host a = sim.host("A");
        Host flooder = sim.addHost("C", Role.INITIATOR);
        a.request("connect data=pattern:5000");
        sim.runFor(Duration.ofMillis(10));
        XtpEncoder out = new XtpEncoder(100);
        for (int key = 1; key <= 3000; key++) {
            out.header(XtpType.FIRST, key, 0, 0, 0, 0)
                    .address(XtpAddress.of(Address.NONE, Address.NONE))
                    .traffic(XtpTraffic.unshaped(0));
            flooder.send(new Route(0, Carrier.ETHERNET.address(2)), out.finish());
        }
        flooder.kill();
        sim.runFor(Duration.ofMillis(10));
        a.request("close");
        a.request("connect data=pattern:100 last=yes");
        sim.runFor(Duration.ofMillis(20));
        assertThat(sim.host("B").receivedWhole()).extracting(Bytes::length).containsExactly(5000, 100);
        assertThat(Runs.signals(sim.host("B"), "displaced")).hasSizeGreaterThanOrEqualTo(3000 - 255);
        assertThat(Runs.signals(sim.host("B"), "failed")).isEmpty();
        sim.runFor(Duration.ofMinutes(3));
        assertThat(sim.nextEvent()).isEqualTo(Engine.NEVER);
    }

    @ParameterizedTest
    @CsvSource({"connect, 7.2", "connect connect-timeout=2s, 2.2", "connect ctimeout=15s, 15.2", "join 233.252.0.1, 7"})
    void anAbsentPeerIsReportedAfterASecondAndGivenUpSoon(String request, double seconds) {
        Simulation sim = Runs.group(0, "", "", "");
        Host a = sim.host("A");
        a.request(request.replace("connect ", "connect 192.0.2.9 "));
        sim.runFor(Duration.ofMillis(1201));
        assertThat(Runs.signals(a, "no-answer")).hasSize(1);
        sim.runUntil(() -> Runs.isOver(a), Runs.LONG);
        assertThat(Runs.signals(a, "failed")).hasSize(1);
        assertThat(sim.now() / 1e9).isEqualTo(seconds);
    }

    @Test
    void anAbortDoesNotPassForTheCloseThatItCutsShort() {
        Simulation sim = Simulation.pair(Runs.XTP, "delay=1ms", "", "");
        Host a = sim.host("A");
        a.request("connect data=hello");
        sim.runFor(Duration.ofMillis(10));
        sim.host("B").kill();
        List.of("close", "abort").forEach(a::request);
        assertThat(a.signals()).extracting(Signal::name).containsExactly("connected", "sent", "failed");
    }

    @Test
    void aHostThatIsShortOfTimeProcessesTheHigherSortFirst() {
        Simulation sim = Simulation.pair(Runs.XTP, "delay=1ms", "", "input-rate=100000");
        Host a = sim.host("A");
        List.of("connect", "connect sort=1", "connect sort=9").forEach(a::request);
        sim.runFor(Duration.ofMillis(10));
        IntStream.rangeClosed(1, 3).forEach(id -> a.request("send pattern:20000 association=" + id));
        sim.runFor(Duration.ofSeconds(3));
        assertThat(Runs.signals(a, "sent"))
                .extracting(signal -> signal.values().get("association"))
                .containsExactly(3L, 2L, 1L);
    }

    @ParameterizedTest
    @CsvSource({"noerr=yes, false", "service=datagram, false", "service=stream,"})
    void aSendThatNobodyCanAcknowledgeSaysSo(String parameters, Boolean acknowledged) {
        Simulation sim = Simulation.pair(Runs.XTP, "delay=1ms", parameters, "");
        transfer(sim, 100);
        assertThat(Runs.signals(sim.host("A"), "sent").get(0).values().get("acknowledged"))
                .isEqualTo(acknowledged);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            send x                                       | No association is open
            connect service=stream noerr=yes             | does not allow NOERR
            connect service=stream data=x eom=yes        | does not allow EOM
            connect service=datagram data=pattern:100000 | Raise initial-alloc
            connect 2001:db8::1                          | cannot reach
            connect 192.0.2.2                            | Set local-host
            listen refuse-options=NOFLO                  | Did you mean NOFLOW
            connect members=02:00:00:00:00:02            | Only a multicast association
            connect 233.252.0.1 members=192.0.2.2        | own address, like 02:00
            connect 233.252.0.1 members=nobody           | members
            join 192.0.2.2                               | not a multicast address
            """)
    void aBadRequestSaysWhyAndChangesNothing(String request, String message) {
        Simulation sim = Simulation.pair(Runs.XTP, "", "", "");
        assertThatThrownBy(() -> sim.host("A").request(request))
                .isInstanceOf(Problem.class)
                .hasMessageContaining(message);
        assertThat(sim.nextEvent()).isEqualTo(Engine.NEVER);
    }

    /** Mutated copies of live traffic, with their checksums put right, go to the engines and so into the trace. */
    @Test
    void enginesAndObserverSurviveGarbageThatLooksRight() {
        for (int seed = 1; seed <= Integer.getInteger("bowfin.runs", 150); seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            Simulation sim = Runs.group(
                    2, "delay=1ms loss=5% seed=" + seed, "maxdata=200 receivers=1", "window=1000 reply=pattern:900");
            sim.host("R2").parameters("listen=no").request("join");
            Tap source = sim.tap();
            Tap all = sim.tap();
            sim.host("A")
                    .request("connect data=pattern:4000 btag=1" + (seed % 2 == 0 ? " to=192.0.2.2" : "")
                            + (seed % 3 == 0 ? " last=yes" : ""));
            for (int round = 0; round < 12; round++) {
                sim.runFor(Duration.ofMillis(random.nextInt(4)));
                source.drain().stream().limit(12).forEach(frame -> forge(sim, frame, random));
            }
            sim.runFor(Duration.ofSeconds(90));
            assertThat(all.trace().count()).as("seed %d", seed).isLessThan(20_000);
            for (Conversation conversation : Analyses.of(all.trace()).conversations()) {
                assertThat(conversation.payloads())
                        .allMatch(payload -> payload.content().length() < 100_000);
            }
        }
    }

    @Test
    void tsharkAgreesWithAllThatTheEngineSendsOverIp(@TempDir Path folder) throws IOException {
        Simulation sim =
                Runs.group(2, "delay=1ms loss=15%", "maxdata=300 local-host=192.0.2.1", "port=7000 reply=pattern:700");
        sim.host("R2").parameters("listen=no");
        Tap tap = sim.tap();
        sim.host("A").request("connect data=pattern:3000 btag=5");
        sim.host("R2").request("join");
        for (String more : List.of(
                "port=1",
                "nocheck=yes edge=yes sort=7 window=600",
                "fastnak=yes res=yes outrate=90000",
                "noerr=yes noflow=yes",
                "address-format=null",
                "address-format=ipv6")) {
            sim.host("A").request("connect 192.0.2.2 data=pattern:500 btag=8 " + more);
            sim.host("A").request("send pattern:3000 btag=9 eom=yes dreq=yes last=yes");
        }
        sim.runFor(Duration.ofSeconds(5));
        List<Bytes> packets = Analyses.frames(tap.trace()).stream()
                .map(XtpEngineTest::message)
                .toList();
        assertThat(packets).allMatch(XtpLayout::checksumGood);
        assertThat(packets.stream().map(XtpLayout::type).distinct()).hasSize(7);
        assertThat(XtpTshark.assertAgrees(packets, folder))
                .contains(
                        "xtp.checksum.status", "xtp.ecntl.span_le", "xtp.data.btag", "xtp.diag.msg", "xtp.tcntl.xkey");
    }

    private static void forge(Simulation sim, Frame frame, SplittableRandom random) {
        Packet packet = Dissection.of(frame, DecodeAs.standard());
        Bytes bytes = message(frame);
        long[] edges = {0, 1, -1, 24, 40, 41, 500, Long.MAX_VALUE, Long.MIN_VALUE, 1L << 39, random.nextLong()};
        for (int n = random.nextInt(1, 3); n > 0; n--) {
            int at = random.nextInt(2, bytes.length() / 4) * 4;
            switch (random.nextInt(4)) {
                case 0 -> bytes.put(8, 2, bytes.u16(8) ^ (1 << random.nextInt(15)));
                case 1 -> bytes.put(Math.min(at & ~7, bytes.length() - 8), 8, edges[random.nextInt(edges.length)]);
                case 2 -> bytes.put(at, 4, edges[random.nextInt(edges.length)]);
                default -> bytes.put(random.nextBoolean() ? 11 : at + 3, 1, random.nextInt(0x29));
            }
        }
        bytes.put(16, 2, 0).put(16, 2, InternetChecksum.complement(InternetChecksum.sum(bytes, 0, (int)
                Math.min(XtpLayout.checked(bytes), bytes.length()))));
        sim.hosts()
                .get((int) (packet.source().get().low() & 0xFF) - 1)
                .send(new Route(0, packet.destination().get()), bytes);
    }

    private static Bytes message(Frame frame) {
        return Dissection.of(frame, DecodeAs.standard()).top().bytes().copy();
    }

    /** What {@code connect --send} does. */
    private static void transfer(Simulation sim, int size) {
        Host a = sim.host("A");
        Host b = sim.host("B");
        int before = b.receivedWhole().size();
        a.request("connect");
        assertThat(sim.runUntil(() -> a.hasSignalled(SignalType.Kind.CONNECTED), Runs.LONG))
                .isTrue();
        a.request("send pattern:" + size);
        assertThat(sim.runUntil(() -> a.hasSignalled(SignalType.Kind.SENT), Runs.LONG))
                .isTrue();
        a.request("close");
        assertThat(sim.runUntil(
                        () -> a.hasSignalled(SignalType.Kind.CLOSED) && b.hasSignalled(SignalType.Kind.CLOSED),
                        Runs.LONG))
                .isTrue();
        assertThat(b.receivedWhole().get(before).sameAs(Runs.pattern(size))).isTrue();
    }
}

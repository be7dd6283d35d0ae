package dev.bowfin.stacks.xtp.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.filter.Filter;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.sim.Fault;
import dev.bowfin.stacks.sim.Host;
import dev.bowfin.stacks.sim.Simulation;
import dev.bowfin.stacks.sim.Tap;
import dev.bowfin.stacks.testing.Analyses;
import dev.bowfin.stacks.xtp.internal.Runs;
import dev.bowfin.stacks.xtp.internal.Shelf;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whom a multicast transmitter's success speaks for. R1 is 192.0.2.2, and so on. */
class XtpGroupPolicyTest {
    private static final int SIZE = 60_000;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            # parameters                    | outcome                                   | R1 is served
            receivers=3                     | The receiver 192.0.2.3 was lost           | true
            receivers=0                     | The receiver 192.0.2.3 was lost           | true
            quorum=2 reliability=all        | The receiver 192.0.2.3 was lost           | true
            quorum=2                        | success                                   | true
            reliability=quorum              | success                                   | true
            members=192.0.2.2,192.0.2.4     | success                                   | true
            quorum=3                        | Only 2 of a quorum of 3 remain            | false
            members=192.0.2.3               | The required receiver 192.0.2.3 was lost  | false
            members=192.0.2.9               | 192.0.2.9 did not answer the FIRST        | false
            receivers=4                     | Only 3 of 4 receivers                     | false
            """)
    void aReceiverThatCrashesFailsTheSendUnlessTheUserAllowsIt(String parameters, String outcome, boolean served) {
        Simulation sim = Runs.group(3, "delay=1ms", parameters, "window=8000");
        Host dying = sim.host("R2");
        dying.onSignal(signal -> {
            if (signal.name().equals("received")) {
                dying.kill();
            }
        });
        assertThat(transfer(sim)).contains(outcome);
        assertThat(hasWhole(sim.host("R1"))).isEqualTo(served);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 20, 42})
    void aReceiverWhoseDiskFillsFailsTheSendOrTheClose(int calls) {
        Simulation sim = Runs.group(2, "delay=1ms", "", "");
        sim.host("R2").inbox(new Shelf().fullAfter(calls));
        assertThat(transfer(sim)).contains("192.0.2.3 was lost: it left");
        assertThat(hasWhole(sim.host("R1"))).isTrue();
    }

    @Test
    void twoContextsOnOneHostEachGetTheWholeStream() {
        for (int seed = 1; seed <= 20; seed++) {
            Simulation sim =
                    Runs.group(2, "delay=1ms loss=10% duplicate=5% reorder=5% seed=" + seed, "receivers=3", "");
            sim.host("R1").request("listen window=4404");
            assertThat(transfer(sim)).as("seed %d", seed).isEqualTo("success");
            assertThat(sim.host("R1").receivedWhole()).hasSize(2).allMatch(data -> data.sameAs(Runs.pattern(SIZE)));
        }
    }

    @Test
    void aSecondContextOnAHostHoldsTheGroupAndIsMissedWhenItLeaves() {
        Simulation sim = Runs.group(1, "delay=1ms", "", "");
        sim.host("R1").request("listen paused=yes window=4404");
        assertThat(transfer(sim)).isEqualTo("unfinished");
        assertThat(sim.host("A").hasSignalled(SignalType.Kind.SENT)).isFalse();
        sim.host("R1").request("close association=2");
        sim.runFor(Duration.ofSeconds(5));
        assertThat(Runs.signals(sim.host("A"), "failed"))
                .singleElement()
                .asString()
                .contains("was lost: it left");
        assertThat(hasWhole(sim.host("R1"))).isTrue();
    }

    @Test
    void aContextWhoseFirstAnswerIsLostDoesNotSpeakForTheOtherOnItsHost() {
        Simulation sim = Runs.group(1, "delay=1ms", "receivers=1", "key=1 paused=yes window=4404");
        sim.host("R1").request("listen paused=no window=128KiB");
        drop(sim, "xtp.tcntl.xkey == 0x8000000000000002", 1);
        assertThat(transfer(sim)).isEqualTo("unfinished");
        assertThat(Runs.signals(sim.host("A"), "receiver-joined")).hasSize(2);
    }

    @Test
    void aReceiverThatIsHeardOnlyAfterItsDataWasLetGoFailsTheSend() {
        Simulation sim = Runs.group(2, "delay=1ms", "", "window=4000");
        sim.host("R2").parameters("paused=yes window=1000");
        drop(sim, "ip.src == 192.0.2.3", 20);
        assertThat(transfer(sim)).contains("192.0.2.3 was lost: it answered only after");
        assertThat(hasWhole(sim.host("R1"))).isTrue();
    }

    @Test
    void anAcknowledgedDatagramCountsEachContextOnAHost() {
        Simulation sim = Runs.group(2, "delay=1ms", "service=acknowledged-datagram receivers=3", "");
        sim.host("R1").request("listen");
        assertThat(transfer(sim)).isEqualTo("success");
        sim.host("A").request("connect data=short");
        sim.runFor(Duration.ofMillis(10));
        assertThat(Runs.signals(sim.host("A"), "sent")).hasSize(2);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            # parameters                        | outcome                         | signal           | R1 is served
            lagging=wait                        | unfinished                      | connected        | false
            max-pause=1min                      | which is max-pause              | paused           | true
            lagging=eject                       | stayed behind the group for 5 s | receiver-left    | true
            lagging=eject quorum=1 lag-time=1s  | success                         | receiver-left    | true
            lagging=demote quorum=1             | success                         | receiver-demoted | true
            lagging=demote members=192.0.2.3    | The required receiver           | receiver-demoted | false
            lagging=abort                       | 192.0.2.3 stayed behind         | failed           | false
            """)
    void aReceiverThatHoldsTheGroupUpIsTreatedAsTheUserSays(
            String policy, String outcome, String signal, boolean served) {
        Simulation sim = Runs.group(2, "delay=1ms", "receivers=2 " + policy, "");
        sim.host("R2").parameters("paused=yes window=4000");
        assertThat(transfer(sim)).contains(outcome);
        assertThat(Runs.signals(sim.host("A"), signal)).hasSize(1);
        assertThat(hasWhole(sim.host("R1"))).isEqualTo(served);
        assertThat(hasWhole(sim.host("R2"))).isFalse();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLinkThatCarriesOnlySmallPacketsIsNotTriedForEver(boolean multicast) {
        Simulation sim = Runs.group(1, "delay=1ms", "", "");
        if (!multicast) {
            sim.host("A").peer(Carrier.IPV4.address(2));
        }
        drop(sim, "frame.len > 500", 100_000);
        assertThat(transfer(sim)).contains("has taken only 0 of 60,000 bytes", "packets this large");
    }

    @Test
    void aReceiverThatTrailsByMoreThanLagBytesIsBehind() {
        Simulation sim = Runs.group(2, "delay=1ms", "receivers=2 noflow=yes lagging=eject lag-bytes=10000", "");
        sim.host("R2").parameters("paused=yes window=4000");
        assertThat(transfer(sim)).contains("192.0.2.3 was lost: it stayed behind");
    }

    @Test
    void aSlowReceiverThatKeepsMovingIsNotBehind() {
        Simulation sim = Runs.group(2, "delay=50ms", "receivers=2 lagging=abort lag-time=1s", "");
        sim.host("R2").parameters("window=1000");
        assertThat(transfer(sim)).isEqualTo("success");
    }

    @Test
    void theUserCanDemoteAReceiverThatHoldsTheGroupUp() {
        Simulation sim = Runs.group(2, "delay=1ms", "receivers=2", "");
        sim.host("R2").parameters("paused=yes window=4000");
        assertThat(transfer(sim)).isEqualTo("unfinished");
        sim.host("A").request("demote 192.0.2.3");
        sim.runFor(Duration.ofSeconds(1));
        assertThat(hasWhole(sim.host("R1"))).isTrue();
        assertThat(Runs.signals(sim.host("A"), "closed")).hasSize(1);
    }

    @Test
    void aReceiverThatJoinsBeforeTheGroupOpensGetsTheDataOfTheFirst() {
        Simulation sim = Runs.group(2, "delay=1ms", "receivers=2", "");
        Host joiner = sim.host("R2").parameters("listen=no");
        sim.host("A").request("connect data=pattern:" + SIZE);
        joiner.request("join");
        sim.host("A").request("close");
        sim.runFor(Duration.ofSeconds(1));
        assertThat(hasWhole(joiner)).isTrue();
    }

    @Test
    void slottingSpreadsTheAnswersOverTheSlotTime() {
        Simulation sim = Runs.group(20, "delay=1ms", "receivers=20", "slot-time=50ms");
        Tap tap = sim.tap();
        assertThat(transfer(sim)).isEqualTo("success");
        List<Frame> frames = Analyses.frames(tap.trace());
        List<Long> millis = frames.subList(1, 21).stream()
                .map(answer -> (answer.time() - frames.get(0).time()) / 1_000_000)
                .toList();
        assertThat(millis).allMatch(delay -> delay >= 1 && delay <= 51);
        assertThat(millis.stream().distinct()).hasSizeGreaterThan(10);
        assertThat(sim.hosts().subList(1, 21)).allMatch(XtpGroupPolicyTest::hasWhole);
    }

    private static void drop(Simulation sim, String filter, int count) {
        sim.links()
                .get(0)
                .arm(Fault.DROP, Filter.compile(filter, Catalog.standard()).matcher(), count, Duration.ZERO);
    }

    private static boolean hasWhole(Host receiver) {
        return receiver.receivedWhole().stream().anyMatch(data -> data.sameAs(Runs.pattern(SIZE)));
    }

    private static String transfer(Simulation sim) {
        return Runs.transfer(sim, SIZE, Duration.ofMinutes(2));
    }
}

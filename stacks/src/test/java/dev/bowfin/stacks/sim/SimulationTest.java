package dev.bowfin.stacks.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bowfin.dissectors.filter.Filter;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.testing.BareStack;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SimulationTest {
    private static final int SENT = 2000;

    @Test
    void aMessageTakesItsSendingTimeAndTheDelay() {
        Simulation sim = pair("delay=10ms,bandwidth=8kbit");
        sim.host("A").request("send abcd");
        sim.host("A").request("send ef");
        sim.runFor(Duration.ofSeconds(1));
        assertThat(values(sim.host("B"), "at")).containsExactly(14_000_000L, 16_000_000L);
    }

    @Test
    void lossAndDuplicationComeAtTheirRates() {
        assertThat(received("loss=10%")).hasSizeBetween(1740, 1860).doesNotHaveDuplicates();
        assertThat(received("duplicate=10%")).hasSizeBetween(2140, 2260).containsAll(numbers());
    }

    @Test
    void reorderingLosesNothing() {
        assertThat(received("reorder=10%,delay=5ms")).isNotEqualTo(numbers()).hasSameElementsAs(numbers());
    }

    @Test
    void corruptionFlipsExactlyOneBit() {
        List<Object> got = received("corrupt=100%");
        for (int i = 0; i < SENT; i++) {
            String sent = (String) numbers().get(i);
            String came = (String) got.get(i);
            int flipped = IntStream.range(0, sent.length())
                    .map(at -> Integer.bitCount(sent.charAt(at) ^ came.charAt(at)))
                    .sum();
            assertThat(flipped).isOne();
        }
    }

    @Test
    void theSeedDecidesTheRun() {
        assertThat(received("loss=20%,seed=7")).isEqualTo(received("loss=20%,seed=7"));
        assertThat(received("loss=20%,seed=7")).isNotEqualTo(received("loss=20%,seed=8"));
    }

    @Test
    void eachTapSeesWhatPassesItsPlaceAndChangesNothing() {
        Simulation sim = pair("loss=50%,delay=2ms");
        List<Tap> taps = List.of(sim.tapAt(sim.host("A")), sim.tapInMiddle(), sim.tapAt(sim.host("B")));
        sendNumbers(sim);
        assertThat(values(sim.host("B"), "data")).isEqualTo(received("loss=50%,delay=2ms"));
        assertThat(taps.get(0).trace().count()).isEqualTo(SENT);
        assertThat(taps.get(1).trace().count()).isBetween(1420, 1580);
        assertThat(taps.get(2).trace().count())
                .isEqualTo(sim.host("B").signals().size());
    }

    @Test
    void anArmedFaultStrikesOnlyTheMessagesThatMatch() {
        Simulation sim = pair("");
        Filter second = Filter.compile("data.data contains \"b\"", Catalog.standard());
        sim.links().get(0).arm(Fault.DROP, second.matcher(), 1, Duration.ZERO);
        List.of("a", "b", "c", "b").forEach(text -> sim.host("A").request("send " + text));
        sim.runFor(Duration.ofMillis(1));
        assertThat(values(sim.host("B"), "data")).containsExactly("a", "c", "b");
    }

    @Test
    void aMulticastReachesEveryLivingHostAndIsRecordedOnce() {
        Simulation sim = new Simulation(new BareStack());
        sim.addLink(Carrier.UDP, Impairments.NONE);
        Host sender = sim.addHost("A", Role.INITIATOR).peer(Carrier.UDP.group(1));
        List.of("B", "C", "D").forEach(name -> sim.addHost(name, Role.RESPONDER));
        sim.host("D").kill();
        Tap tap = sim.tap();
        sender.request("send all");
        sim.runFor(Duration.ofMillis(1));
        assertThat(sim.hosts()).map(host -> host.signals().size()).containsExactly(0, 1, 1, 0);
        assertThat(tap.trace().count()).isOne();
    }

    @Test
    void aMistakeInTheImpairmentsIsNamed() {
        assertThatThrownBy(() -> Impairments.parse("los=1%")).hasMessageContaining("Did you mean loss?");
        assertThatThrownBy(() -> Impairments.parse("loss=10")).hasMessageContaining("with the % sign");
        assertThatThrownBy(() -> Impairments.parse("delay=20")).hasMessageContaining("delay: \"20\" is not a time");
    }

    private static Simulation pair(String impairments) {
        return Simulation.pair(new BareStack(), impairments, "", "");
    }

    private static List<Object> numbers() {
        return IntStream.range(0, SENT).<Object>mapToObj(String::valueOf).toList();
    }

    private static void sendNumbers(Simulation sim) {
        for (Object number : numbers()) {
            sim.host("A").request("send " + number);
            sim.runFor(Duration.ofMillis(1));
        }
        sim.runFor(Duration.ofSeconds(1));
    }

    private static List<Object> received(String impairments) {
        Simulation sim = pair(impairments);
        sendNumbers(sim);
        return values(sim.host("B"), "data");
    }

    private static List<Object> values(Host host, String name) {
        return host.signals().stream().map(signal -> signal.values().get(name)).toList();
    }
}

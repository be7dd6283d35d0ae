package dev.bowfin.stacks.xtp.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.stacks.analysis.Analysis;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.sim.Host;
import dev.bowfin.stacks.sim.Simulation;
import dev.bowfin.stacks.sim.Tap;
import dev.bowfin.stacks.testing.Analyses;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class XtpMulticastTest {
    private static final int SIZE = 300_000;

    @Test
    void oneSenderReachesFiftyLossyReceiversWithOneJoiningLateAndOneDying() {
        Simulation sim = Runs.group(
                50, "delay=2ms loss=5% duplicate=1% reorder=2%", "receivers=49 quorum=48 ctimeout=3s", "window=32KiB");
        Host sender = sim.host("A");
        Host late = sim.host("R50").parameters("listen=no");
        Shelf shelf = new Shelf();
        late.inbox(shelf);
        Host dying = sim.host("R7");
        Tap tap = sim.tapAt(sender);
        sender.request("connect");
        sender.request("send pattern:" + SIZE + " last=yes");
        sim.runUntil(
                () -> !dying.received().isEmpty() && dying.received().get(0).length() > SIZE / 10, Runs.LONG);
        dying.kill();
        late.request("join");
        assertThat(sim.runUntil(
                        () -> sim.hosts().stream().allMatch(host -> host == dying || Runs.isOver(host)), Runs.LONG))
                .isTrue();

        assertThat(Runs.signals(sender, "sent")).hasSize(1);
        assertThat(Runs.signals(sender, "receiver-left"))
                .singleElement()
                .asString()
                .contains("192.0.2.8", "did not answer");
        Bytes whole = Runs.pattern(SIZE);
        for (Host receiver : sim.hosts().subList(1, 50)) {
            assertThat(receiver == dying || receiver.receivedWhole().get(0).sameAs(whole))
                    .as(receiver.name())
                    .isTrue();
        }
        assertThat(shelf.only().cause).contains("joined the stream at sequence number");
        Bytes tail = shelf.only().bytes();
        assertThat(tail.length()).isBetween(SIZE / 2, SIZE - SIZE / 10);
        assertThat(tail.sameAs(whole.slice(SIZE - tail.length(), tail.length())))
                .isTrue();

        Analysis analysis = Analyses.of(tap.trace());
        assertThat(Analyses.errors(analysis)).isEmpty();
        assertThat(analysis.conversations()).hasSize(1);
        assertThat(Runs.rebuilt(analysis.conversations().get(0), End.INITIATOR).sameAs(whole))
                .isTrue();
        assertThat(analysis.conversations().get(0).details()).containsEntry("Slowest receiver", "192.0.2.8");
        Map<String, Long> states = analysis.reports().get(0).rows().stream()
                .collect(Collectors.groupingBy(row -> row.cells().get(2), Collectors.counting()));
        assertThat(states).isEqualTo(Map.of("complete", 49L, "ejected", 1L));
    }

    @Test
    void seededGroupsDeliverExactlyAndDrawNoErrorWhereverTheTraceStarts() {
        for (int seed = 1; seed <= 60; seed++) {
            String modes = List.of(
                            "",
                            "fastnak=yes",
                            "go-back-n=yes",
                            "res=yes",
                            "noflow=yes",
                            "service=reliable-multicast",
                            "service=acknowledged-datagram")
                    .get(seed % 7);
            Simulation sim = Runs.group(
                    4,
                    "delay=3ms loss=10% duplicate=3% reorder=5% seed=" + seed,
                    "receivers=4 wtimer=30ms " + modes,
                    "window=6000");
            Tap tap = seed % 2 == 0 ? sim.tap() : sim.tapAt(sim.host("A"));
            sim.host("A").request("connect data=pattern:20000 btag=1 last=yes");
            sim.runUntil(() -> sim.hosts().stream().allMatch(Runs::isOver), Runs.LONG);
            for (Host host : sim.hosts()) {
                assertThat(Runs.signals(host, "closed"))
                        .as("seed %d: %s", seed, host.signals())
                        .hasSize(1);
                assertThat(host.name().equals("A")
                                || host.receivedWhole().get(0).sameAs(Runs.pattern(20_000)))
                        .isTrue();
            }
            List<Frame> frames = Analyses.frames(tap.trace());
            Analysis analysis = Analyses.of(frames, DecodeAs.standard());
            assertThat(analysis.conversations()).hasSize(1);
            assertThat(Runs.rebuilt(analysis.conversations().get(0), End.INITIATOR)
                            .sameAs(Runs.pattern(20_000)))
                    .isTrue();
            for (int cut = 0; cut < frames.size(); cut += 1 + frames.size() / 4) {
                Analysis late = Analyses.of(frames.subList(cut, frames.size()), DecodeAs.standard());
                assertThat(Analyses.errors(late))
                        .as("seed %d from %d", seed, cut)
                        .isEmpty();
                assertThat(late.conversations())
                        .as("seed %d from %d", seed, cut)
                        .hasSize(1);
            }
        }
    }

    @Test
    void everyMemberOfAnOrderedGroupGetsAllMessagesInOneOrder() {
        Simulation sim = Runs.group(
                3,
                "delay=2ms loss=5% reorder=5%",
                "group-role=sequencer service=reliable-multicast receivers=3",
                "group-role=member");
        List<Host> members = sim.hosts().subList(1, 4);
        sim.host("A").request("connect");
        sim.runUntil(
                () -> members.stream()
                        .allMatch(member -> Runs.signals(member, "connected").size() == 2),
                Runs.LONG);
        // Enough to fill the sequencer's backlog, so that the back-channels are held.
        for (int round = 0; round < 10; round++) {
            for (int i = 0; i < members.size(); i++) {
                Bytes message = Bytes.utf8((i + "." + round + " ").repeat(8000));
                members.get(i)
                        .request(XtpServices.SEND
                                .request()
                                .with(Service.DATA, Source.of(message))
                                .with(XtpServices.BTAG, 100L * i + round));
            }
        }
        sim.runUntil(() -> Runs.signals(sim.host("A"), "sent").size() == 30, Runs.LONG);
        sim.host("A").request("close");
        sim.runFor(Duration.ofMinutes(1));

        List<Long> order = tags(members.get(0));
        assertThat(order).hasSize(30).doesNotHaveDuplicates();
        assertThat(order.stream().filter(tag -> tag / 100 == 1).toList()).isSorted();
        Bytes expected = Bytes.utf8(order.stream()
                .map(tag -> (tag / 100 + "." + tag % 100 + " ").repeat(8000))
                .collect(Collectors.joining()));
        for (Host member : members) {
            assertThat(tags(member)).isEqualTo(order);
            assertThat(member.receivedWhole().get(0).sameAs(expected)).isTrue();
        }
        assertThat(sim.hosts()).allMatch(host -> host.engine().idle() && !host.hasSignalled(SignalType.Kind.FAILED));
    }

    @Test
    void theGroupGoesAtItsSlowestReceiversRate() {
        Simulation sim = Runs.group(2, "delay=1ms", "receivers=2", "");
        sim.host("R2").parameters("inrate=50000");
        sim.host("A").request("connect");
        sim.host("A").request("send pattern:100000");
        sim.runUntil(() -> sim.host("A").hasSignalled(SignalType.Kind.SENT), Runs.LONG);
        assertThat(sim.now() / 1e9).isBetween(1.95, 2.1);
    }

    @Test
    void oneFirstActivatesEveryListeningContextOnAHost() {
        Simulation sim = Runs.group(1, "delay=1ms", "", "");
        sim.host("R1").request("listen");
        sim.host("A").request("connect data=hello last=yes");
        sim.runFor(Duration.ofSeconds(5));
        assertThat(sim.host("R1").receivedWhole())
                .extracting(Bytes::toString)
                .containsExactly("68656c6c6f", "68656c6c6f");
        assertThat(Runs.signals(sim.host("A"), "closed")).hasSize(1);
    }

    private static List<Long> tags(Host member) {
        return member.signals().stream()
                .map(signal -> (Long) signal.values().get("btag"))
                .filter(Objects::nonNull)
                .toList();
    }
}

package dev.bowfin.stacks.xtp.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.analysis.Conversation;
import dev.bowfin.stacks.analysis.Payload;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.sim.Host;
import dev.bowfin.stacks.sim.Impairments;
import dev.bowfin.stacks.sim.Simulation;
import java.time.Duration;
import java.util.List;

/** What the simulation tests share. */
public final class Runs {
    public static final Stack XTP = Stacks.named("xtp");
    public static final Duration LONG = Duration.ofMinutes(10);

    private Runs() {}

    public static Bytes pattern(int length) {
        return Source.pattern(length).read(0, length);
    }

    public static List<Signal> signals(Host host, String name) {
        return host.signals().stream()
                .filter(signal -> signal.name().equals(name))
                .toList();
    }

    public static boolean isOver(Host host) {
        return host.hasSignalled(SignalType.Kind.CLOSED) || host.hasSignalled(SignalType.Kind.FAILED);
    }

    /**
     * Does at host "A" what {@code connect --send} does, which also asks for the close after a failure, and lets a time
     * pass. Returns "success", "unfinished" or the first failure's reason.
     */
    public static String transfer(Simulation sim, int size, Duration time) {
        Host a = sim.host("A");
        a.request("connect");
        long until = sim.now() + time.toNanos();
        sim.runUntil(() -> a.hasSignalled(SignalType.Kind.CONNECTED) || isOver(a), time);
        if (!isOver(a)) {
            a.request("send pattern:" + size);
            sim.runUntil(() -> a.hasSignalled(SignalType.Kind.SENT) || isOver(a), time);
            try {
                a.request("close");
            } catch (Problem nothingIsOpen) {
                assertThat(isOver(a)).isTrue();
            }
        }
        sim.runFor(Duration.ofNanos(Math.max(0, until - sim.now())));
        boolean done = a.hasSignalled(SignalType.Kind.SENT)
                && signals(a, "closed").stream()
                        .anyMatch(signal -> !signal.values().containsValue("abortive"));
        return signals(a, "failed").stream()
                .map(signal -> String.valueOf(signal.values().get("reason")))
                .findFirst()
                .orElse(done ? "success" : "unfinished");
    }

    /** All that one end's payloads hold. */
    public static Bytes rebuilt(Conversation conversation, End from) {
        return conversation.payloads().stream()
                .filter(payload -> payload.from() == from)
                .map(Payload::content)
                .map(content -> content.read(0, (int) content.length()))
                .findFirst()
                .orElse(new Bytes());
    }

    /** A transmitter "A" and receivers "R1" and on, all on one IPv4 link. */
    public static Simulation group(int receivers, String impairments, String transmitter, String receiver) {
        Simulation sim = new Simulation(XTP);
        sim.addLink(Carrier.IPV4, Impairments.parse(impairments));
        sim.addHost("A", Role.INITIATOR).peer(Carrier.IPV4.group(1)).parameters(transmitter);
        for (int i = 1; i <= receivers; i++) {
            sim.addHost("R" + i, Role.RESPONDER).peer(Carrier.IPV4.group(1)).parameters(receiver);
        }
        return sim;
    }
}

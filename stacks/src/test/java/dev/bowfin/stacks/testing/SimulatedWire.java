package dev.bowfin.stacks.testing;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.engine.Setup;
import dev.bowfin.stacks.scenario.internal.Wire;
import dev.bowfin.stacks.sim.Host;
import dev.bowfin.stacks.sim.Impairments;
import dev.bowfin.stacks.sim.Simulation;
import dev.bowfin.stacks.sim.Tap;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** A wire to one long-lived engine, as {@code bowfin listen} would run it, but in virtual time. */
public final class SimulatedWire implements Wire {
    private final Simulation simulation;
    private final Host near;
    private final Host far;
    private final Queue<Delivery> arrived = new ArrayDeque<>();
    private List<Setup.Link> links = List.of();

    public SimulatedWire(Stack stack, Carrier carrier, Role peer) {
        simulation = new Simulation(stack);
        simulation.addLink(carrier, Impairments.parse("delay=100us"));
        near = simulation.addHost("near", Role.INITIATOR).engine(setup -> {
            links = setup.links();
            return new Collector();
        });
        far = simulation.addHost("far", peer);
    }

    public Host peer() {
        return far;
    }

    @Override
    public List<Setup.Link> links() {
        near.engine();
        return links;
    }

    @Override
    public long now() {
        return simulation.now();
    }

    @Override
    public long epoch() {
        return Tap.EPOCH;
    }

    @Override
    public void send(Route to, Bytes message) {
        near.send(to, message);
    }

    @Override
    public @Nullable Delivery receive(long deadline) {
        simulation.runUntil(() -> !arrived.isEmpty(), Duration.ofNanos(Math.max(0, deadline - now())));
        return arrived.poll();
    }

    private final class Collector implements Engine {
        @Override
        public void onMessage(Route from, Address to, Bytes message, long now, Output out) {
            arrived.add(new Delivery(from, to, message.copy(), now));
        }

        @Override
        public void onRequest(Request request, long now, Output out) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void onTime(long now, Output out) {}

        @Override
        public long nextDeadline() {
            return NEVER;
        }

        @Override
        public boolean idle() {
            return true;
        }

        @Override
        public void inspect(Inspector out) {}
    }
}

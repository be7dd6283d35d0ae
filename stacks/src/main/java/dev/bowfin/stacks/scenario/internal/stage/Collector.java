package dev.bowfin.stacks.scenario.internal.stage;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.engine.Setup;
import dev.bowfin.stacks.scenario.internal.stage.Wire.Delivery;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** Stands where an engine would, and only keeps what arrives. */
public final class Collector implements Engine {
    private final Deque<Delivery> arrived = new ArrayDeque<>();
    private List<Setup.Link> links = List.of();

    /** Serves as the factory of an engine. */
    public Engine attach(Setup setup) {
        links = setup.links();
        return this;
    }

    public List<Setup.Link> links() {
        return links;
    }

    /** The oldest first; the caller removes them. */
    public Deque<Delivery> arrived() {
        return arrived;
    }

    @Override
    public void onMessage(Route from, Address to, Bytes message, long now, Output out) {
        arrived.add(new Delivery(from, to, message.copy(), now));
    }

    @Override
    public void onRequest(Request request, long now, Output out) {
        throw new IllegalStateException("A collector has no user");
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

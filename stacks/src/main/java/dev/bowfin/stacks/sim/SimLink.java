package dev.bowfin.stacks.sim;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.sim.internal.Impairer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A simulated medium. A multicast reaches every other host on it, and meets its own fate on the way to each. */
public final class SimLink {
    private static final int LEAST_ETHERNET_PAYLOAD = 46;

    private final Simulation simulation;
    private final int index;
    private final Carrier carrier;
    private final Impairer impairer;
    private final List<Station> stations = new ArrayList<>();
    private boolean cut;

    SimLink(Simulation simulation, int index, Carrier carrier, Impairments impairments) {
        this.simulation = simulation;
        this.index = index;
        this.carrier = carrier;
        this.impairer = new Impairer(impairments);
    }

    public Carrier carrier() {
        return carrier;
    }

    public Impairments impairments() {
        return impairer.impairments();
    }

    public void impair(Impairments impairments) {
        impairer.change(impairments);
    }

    /** While it is cut, every message sent on it is lost. */
    public void cut(boolean cut) {
        this.cut = cut;
    }

    /** Does something to the next {@code count} messages that match; {@code delay} is for {@link Fault#DELAY}. */
    public void arm(Fault fault, Predicate<Packet> match, int count, Duration delay) {
        impairer.arm(fault, match, count, delay.toNanos());
    }

    /** The default address of the n-th host. A host has a different one on each link, as adapters do. */
    Address address(int host) {
        boolean shared = carrier.address(1).kind() != Address.Kind.CIRCUIT;
        return carrier.address(shared ? host + 64 * index : host);
    }

    Station attach(Host host, int linkOfHost, Address address) {
        Station station = new Station(this, host, linkOfHost, address);
        stations.add(station);
        return station;
    }

    Frame frame(Address from, Address to, Bytes message, long time) {
        return carrier.wrap(simulation.stack().protocol(), from, to, message, Tap.EPOCH + time)
                .interfaceId(index);
    }

    void transmit(Station sender, Address to, Bytes message) {
        long leaves = Math.max(simulation.now(), sender.busyUntil) + impairer.sendingTime(message.length());
        sender.busyUntil = leaves;
        Packet packet = impairer.isArmed()
                ? Dissection.of(frame(sender.address, to, message, leaves), DecodeAs.standard())
                : null;
        boolean first = true;
        for (Station receiver : stations) {
            if (receiver != sender && (to.isMulticast() || to.equals(receiver.address))) {
                travel(sender, receiver, to, message, packet, first);
                first = false;
            }
        }
        if (first) {
            travel(sender, null, to, message, packet, true);
        }
    }

    private void travel(
            Station sender,
            @Nullable Station receiver,
            Address to,
            Bytes message,
            @Nullable Packet packet,
            boolean first) {
        impairer.decide(message.length(), packet);
        boolean lost = cut || impairer.lost();
        Bytes copy = message.copy();
        impairer.corrupt(copy);
        long arrives = sender.busyUntil + impairments().delay() + impairer.hold();
        int copies = lost ? 0 : impairer.duplicated() ? 2 : 1;
        if (!simulation.taps().isEmpty()) {
            Journey journey =
                    new Journey(sender, receiver, to, message, copy, sender.busyUntil, arrives, copies, first);
            simulation.taps().forEach(tap -> tap.see(journey));
        }
        for (int i = 0; receiver != null && i < copies; i++) {
            simulation.schedule(arrives, receiver.host, receiver.routeTo(sender.address), to, padded(copy));
        }
    }

    private Bytes padded(Bytes message) {
        return carrier == Carrier.ETHERNET && message.length() < LEAST_ETHERNET_PAYLOAD
                ? Bytes.zeros(LEAST_ETHERNET_PAYLOAD).put(0, message)
                : message;
    }

    /** A host's adapter on a link. */
    static final class Station {
        final SimLink link;
        final Host host;
        final Address address;
        private final int linkOfHost;
        private @Nullable Route lastRoute;
        private long busyUntil;

        private Station(SimLink link, Host host, int linkOfHost, Address address) {
            this.link = link;
            this.host = host;
            this.linkOfHost = linkOfHost;
            this.address = address;
        }

        private Route routeTo(Address peer) {
            if (lastRoute == null || !lastRoute.peer().equals(peer)) {
                lastRoute = new Route(linkOfHost, peer);
            }
            return lastRoute;
        }
    }

    /**
     * One message on its way to one receiver, or to nobody.
     *
     * @param copies how many arrive
     * @param first false for the further receivers of a multicast
     */
    record Journey(
            Station sender,
            @Nullable Station receiver,
            Address to,
            Bytes sent,
            Bytes arriving,
            long leaves,
            long arrives,
            int copies,
            boolean first) {}
}

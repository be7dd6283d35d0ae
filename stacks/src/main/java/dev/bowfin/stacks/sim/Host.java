package dev.bowfin.stacks.sim;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.engine.Setup;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.engine.internal.SignalQueue;
import dev.bowfin.stacks.internal.Lines;
import dev.bowfin.stacks.sim.SimLink.Station;
import dev.bowfin.stacks.sim.internal.MemoryInbox;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An engine in a {@link Simulation}, with its user's side. Unless told otherwise it keeps every signal and all
 * received data, and an initiator's peer is the first responder on each link.
 */
public final class Host {
    private final Simulation simulation;
    private final int number;
    private final String name;
    private final Role role;
    private final List<Station> stations = new ArrayList<>();
    private final List<Signal> signals = new ArrayList<>();
    private final SignalQueue pending = new SignalQueue(signals::add);
    private final MemoryInbox memory = new MemoryInbox();
    private final Engine.Output output = new Output();
    private Function<Setup, Engine> factory;
    private Arguments parameters = Arguments.NONE;
    private Inbox inbox = memory;
    private List<SimLink> links;
    private @Nullable Address address;
    private @Nullable Address peer;
    private @Nullable Engine engine;
    private long deadline = Engine.NEVER;
    private int lives;
    private boolean dead;

    Host(Simulation simulation, int number, String name, Role role) {
        this.simulation = simulation;
        this.number = number;
        this.name = name;
        this.role = role;
        this.factory = simulation.stack()::engine;
        this.links = simulation.links();
    }

    public Host parameters(Arguments parameters) {
        this.parameters = parameters;
        return this;
    }

    /** Parameters as people type them: {@code window=30 timer-cc=1s}. */
    public Host parameters(String line) {
        return parameters(Lines.arguments(simulation.stack().parameters(), Lines.words(line), Path.of("")));
    }

    /** Puts it on these links alone. */
    public Host links(List<SimLink> links) {
        this.links = List.copyOf(links);
        return this;
    }

    /** Sets its address on its first link. */
    public Host address(Address address) {
        this.address = address;
        return this;
    }

    /** Names the host or multicast group that it talks to. */
    public Host peer(Address peer) {
        this.peer = peer;
        return this;
    }

    public Host inbox(Inbox inbox) {
        this.inbox = inbox;
        return this;
    }

    /** Runs another engine than the stack's own, such as a scripted or a faulty one. */
    public Host engine(Function<Setup, Engine> factory) {
        this.factory = factory;
        return this;
    }

    /** Passes signals on instead of keeping them. The listener may make requests. */
    public Host onSignal(Consumer<Signal> listener) {
        pending.listener(listener);
        return this;
    }

    public String name() {
        return name;
    }

    public Address addressOn(SimLink link) {
        return address != null && links.indexOf(link) == 0 ? address : link.address(number);
    }

    /** Its engine, which is started if it has not been. */
    public Engine engine() {
        if (engine == null) {
            List<Setup.Link> attached = new ArrayList<>();
            for (SimLink link : links) {
                if (stations.size() < links.size()) {
                    stations.add(link.attach(this, stations.size(), addressOn(link)));
                }
                attached.add(new Setup.Link(
                        link.carrier(),
                        addressOn(link),
                        peerOn(link),
                        link.carrier().maxMessage()));
            }
            long seed =
                    new SplittableRandom(links.get(0).impairments().seed() << 24 ^ number << 12 ^ lives++).nextLong();
            engine = factory.apply(new Setup(role, List.copyOf(attached), parameters, seed, inbox));
            deadline = engine.nextDeadline();
        }
        return engine;
    }

    public void request(Request request) {
        startAll();
        if (!dead) {
            engine().onRequest(request, simulation.now(), output);
            settle();
        }
    }

    /** A request as people type it: {@code send pattern:70000}. */
    public void request(String line) {
        request(Lines.request(simulation.stack(), Lines.words(line), Path.of("")));
    }

    /** Sends any bytes in its name, without its engine's knowledge. */
    public void send(Route to, Bytes message) {
        startAll();
        output.send(to, message);
    }

    /** Makes it fall silent, as in a crash. */
    public void kill() {
        dead = true;
    }

    /** Gives it a new engine that remembers nothing. */
    public void restart() {
        dead = false;
        engine = null;
    }

    public List<Signal> signals() {
        return Collections.unmodifiableList(signals);
    }

    public boolean hasSignalled(SignalType.Kind kind) {
        return signals.stream().anyMatch(signal -> signal.kind() == kind);
    }

    /** The wholes that it has received, in the order in which they began. Open ones count with what they have. */
    public List<Bytes> received() {
        return memory.contents();
    }

    /** Those of them that are known to be whole. */
    public List<Bytes> receivedWhole() {
        return memory.finished();
    }

    long deadline() {
        engine();
        return dead ? Engine.NEVER : deadline;
    }

    void deliver(Route from, Address to, Bytes message) {
        if (!dead) {
            engine().onMessage(from, to, message, simulation.now(), output);
            settle();
        }
    }

    void wake() {
        engine().onTime(simulation.now(), output);
        if (engine().nextDeadline() <= simulation.now()) {
            throw new IllegalStateException(name + "'s engine left a timer due");
        }
        settle();
    }

    private void startAll() {
        if (engine == null || stations.size() < links.size() || lastHost().engine == null) {
            simulation.hosts().forEach(Host::engine);
        }
    }

    private Host lastHost() {
        return simulation.hosts().get(simulation.hosts().size() - 1);
    }

    private void settle() {
        deadline = engine().nextDeadline();
        pending.tell();
    }

    private @Nullable Address peerOn(SimLink link) {
        if (peer != null) {
            return peer;
        }
        Address.Kind kind = addressOn(link).kind();
        if (role == Role.RESPONDER && kind != Address.Kind.CIRCUIT) {
            return null;
        }
        return simulation.hosts().stream()
                .filter(other -> other != this && other.links.contains(link))
                .min((a, b) -> b.role.compareTo(a.role))
                .map(other -> other.addressOn(link))
                .orElse(null);
    }

    private final class Output implements Engine.Output {
        @Override
        public void send(Route to, Bytes message) {
            Station station = stations.get(to.link());
            Address target = to.peer();
            if (station.link.carrier() == Carrier.UDP && target.kind() != station.address.kind()) {
                target = peerOn(station.link);
            }
            if (target != null) {
                station.link.transmit(station, target, message);
            }
        }

        @Override
        public void signal(Signal signal) {
            pending.add(signal);
        }
    }
}

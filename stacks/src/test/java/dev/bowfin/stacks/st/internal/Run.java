package dev.bowfin.stacks.st.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.FieldNode;
import dev.bowfin.dissectors.field.FieldTree;
import dev.bowfin.dissectors.filter.Filter;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.analysis.Analysis;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.sim.Fault;
import dev.bowfin.stacks.sim.Host;
import dev.bowfin.stacks.sim.Impairments;
import dev.bowfin.stacks.sim.Simulation;
import dev.bowfin.stacks.sim.Tap;
import dev.bowfin.stacks.testing.Analyses;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A simulation of two ST engines, with the steps that most tests share. */
public final class Run {
    public static final Stack ST = new StStack();

    private static final Duration PATIENCE = Duration.ofMinutes(10);

    public final Simulation simulation = new Simulation(ST);
    public final Host a;
    public final Host b;
    public final Tap tap;

    public Run(String link, String parametersOfA, String parametersOfB) {
        this(Carrier.ETHERNET_SNAP, List.of(link), parametersOfA, parametersOfB);
    }

    public Run(Carrier carrier, List<String> links, String parametersOfA, String parametersOfB) {
        links.forEach(link -> simulation.addLink(carrier, Impairments.parse(link)));
        a = simulation.addHost("A", Role.INITIATOR).parameters(parametersOfA);
        b = simulation.addHost("B", Role.RESPONDER).parameters(parametersOfB);
        tap = simulation.tap();
    }

    public static Run connected(String parametersOfA, String parametersOfB) {
        Run run = new Run("delay=1ms", parametersOfA, parametersOfB);
        run.ask("connect");
        return run;
    }

    public static Bytes pattern(int length) {
        return Source.pattern(length).read(0, length);
    }

    /** Makes a request of A, and returns the signal that ends it. */
    public Signal ask(String request) {
        int before = a.signals().size();
        a.request(request);
        simulation.runUntil(() -> outcome(before).isPresent(), PATIENCE);
        return outcome(before).orElseThrow(() -> new AssertionError("Nothing came of " + request));
    }

    public void arm(Fault fault, String filter, int count, Duration delay) {
        simulation
                .links()
                .get(0)
                .arm(fault, Filter.compile(filter, Catalog.standard()).matcher(), count, delay);
    }

    public void drop(String filter) {
        arm(Fault.DROP, filter, 1, Duration.ZERO);
    }

    public Analysis analysis() {
        return Analyses.of(tap.trace());
    }

    /** One line for each matching frame, with the values of some fields. */
    public List<String> fields(String filter, String... names) {
        Analysis analysis = analysis();
        Predicate<Packet> matches = Filter.compile(filter, Analysis.catalog()).matcher();
        Packet packet = analysis.dissection().packet();
        List<String> lines = new ArrayList<>();
        for (int frame = 1; frame <= analysis.analysed(); frame++) {
            if (matches.test(packet.read(frame))) {
                FieldTree tree = packet.tree();
                lines.add(Stream.of(names)
                        .map(name -> tree.first(name).map(FieldNode::value).orElse("-"))
                        .collect(Collectors.joining(" ")));
            }
        }
        return lines;
    }

    private Optional<Signal> outcome(int from) {
        List<Signal> signals = a.signals();
        for (Signal signal : signals.subList(from, signals.size())) {
            if (signal.kind() != SignalType.Kind.OTHER
                    || List.of(StServices.AVAILABLE, StServices.STATE, StServices.ENDED)
                            .contains(signal.type())) {
                return Optional.of(signal);
            }
        }
        return Optional.empty();
    }
}

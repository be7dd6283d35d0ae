package dev.bowfin.stacks.lastport.internal.engine;

import dev.bowfin.stacks.lastport.internal.LastportParameters;
import dev.bowfin.stacks.lastport.internal.Rules;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a node within its limits on circuits and associations, so that those which nobody uses cannot shut out a client.
 *
 * <p>A half-open circuit is put aside, where it costs no timer and no room, until its peer shows that it got the
 * Stack. Only then may it take the place of a circuit that is running but carries no transactions.
 */
final class Admission {
    private static final int MAX_ASIDE = 8192;

    private final Node node;
    /** By the peer's node id, oldest first. */
    private final Map<Long, Circuit> aside = new LinkedHashMap<>();

    Admission(Node node) {
        this.node = node;
    }

    /** Whether a Start can be answered. */
    boolean admitsStart() {
        return hasRoom() || node.circuits.values().stream().anyMatch(Admission::unused);
    }

    /** The circuit for a Start from a node that has none in use. Call {@link #settle} once it has answered. */
    Circuit circuitForStart() {
        Circuit known = aside.remove(node.message.sourceNode());
        if (known == null || node.circuits.putIfAbsent(known.id, known) != null) {
            return new Circuit(node, node.message.sourceNode(), List.of(node.arrival));
        }
        return known;
    }

    /** Puts the oldest half-open circuit aside, if there is one circuit too many. */
    void settle() {
        if (node.circuits.size() > node.parameters.get(LastportParameters.CIRCUITS)) {
            putOneAside();
        }
    }

    /** The circuit that was put aside and that the message in hand is for; null if there is none, or no room. */
    @Nullable
    Circuit recall(int id) {
        Circuit circuit = aside.get(node.message.sourceNode());
        if (circuit == null || circuit.id != id || node.circuitTo(circuit.peer()) != null || !makeRoomForCircuit()) {
            return null;
        }
        aside.remove(circuit.peer());
        node.circuits.put(id, circuit);
        return circuit;
    }

    boolean makeRoomForCircuit() {
        if (!hasRoom() && !putOneAside()) {
            node.circuits.values().stream()
                    .filter(Admission::unused)
                    .findFirst()
                    .ifPresent(circuit -> circuit.halt(
                            Rules.STOP_NO_RESOURCES,
                            "the client had not used the circuit, and another needed its room"));
        }
        return hasRoom();
    }

    /** The circuit with the most unused associations gives up its oldest, but never for one of its own. */
    boolean makeRoomForAssociation(@Nullable Circuit asking) {
        long limit = node.parameters.get(LastportParameters.ASSOCIATIONS);
        if (node.associations.size() >= limit) {
            long own = asking == null ? 0 : yielding(asking);
            node.circuits.values().stream()
                    .filter(circuit -> yielding(circuit) > own)
                    .max(Comparator.comparingLong(Admission::yielding))
                    .flatMap(circuit -> circuit.associations.stream()
                            .filter(Association::yields)
                            .findFirst())
                    .ifPresent(oldest -> ((ServerAssociation) oldest).makeWay());
        }
        return node.associations.size() < limit;
    }

    private boolean hasRoom() {
        return node.circuits.size() < node.parameters.get(LastportParameters.CIRCUITS);
    }

    private boolean putOneAside() {
        Optional<Circuit> oldest =
                node.circuits.values().stream().filter(Circuit::halfOpen).findFirst();
        oldest.ifPresent(circuit -> {
            circuit.rest();
            node.circuits.remove(circuit.id);
            aside.put(circuit.peer(), circuit);
            if (aside.size() > MAX_ASIDE) {
                aside.remove(aside.keySet().iterator().next());
            }
        });
        return oldest.isPresent();
    }

    private static boolean unused(Circuit circuit) {
        return circuit.associations.stream().allMatch(Association::yields);
    }

    private static long yielding(Circuit circuit) {
        return circuit.associations.stream().filter(Association::yields).count();
    }
}

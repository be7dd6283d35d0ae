package dev.bowfin.stacks.lastport.internal;

import dev.bowfin.dissectors.lastport.internal.MessageKind;
import dev.bowfin.dissectors.packet.Address;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Tells which nodes a frame passes between. A message names only its sender; the receiver is known by its address. */
final class SeenNodes {
    private static final Address FIRST = new Address(Address.Kind.SIDE, 0, 0, 0);
    private static final Address SECOND = new Address(Address.Kind.SIDE, 0, 0, 1);

    private final Scene scene;
    private final Map<Address, SeenNode> byAddress = new HashMap<>();
    private final Map<Long, SeenNode> byId = new HashMap<>();
    private final Set<SeenNode> all = new LinkedHashSet<>();
    private long firstId = -1;

    SeenNodes(Scene scene) {
        this.scene = scene;
    }

    Set<SeenNode> all() {
        return all;
    }

    SeenNode sender() {
        long id = scene.message.sourceNode();
        if (scene.source.kind() == Address.Kind.NONE) {
            // Pasted hex has no addresses: take it for an exchange between two nodes.
            firstId = firstId < 0 ? id : firstId;
            scene.source = id == firstId ? FIRST : SECOND;
            scene.destination = id == firstId ? SECOND : FIRST;
        }
        SeenNode node = byAddress.get(scene.source);
        if (node == null || node.id != id) {
            node = identify(id, node != null && !node.hasSpoken() ? node : null);
        }
        node.lastFrame = scene.frame;
        return node;
    }

    /** Null for a multicast. */
    @Nullable
    SeenNode receiver(SeenNode sender) {
        if (scene.destination.isMulticast()) {
            return null;
        }
        SeenNode node = byAddress.get(scene.destination);
        if (node == null) {
            SeenCircuit starting = scene.message.kind() == MessageKind.START ? sender.lastStarted : null;
            // The same Start to a new address tries another adapter of the same node.
            boolean again = starting != null
                    && starting.open()
                    && starting.startSeen()
                    && starting.takesStart(starting.first)
                    && all.contains(starting.second.node);
            node = starting != null && again ? starting.second.node : create();
            bind(scene.destination, node);
        }
        node.lastFrame = scene.frame;
        return node;
    }

    void forgetSilentSince(int frame) {
        all.forEach(node -> node.forgetSilentSince(frame));
        all.removeIf(node -> node.lastFrame < frame);
        byId.values().removeIf(node -> node.lastFrame < frame);
        byAddress
                .entrySet()
                .removeIf(entry -> entry.getValue().lastFrame < frame
                        || !entry.getValue().addresses.contains(entry.getKey()));
    }

    /** @param silent the node that has so far been known only as this address */
    private SeenNode identify(long id, @Nullable SeenNode silent) {
        SeenNode node = byId.get(id);
        if (node == null) {
            node = silent == null ? create() : silent;
            node.identify(id);
            byId.put(id, node);
        } else if (silent != null) {
            node.absorb(silent);
            all.remove(silent);
        }
        bind(scene.source, node);
        return node;
    }

    private void bind(Address address, SeenNode node) {
        byAddress.put(address, node);
        node.addAddress(address);
        scene.made++;
    }

    private SeenNode create() {
        SeenNode node = new SeenNode(scene);
        all.add(node);
        return node;
    }
}

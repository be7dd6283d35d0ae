package dev.bowfin.stacks.live.internal.wire;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.packet.Binding;
import dev.bowfin.dissectors.packet.Protocol;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.live.internal.LinkSpec;
import java.nio.channels.Selector;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Opens the wire that a link names. */
public final class Wires {
    private Wires() {}

    /** The number that announces a protocol which the link is known to carry. */
    public static int number(Protocol protocol, Binding.Selector selector) {
        return protocol.bindings().stream()
                .filter(binding -> binding.selector() == selector)
                .findFirst()
                .orElseThrow()
                .key();
    }

    /** @param index which of its end's links it is */
    public static Wire open(Stack stack, Role role, LinkSpec spec, int index, Selector selector) {
        if (!spec.kind().carries(stack)) {
            throw new Problem(
                    stack.protocol().label() + " does not run on " + spec.kind().word(),
                    "Use "
                            + Stream.of(LinkSpec.Kind.values())
                                    .filter(kind -> kind.carries(stack))
                                    .map(LinkSpec.Kind::word)
                                    .collect(Collectors.joining(" or ")));
        }
        return switch (spec.kind()) {
            case SIM -> throw new Problem("A simulated link cannot be mixed with real ones", "Use one kind");
            case UDP -> UdpWire.open(spec, stack.protocol(), role, selector);
            case ETH -> EthernetWire.onInterface(spec, stack, role, index, selector);
            case ETHUDP -> EthernetWire.inTunnel(spec, stack, role, index, selector);
            case IP -> IpWire.open(spec, stack.protocol(), role, selector);
        };
    }
}

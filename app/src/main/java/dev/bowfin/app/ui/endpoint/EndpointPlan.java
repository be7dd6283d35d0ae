package dev.bowfin.app.ui.endpoint;

import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.live.internal.LinkSpec;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * An endpoint as the user described it. Received data goes to {@code receiveFile}, if there is one, and
 * with {@code messages} each message to a file of its own too.
 */
record EndpointPlan(
        Stack stack,
        Role role,
        List<LinkSpec> links,
        Values parameters,
        @Nullable Path receiveFile,
        boolean messages) {
    /** An initiator with its defaults, facing the simulated peer. */
    static EndpointPlan trial(Stack stack) {
        return new EndpointPlan(
                stack, Role.INITIATOR, List.of(LinkSpec.parse("sim")), new Values(stack.parameters()), null, false);
    }

    boolean simulated() {
        return links.get(0).kind() == LinkSpec.Kind.SIM;
    }

    String title() {
        return stack.protocol().label() + " " + word(role);
    }

    String where() {
        return links.stream().map(LinkSpec::toString).collect(Collectors.joining("  "));
    }

    static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }
}

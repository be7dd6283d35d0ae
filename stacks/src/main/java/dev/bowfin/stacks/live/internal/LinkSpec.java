package dev.bowfin.stacks.live.internal;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.sim.Impairments;
import dev.bowfin.stacks.sim.internal.Impairer;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** A link as users write it, such as {@code udp:192.0.2.7:4000,loss=10%}. Reading one opens and looks up nothing. */
public final class LinkSpec {
    private static final String FORMS =
            "Use sim, udp:HOST:PORT, eth:IFACE, ethudp:HOST:PORT,bind=HOST:PORT or ip:IFACE,peer=ADDRESS";

    private final String text;
    private final Kind kind;
    private final String target;
    private final Map<String, String> settings = new HashMap<>();
    private final Impairments impairments;

    /** The word before the colon. */
    public enum Kind {
        /** Bowfin's own engine as the peer. */
        SIM("carrier"),
        /** One message a datagram. */
        UDP("bind", "mtu"),
        /** Ethernet frames on an interface. */
        ETH("peer", "mac", "carrier", "mtu"),
        /** One Ethernet frame a datagram. */
        ETHUDP("bind", "peer", "mac", "carrier", "mtu"),
        /** IP packets on an interface. */
        IP("peer", "bind", "mtu");

        private final String settings;

        Kind(String... settings) {
            this.settings = String.join(" ", settings);
        }

        /** The names of its settings, apart from the impairments. */
        public List<String> settings() {
            return List.of(settings.split(" ", -1));
        }

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }

        /** Whether a protocol can run on it. */
        public boolean carries(Stack stack) {
            return switch (this) {
                case SIM, UDP -> true;
                case ETH, ETHUDP -> Carrier.ETHERNET.carries(stack.protocol());
                case IP -> Carrier.IPV4.carries(stack.protocol());
            };
        }
    }

    private LinkSpec(String text) {
        this.text = text;
        String[] parts = text.split("\\s*,\\s*", -1);
        String[] head = parts[0].split(":", 2);
        kind = Stream.of(Kind.values())
                .filter(each -> each.word().equalsIgnoreCase(head[0]))
                .findFirst()
                .orElseThrow(() -> new Problem("This is no kind of link", FORMS));
        target = head.length > 1 ? head[1].strip() : "";
        if (target.isEmpty() != (kind == Kind.SIM)) {
            throw new Problem(
                    target.isEmpty() ? "It does not say where to go" : "A simulated link has no address", FORMS);
        }
        Impairments given = kind == Kind.SIM ? Impairments.NONE.with("delay", "1ms") : Impairments.NONE;
        for (int i = 1; i < parts.length; i++) {
            String[] pair = parts[i].split("\\s*=\\s*", 2);
            String name = pair[0].toLowerCase(Locale.ROOT);
            if (Impairer.SETTINGS.contains(name)) {
                given = given.with(name, pair.length > 1 ? pair[1] : "");
            } else if (kind.settings().contains(name)) {
                settings.put(name, pair.length > 1 ? pair[1] : "");
            } else if (!parts[i].isEmpty()) {
                List<String> known = Stream.concat(kind.settings().stream(), Impairer.SETTINGS.stream())
                        .toList();
                throw new Problem("It has no setting \"" + Text.printable(name) + "\"", Text.suggestion(name, known));
            }
        }
        impairments = given;
    }

    /** @throws Problem that names the link, if the text is none */
    public static LinkSpec parse(String text) {
        try {
            LinkSpec link = new LinkSpec(text.strip());
            LinkSettings.check(link);
            return link;
        } catch (Problem problem) {
            throw problem.at("Link " + Text.printable(text));
        }
    }

    public Kind kind() {
        return kind;
    }

    /** What follows the colon: a host and port, or an interface. */
    public String target() {
        return target;
    }

    /** One of its kind's {@link Kind#settings}, as it was written. */
    public Optional<String> setting(String name) {
        return Optional.ofNullable(settings.get(name));
    }

    public Impairments impairments() {
        return impairments;
    }

    /** As it was written, safe to print. */
    @Override
    public String toString() {
        return Text.printable(text);
    }
}

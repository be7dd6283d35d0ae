package dev.bowfin.app.ui.list;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.filter.Filter;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.packet.Packet;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Compiled colouring rules, for one thread. */
final class Colouring {
    private final List<Compiled> rules = new ArrayList<>();

    /** A stored rule that no longer compiles is passed over; the editor shows what is wrong with it. */
    Colouring(List<ColouringRule> wanted, Catalog catalog) {
        for (ColouringRule rule : wanted) {
            try {
                if (rule.enabled() && !rule.filter().isBlank()) {
                    rules.add(
                            new Compiled(Filter.compile(rule.filter(), catalog).matcher(), rule.tint()));
                }
            } catch (Problem ignored) {
                // See above.
            }
        }
    }

    Tint of(Packet packet) {
        for (Compiled rule : rules) {
            if (rule.matcher().test(packet)) {
                return rule.tint();
            }
        }
        return Tint.NONE;
    }

    private record Compiled(Predicate<Packet> matcher, Tint tint) {}
}

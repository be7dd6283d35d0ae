package dev.bowfin.stacks.scenario.internal.steps;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.stacks.scenario.internal.stage.Cast;
import dev.bowfin.stacks.scenario.internal.stage.Cast.Link;
import dev.bowfin.stacks.scenario.internal.text.Expression;
import dev.bowfin.stacks.scenario.internal.text.Line;
import dev.bowfin.stacks.scenario.internal.text.Variables;
import dev.bowfin.stacks.scenario.internal.text.Words;
import dev.bowfin.stacks.sim.Fault;
import dev.bowfin.stacks.sim.Impairments;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;

/** The lines that do something to links. */
final class LinkSteps {
    private static final long ALL = Long.MAX_VALUE;

    private LinkSteps() {}

    static Consumer<Run> fault(String keyword, Words words, Cast cast) {
        Fault fault = Fault.valueOf(keyword.toUpperCase(Locale.ROOT));
        String delay = fault == Fault.DELAY ? Timing.time(words) : "0";
        String count;
        if (words.take("all")) {
            count = Long.toString(ALL);
        } else {
            count = words.peek().matches("[\\d$(][^=]*") ? Expression.checked(words.next("")) : "1";
        }
        FramePattern pattern = new FramePattern(words, cast, Catalog.standard(), null);
        return run -> {
            Trap trap = new Trap(words.line(), pattern.bind(run), run.variables.number(count), cast.links());
            run.traps.add(trap);
            for (Link link : cast.links()) {
                run.stage.arm(link.index(), fault, packet -> trap.strikes(link, packet), run.variables.time(delay));
            }
        };
    }

    static Consumer<Run> cut(Words words, Cast cast, boolean cut) {
        List<Link> links = words.more() ? List.of(cast.link(words.next(""))) : cast.links();
        return run -> {
            links.forEach(link -> run.stage.cut(link.index(), cut));
            if (!cut) {
                run.traps.forEach(trap -> trap.links.removeAll(links));
            }
        };
    }

    static Consumer<Run> impair(Words words, Cast cast) {
        List<String> terms = words.terms();
        boolean named = !terms.isEmpty() && !terms.get(0).contains("=");
        List<Link> links = named ? List.of(cast.link(terms.remove(0))) : cast.links();
        if (terms.isEmpty()) {
            throw new Problem("A setting is missing", "Write it like: impair loss=10%");
        }
        String settings = String.join(",", terms);
        Impairments.parse(Variables.isConstant(settings) ? settings : "");
        return run ->
                links.forEach(link -> run.stage.impair(link.index(), now -> now.with(run.variables.written(settings))));
    }

    /** A fault that lies in wait on several links, and counts its strikes on all of them. */
    static final class Trap {
        final Line line;
        final FramePattern.Bound match;

        private final long most;
        private final List<Link> links;
        private long strikes;

        private Trap(Line line, FramePattern.Bound match, long most, List<Link> links) {
            this.line = line;
            this.match = match;
            this.most = most;
            this.links = new ArrayList<>(links);
        }

        /** Whether it waited for a number of frames in vain, which leaves the case without its point. */
        boolean missed() {
            return strikes == 0 && most > 0 && most != ALL;
        }

        private boolean strikes(Link link, Packet packet) {
            if (strikes >= most || !links.contains(link) || !match.test(packet)) {
                return false;
            }
            strikes++;
            match.capture(packet);
            return true;
        }
    }
}

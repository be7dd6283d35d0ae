package dev.bowfin.stacks.scenario.internal.steps;

import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.stacks.scenario.internal.stage.Cast.Link;
import dev.bowfin.stacks.scenario.internal.text.Line;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The lines that do something to links. */
final class LinkSteps {
    private static final long ALL = Long.MAX_VALUE;

    private LinkSteps() {}

    static Consumer<Run> strike(Statement.Strike strike, Line line) {
        return run -> {
            Trap trap = new Trap(line, strike.pattern().bind(run), strike.frames(run.variables), run.cast.links());
            run.traps.add(trap);
            long delay = run.variables.time(strike.delay());
            for (Link link : run.cast.links()) {
                run.stage.arm(link.index(), strike.fault(), packet -> trap.strikes(run, link, packet), delay);
            }
        };
    }

    static Consumer<Run> cut(Statement.Cut cut) {
        return run -> {
            List<Link> links = run.cast.linkOrAll(cut.link());
            links.forEach(link -> run.stage.cut(link.index(), cut.cut()));
            if (!cut.cut()) {
                run.traps.forEach(trap -> trap.links.removeAll(links));
            }
        };
    }

    static Consumer<Run> impair(Statement.Impair impair) {
        return run -> run.cast
                .linkOrAll(impair.link())
                .forEach(link -> run.stage.impair(link.index(), now -> impair.change(now, run.variables)));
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

        private boolean strikes(Run run, Link link, Packet packet) {
            if (strikes >= most || !links.contains(link) || !match.test(packet)) {
                return false;
            }
            strikes++;
            match.capture(run, packet);
            return true;
        }
    }
}

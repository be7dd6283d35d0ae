package dev.bowfin.stacks.lastport.internal.engine;

import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.lastport.internal.Rules;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The ways to one node, with the rate that it allows on each (4.1, 4.4.3). */
final class Paths {
    private static final int LIMIT = 8;

    private final List<Way> ways = new ArrayList<>();
    private int turn;

    /** One path. A purged one is kept, so that it can be tried again. */
    static final class Way {
        final Route route;
        boolean usable = true;
        /** Remote_Message_Rate; 0 is no limit. */
        int rate;
        /** What the peer last said of the rate that we impose. */
        int echo;

        private int sent;
        private long secondEnds;

        Way(Route route) {
            this.route = route;
        }

        private boolean take(long now) {
            if (rate == 0) {
                return true;
            }
            if (now >= secondEnds) {
                sent = 0;
                secondEnds = now + Rules.SECOND;
            }
            if (sent >= rate) {
                return false;
            }
            sent++;
            return true;
        }
    }

    List<Way> all() {
        return ways;
    }

    @Nullable
    Way find(Route route) {
        for (Way way : ways) {
            if (way.route.link() == route.link() && way.route.peer().equals(route.peer())) {
                return way;
            }
        }
        return null;
    }

    /** A message that arrives proves its path (4.1.1). */
    Way confirm(Route route) {
        Way way = find(route);
        if (way == null) {
            if (ways.size() == LIMIT) {
                ways.remove(ways.stream().filter(old -> !old.usable).findFirst().orElse(ways.get(LIMIT - 1)));
            }
            way = new Way(route);
            ways.add(way);
        }
        way.usable = true;
        return way;
    }

    void setAllUsable(boolean usable) {
        ways.forEach(way -> way.usable = usable);
    }

    int usable() {
        int count = 0;
        for (Way way : ways) {
            count += way.usable ? 1 : 0;
        }
        return count;
    }

    boolean rateLimited() {
        for (Way way : ways) {
            if (way.usable && way.rate != 0) {
                return true;
            }
        }
        return false;
    }

    /** The next path in turn, usable or not. */
    Way next() {
        turn = turn + 1 >= ways.size() ? 0 : turn + 1;
        return ways.get(turn);
    }

    /** The next path that can take a Run message now, which is counted against its rate; null if none can. */
    @Nullable
    Way nextForRun(long now) {
        for (int i = 0; i < ways.size(); i++) {
            Way way = next();
            if (way.usable && way.take(now)) {
                return way;
            }
        }
        return null;
    }

    /** When a path that has used up its rate can next send; never, if none is usable. */
    long nextCredit() {
        return ways.stream()
                .filter(way -> way.usable)
                .mapToLong(way -> way.secondEnds)
                .min()
                .orElse(Engine.NEVER);
    }
}

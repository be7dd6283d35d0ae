package dev.bowfin.stacks.st.internal.engine;

import dev.bowfin.stacks.engine.Route;
import java.util.ArrayList;
import java.util.List;

/** The ways to one peer (annex B), and how long an answer takes on them. */
final class Paths {
    private static final int MOST = 8;

    /** A path that has left this many Blocks in a row unanswered is only tried now and then. */
    private static final int MISSES = 3;

    private static final int TURNS_BETWEEN_TRIALS = 61;
    private static final long LEAST_PATIENCE = 20_000_000;

    private final List<Route> routes = new ArrayList<>();
    private final int[] misses = new int[MOST];
    private int latest;
    private long turn;
    private long roundTrip = -1;

    Paths(Route first) {
        routes.add(first);
    }

    /** Notes where a valid operation came from; a peer's address need not stay the same (B.1). */
    void heard(Route from) {
        if (!routes.get(latest).equals(from)) {
            add(from);
            latest = routes.indexOf(from);
        }
        misses[latest] = 0;
    }

    void add(Route route) {
        if (routes.contains(route)) {
            return;
        }
        if (routes.size() < MOST) {
            routes.add(route);
        } else {
            routes.set((latest + 1) % MOST, route);
        }
    }

    /** Where answers go. */
    Route latest() {
        return routes.get(latest);
    }

    /** Makes the next path the one for Control operations, after one went unanswered. */
    void change() {
        latest = (latest + 1) % routes.size();
    }

    /** The path for the next Block. */
    Route next() {
        for (int i = 0; i < routes.size(); i++) {
            int index = (int) (turn++ % routes.size());
            if (misses[index] < MISSES || turn % TURNS_BETWEEN_TRIALS == 0) {
                return routes.get(index);
            }
        }
        return routes.get((int) (turn++ % routes.size()));
    }

    void missed(Route route) {
        int index = routes.indexOf(route);
        if (index >= 0) {
            misses[index] = Math.min(MISSES, misses[index] + 1);
        }
    }

    List<Route> all() {
        return routes;
    }

    void measured(long nanos) {
        roundTrip = roundTrip < 0 ? nanos : Math.max(nanos, (7 * roundTrip + nanos) / 8);
    }

    /** How long to wait before asking again for a Block or for Slots; 10.1 leaves that to the implementation. */
    long patience(long opTimeout) {
        return roundTrip < 0 ? opTimeout : Math.min(opTimeout, Math.max(LEAST_PATIENCE, 3 * roundTrip));
    }
}

package dev.bowfin.stacks.xtp.internal.engine;

import dev.bowfin.dissectors.xtp.internal.XtpAddress;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.xtp.internal.Rules;
import dev.bowfin.stacks.xtp.internal.XtpParameters;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** A host's contexts and the two ways to find one: by its return key, or in the translation map (4.2.2, 4.2.3). */
final class Contexts {
    /** How long a copy of a FIRST is ignored after its association has ended. */
    private static final long REMEMBERED_FOR = 2_000_000_000L;

    private static final int MOST_REMEMBERED = 4096;
    private static final int FIRST_FREE_PORT = 49_152;

    private final Wire wire;
    private final int limit;
    private final Map<Long, Context> byKey = new LinkedHashMap<>();
    private final Map<Name, List<Context>> translations = new HashMap<>();
    private final Map<Context, Name> names = new HashMap<>();
    private final Map<Name, Long> recentlyEnded = new LinkedHashMap<>();
    private long nextKey;
    private int lastId;

    Contexts(Wire wire) {
        this.wire = wire;
        Arguments parameters = wire.setup.parameters();
        limit = parameters.getInt(XtpParameters.MAX_CONTEXTS);
        // The upper half is the instance of 2.2.1, which keeps a restarted host from aliasing its old keys.
        long instance = wire.random.nextLong(1, Integer.MAX_VALUE);
        nextKey = parameters.get(XtpParameters.KEY) != 0 ? parameters.get(XtpParameters.KEY) : instance << 32 | 1;
    }

    /** A key together with the host at which it names a context. */
    private record Name(Route host, long key) {}

    /** In the order of their making. */
    Collection<Context> all() {
        return byKey.values();
    }

    int limit() {
        return limit;
    }

    /** Whether another context fits, if need be in the place of the oldest zombie, or else of a half-open one. */
    boolean makeRoom() {
        if (byKey.size() < limit) {
            return true;
        }
        Endpoint halfOpen = null;
        for (Context context : all()) {
            if (!context.isLive()) {
                remove(context);
                return true;
            } else if (context instanceof Endpoint end
                    && end.isHalfOpen()
                    && (halfOpen == null || (halfOpen.hasData() && !end.hasData()))) {
                halfOpen = end;
            }
        }
        if (halfOpen != null) {
            displace(halfOpen);
        }
        return halfOpen != null;
    }

    /** A source port for the next context. */
    int nextPort() {
        return FIRST_FREE_PORT + lastId % (65_536 - FIRST_FREE_PORT);
    }

    <C extends Context> C add(
            Settings settings,
            int service,
            XtpAddress address,
            Route route,
            boolean multicast,
            boolean initiates,
            Function<Context.Start, C> kind) {
        C context = kind.apply(
                new Context.Start(++lastId, nextKey, wire, settings, service, address, route, multicast, initiates));
        byKey.put(nextKey, context);
        nextKey = nextKey == Long.MAX_VALUE ? 1 : nextKey + 1;
        return context;
    }

    /** Enters the key by which a context's peer knows itself, once it is known. */
    void translate(Context context) {
        if (Rules.isReturnKey(context.key()) && !names.containsKey(context)) {
            Name name = new Name(context.route, context.key() & ~Rules.RTN);
            names.put(context, name);
            translations.computeIfAbsent(name, first -> new ArrayList<>()).add(context);
        }
    }

    /** The contexts that a packet is for: several only for multicast receivers on this host. */
    List<Context> find(Route from, long key) {
        if (Rules.isReturnKey(key)) {
            Context context = byKey.get(key & ~Rules.RTN);
            return context == null ? List.of() : List.of(context);
        }
        return List.copyOf(translations.getOrDefault(new Name(from, key), List.of()));
    }

    /** Whether a FIRST is a late copy of one whose association is over. */
    boolean hasJustEnded(Route from, long key) {
        Long ended = recentlyEnded.get(new Name(from, key));
        return ended != null && wire.now - ended < REMEMBERED_FOR;
    }

    void remove(Context context) {
        byKey.remove(context.ownKey);
        Name name = names.remove(context);
        if (name == null) {
            return;
        }
        translations.computeIfPresent(
                name, (same, sharing) -> sharing.remove(context) && sharing.isEmpty() ? null : sharing);
        if (recentlyEnded.size() == MOST_REMEMBERED) {
            recentlyEnded.remove(recentlyEnded.keySet().iterator().next());
        }
        recentlyEnded.put(name, wire.now);
    }

    /** A peer that missed the answer repeats its FIRST, which is taken anew unless that would repeat data. */
    private void displace(Endpoint context) {
        Name name = names.get(context);
        context.displace();
        remove(context);
        if (!context.hasData()) {
            recentlyEnded.remove(name);
        }
    }
}

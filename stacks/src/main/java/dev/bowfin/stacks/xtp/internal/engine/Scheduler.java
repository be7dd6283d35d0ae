package dev.bowfin.stacks.xtp.internal.engine;

import dev.bowfin.dissectors.xtp.internal.XtpLayout;
import dev.bowfin.stacks.xtp.internal.XtpParameters;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Gives each chance to transmit to the context with the highest sort, and to equals in turn (2.2.5). */
final class Scheduler {
    private final Pace pace;
    private final TreeMap<Integer, ArrayDeque<Context>> ready = new TreeMap<>();
    private final Set<Context> queued = new HashSet<>();

    Scheduler(Wire wire) {
        pace = new Pace(wire, wire.setup.parameters().get(XtpParameters.HOST_RATE));
    }

    void offer(Context context) {
        if (context.canTransmit() && queued.add(context)) {
            ready.computeIfAbsent(context.sort, sort -> new ArrayDeque<>()).add(context);
        }
    }

    /** @param after is given each context that has sent a packet */
    void run(Consumer<Context> after) {
        while (!queued.isEmpty() && pace.allows()) {
            Map.Entry<Integer, ArrayDeque<Context>> highest = ready.lastEntry();
            Context context = highest.getValue().poll();
            if (context == null) {
                ready.remove(highest.getKey());
                continue;
            }
            queued.remove(context);
            if (context.canTransmit()) {
                pace.charge(XtpLayout.HEADER + context.sender.transmit());
                after.accept(context);
            }
        }
        pace.endTurn(!queued.isEmpty());
    }

    long nextDeadline() {
        return pace.nextDeadline();
    }
}

package dev.bowfin.stacks.xtp.internal.engine;

import dev.bowfin.dissectors.xtp.internal.XtpLayout;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.xtp.internal.XtpParameters;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Gives each chance to transmit to the context with the highest sort, and to equals in turn (2.2.5). */
final class Scheduler {
    /** Packets sent in one call of the engine, so that it never keeps its caller from receiving. */
    private static final int TURN = 256;

    private static final long REST = 500_000;
    private static final long SECOND = 1_000_000_000L;

    private final Wire wire;
    private final long hostRate;
    private final TreeMap<Integer, ArrayDeque<Context>> ready = new TreeMap<>();
    private final Set<Context> queued = new HashSet<>();
    private long busyUntil;

    Scheduler(Wire wire) {
        this.wire = wire;
        hostRate = wire.setup.parameters().get(XtpParameters.HOST_RATE);
    }

    void offer(Context context) {
        if (context.canTransmit() && queued.add(context)) {
            ready.computeIfAbsent(context.sort, sort -> new ArrayDeque<>()).add(context);
        }
    }

    /** @param after is given each context that has sent a packet */
    void run(Consumer<Context> after) {
        for (int sent = 1; !queued.isEmpty() && busyUntil <= wire.now; sent++) {
            Map.Entry<Integer, ArrayDeque<Context>> highest = ready.lastEntry();
            Context context = highest.getValue().poll();
            if (context == null) {
                ready.remove(highest.getKey());
                continue;
            }
            queued.remove(context);
            if (context.canTransmit()) {
                int length = XtpLayout.HEADER + context.sender.transmit();
                if (hostRate > 0) {
                    // A little lateness is made up for, because a real clock cannot wake it for every packet.
                    busyUntil = Math.max(busyUntil, wire.now - 2 * REST) + length * SECOND / hostRate;
                }
                after.accept(context);
            }
            if (sent >= TURN) {
                busyUntil = Math.max(busyUntil, wire.now + REST);
            }
        }
    }

    long nextDeadline() {
        return queued.isEmpty() ? Engine.NEVER : busyUntil;
    }
}

package dev.bowfin.stacks.st.internal.engine;

import static dev.bowfin.dissectors.st.internal.StFields.D_ID;
import static dev.bowfin.dissectors.st.internal.StFields.HEADER_LENGTH;
import static dev.bowfin.dissectors.st.internal.StFields.NONE;
import static dev.bowfin.dissectors.st.internal.StFields.NO_SLOT_ACCOUNTING;
import static dev.bowfin.dissectors.st.internal.StFields.SLOTS;
import static dev.bowfin.dissectors.st.internal.StFields.SYNC;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Rules;
import java.util.ArrayDeque;
import java.util.Deque;

/** Sends one connection's operations, and holds data movement back while the peer has no Slot for it (5.2.5, 7.1). */
final class Outlet {
    /** Past this many waiting, a further one is dropped as if the link had lost it. */
    private static final int MOST_WAITING = 2048;

    final SlotAccount slots;

    private final Connection connection;
    private final Device device;
    private final Deque<Waiting> waiting = new ArrayDeque<>();
    private long probeSync;
    private long probedAt = -1;

    /** The wait before asking again a peer that answers but stays short of Slots; 0 while it is not. */
    private long pause;

    /** One or more operations to be sent in order. */
    @FunctionalInterface
    interface Job {
        /** Sends as much as there are Slots for, and returns whether that was all. */
        boolean run();
    }

    private record Waiting(Sequence owner, Job job) {}

    Outlet(Connection connection) {
        this.connection = connection;
        this.device = connection.device;
        this.slots = new SlotAccount(device.attributes.slots());
    }

    /** Sends at once, Slot or no Slot. */
    void transmit(Route to, Bytes operation) {
        if (Rules.usesSlot(operation)) {
            slots.use();
        }
        device.send(to, operation);
    }

    /** Sends a Control operation now, or a copy of it when there is a Slot. */
    void send(Sequence owner, Route to, Bytes operation) {
        if (Rules.mayUseReserve(Operation.of(operation)) || clear()) {
            transmit(to, operation);
            return;
        }
        Bytes copy = operation.copy();
        hold(owner, () -> {
            if (!slots.available()) {
                return false;
            }
            transmit(
                    to,
                    device.begin(Operation.of(copy), copy.length() - HEADER_LENGTH)
                            .put(0, copy));
            return true;
        });
    }

    void start(Sequence owner, Job job) {
        if (!waiting.isEmpty() || !job.run()) {
            hold(owner, job);
        }
    }

    /** Whether a data movement operation would go out at once. */
    boolean clear() {
        return waiting.isEmpty() && slots.available();
    }

    boolean holds(Sequence owner) {
        for (Waiting each : waiting) {
            if (each.owner == owner) {
                return true;
            }
        }
        return false;
    }

    void drop(Sequence owner) {
        waiting.removeIf(each -> each.owner == owner);
    }

    /** Takes a Request_State_Response. Returns false if nothing solicited it. */
    boolean update(Message response) {
        long sync = response.get(SYNC);
        if (!slots.update(sync, response.getInt(SLOTS))) {
            return false;
        }
        if (probing() && !Rules.after(probeSync, sync)) {
            if (sync == probeSync && probedAt >= 0) {
                connection.paths.measured(device.now - probedAt);
            }
            probedAt = -1;
            connection.guard.stop();
            if (!slots.available() || (response.get(SLOTS) == NO_SLOT_ACCOUNTING && slots.low())) {
                pause = Math.min(device.opTimeout, Math.max(connection.patience(), 2 * pause));
                connection.timers.start(Connection.Timer.SLOT_PAUSE, device.now, pause);
            } else {
                pause = 0;
                connection.timers.stop(Connection.Timer.SLOT_PAUSE);
            }
        }
        while (!waiting.isEmpty() && waiting.element().job.run()) {
            waiting.remove();
        }
        return true;
    }

    /** Asks for Slot state if Slots are running out. Called after each event. */
    void replenish() {
        if (slots.low() || !waiting.isEmpty()) {
            probe(connection.patience());
        }
    }

    /** Asks for Slot state under the connection's guard, unless it is doing so already. */
    void probe(long wait) {
        if (!probing()) {
            probeSync = slots.nextSync();
            probedAt = device.now;
            connection.guard.start(wait);
            askForSlots(connection.paths.latest());
        }
    }

    void askForSlots(Route to) {
        Bytes request = connection.begin(Operation.REQUEST_STATE, 0);
        SYNC.write(request, slots.nextSync());
        D_ID.write(request, NONE);
        transmit(to, request);
    }

    private boolean probing() {
        return connection.guard.running() || connection.timers.running(Connection.Timer.SLOT_PAUSE);
    }

    private void hold(Sequence owner, Job job) {
        if (waiting.size() < MOST_WAITING) {
            waiting.add(new Waiting(owner, job));
        }
    }
}

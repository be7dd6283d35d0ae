package dev.bowfin.stacks.lastport.internal;

import static dev.bowfin.stacks.lastport.internal.AssociationState.HALTED;
import static dev.bowfin.stacks.lastport.internal.AssociationState.RUNNING;
import static dev.bowfin.stacks.lastport.internal.AssociationState.STARTED;
import static dev.bowfin.stacks.lastport.internal.AssociationState.STOPPED;

import dev.bowfin.stacks.engine.internal.Table;
import java.util.EnumSet;
import java.util.Set;

/** Table 5-7. An event that has no row is ignored. */
public final class ServerTable {
    public enum Event {
        CIRCUIT_DOWN,
        CONNECT_REQUEST,
        SEND_CONNECT_RESPONSE,
        DISCONNECT_REQUEST,
        SEND_DISCONNECT_RESPONSE,
        DATA_REQUEST,
        SEND_DATA_RESPONSE,
        RESYNC_TIMEOUT,
        LINGER_TIMEOUT
    }

    /** With the table's own numbers. */
    public enum Action {
        CLOSE, // 1
        ASK_APPLICATION, // 2
        SEND_CONNECT_RESPONSE, // 3
        REASSEMBLE, // 4
        SEND_DATA_RESPONSE, // 5
        SEND_RESYNC, // 6
        REPORT_STOPPED, // 7
        REPORT_CIRCUIT_DOWN, // 8
        FREE, // 9
        SEND_DISCONNECT_RESPONSE // 10, 11
    }

    private static final Set<AssociationState> OPEN = EnumSet.of(STARTED, RUNNING);

    public static final Table<AssociationState, Event, Action> TABLE = new Table<AssociationState, Event, Action>(
                    AssociationState.class, Event.class)
            .row(OPEN, Event.CIRCUIT_DOWN, HALTED, Action.REPORT_CIRCUIT_DOWN)
            .row(STOPPED, Event.CIRCUIT_DOWN, HALTED, Action.FREE)
            .row(HALTED, Event.CONNECT_REQUEST, STARTED, Action.ASK_APPLICATION)
            .row(STARTED, Event.CONNECT_REQUEST, STARTED, Action.SEND_CONNECT_RESPONSE)
            .row(STARTED, Event.SEND_CONNECT_RESPONSE, STARTED, Action.SEND_CONNECT_RESPONSE)
            .row(OPEN, Event.DISCONNECT_REQUEST, STOPPED, Action.REPORT_STOPPED)
            .row(STOPPED, Event.DISCONNECT_REQUEST, STOPPED, Action.SEND_DISCONNECT_RESPONSE)
            .row(OPEN, Event.SEND_DISCONNECT_RESPONSE, HALTED, Action.CLOSE)
            .row(STOPPED, Event.SEND_DISCONNECT_RESPONSE, STOPPED, Action.SEND_DISCONNECT_RESPONSE)
            .row(OPEN, Event.DATA_REQUEST, RUNNING, Action.REASSEMBLE)
            .row(RUNNING, Event.SEND_DATA_RESPONSE, RUNNING, Action.SEND_DATA_RESPONSE)
            .row(RUNNING, Event.RESYNC_TIMEOUT, RUNNING, Action.SEND_RESYNC)
            // Not in the table, which would keep a Stopped association for as long as its circuit.
            .row(STOPPED, Event.LINGER_TIMEOUT, HALTED, Action.FREE);

    private ServerTable() {}
}

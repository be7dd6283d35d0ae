package dev.bowfin.stacks.lastport.internal;

import static dev.bowfin.stacks.lastport.internal.AssociationState.HALTED;
import static dev.bowfin.stacks.lastport.internal.AssociationState.RUNNING;
import static dev.bowfin.stacks.lastport.internal.AssociationState.STARTED;
import static dev.bowfin.stacks.lastport.internal.AssociationState.STOPPED;

import dev.bowfin.stacks.engine.internal.Table;
import java.util.EnumSet;

/** Table 5-6. An event that has no row is ignored. */
public final class ClientTable {
    public enum Event {
        CONNECT,
        DISCONNECT,
        CIRCUIT_UP,
        CIRCUIT_DOWN,
        CONNECT_FAILURE,
        DISCONNECT_FAILURE,
        TRANSACTION_SEND,
        TRANSACTION_FAILURE,
        CONNECT_RESPONSE,
        DATA_RESPONSE,
        RESYNC_RESPONSE,
        DISCONNECT_RESPONSE,
        CONNECT_TIMEOUT,
        DISCONNECT_TIMEOUT,
        TRANSACTION_TIMEOUT
    }

    /** With the table's own numbers. */
    public enum Action {
        CREATE_CIRCUIT, // 1
        SEND_CONNECT, // 2
        SEND_DISCONNECT, // 3
        REPORT_CONNECT_FAILURE, // 4
        REPORT_REFUSAL,
        REPORT_CIRCUIT_DOWN, // 5
        REPORT_UP, // 6
        REPORT_DISCONNECT_FAILURE, // 7
        SEND_TRANSACTION, // 8
        ABORT, // 9
        REASSEMBLE, // 10
        REPORT_SERVER_CLOSE, // 11
        START_LONG_TIMER, // 12
        REPORT_STOPPED, // 13
        RETRY // 14
    }

    public static final Table<AssociationState, Event, Action> TABLE = new Table<AssociationState, Event, Action>(
                    AssociationState.class, Event.class)
            .row(HALTED, Event.CONNECT, STARTED, Action.CREATE_CIRCUIT)
            .row(STARTED, Event.CIRCUIT_UP, STARTED, Action.SEND_CONNECT)
            .row(STARTED, Event.CONNECT_TIMEOUT, STARTED, Action.SEND_CONNECT)
            .row(STARTED, Event.CONNECT_RESPONSE, RUNNING, Action.REPORT_UP)
            .row(STARTED, Event.CONNECT_FAILURE, HALTED, Action.REPORT_CONNECT_FAILURE)
            .row(STARTED, Event.DISCONNECT, HALTED, Action.REPORT_CONNECT_FAILURE)
            // Not in the table, though reason 10 of table 6-18 can come in no other state.
            .row(STARTED, Event.DISCONNECT_RESPONSE, HALTED, Action.REPORT_REFUSAL)
            .row(RUNNING, Event.TRANSACTION_SEND, RUNNING, Action.SEND_TRANSACTION)
            .row(RUNNING, Event.DATA_RESPONSE, RUNNING, Action.REASSEMBLE)
            .row(RUNNING, Event.RESYNC_RESPONSE, RUNNING, Action.START_LONG_TIMER)
            .row(RUNNING, Event.TRANSACTION_TIMEOUT, RUNNING, Action.RETRY)
            .row(RUNNING, Event.TRANSACTION_FAILURE, HALTED, Action.ABORT)
            .row(RUNNING, Event.DISCONNECT, STOPPED, Action.SEND_DISCONNECT)
            .row(RUNNING, Event.DISCONNECT_RESPONSE, HALTED, Action.REPORT_SERVER_CLOSE)
            .row(STOPPED, Event.DISCONNECT_TIMEOUT, STOPPED, Action.SEND_DISCONNECT)
            .row(STOPPED, Event.DISCONNECT_RESPONSE, HALTED, Action.REPORT_STOPPED)
            .row(STOPPED, Event.DISCONNECT_FAILURE, HALTED, Action.REPORT_DISCONNECT_FAILURE)
            .row(EnumSet.range(STARTED, STOPPED), Event.CIRCUIT_DOWN, HALTED, Action.REPORT_CIRCUIT_DOWN);

    private ClientTable() {}
}

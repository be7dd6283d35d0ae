package dev.bowfin.stacks.lastport.internal;

import dev.bowfin.stacks.engine.internal.Table;
import java.util.EnumSet;
import java.util.Set;

/** Table 4-5. An event that has no row is ignored. */
public final class CircuitTable {
    public enum State {
        HALTED,
        STARTED,
        STACK_SENT,
        RUNNING
    }

    public enum Event {
        CREATE,
        TERMINATE,
        HALT,
        START_RECEIVED,
        STACK_RECEIVED,
        RUN_RECEIVED,
        SOLICIT_RECEIVED,
        ADVERTISEMENT_RECEIVED,
        SOLICIT_RESPONSE_RECEIVED,
        STOP_RECEIVED,
        SEND_RUN,
        CREATE_TIMEOUT,
        KEEPALIVE_TIMEOUT,
        TIMEOUT,
        PATH_MAINTENANCE,
        START_FAILED,
        PURGE_ALL_PATHS
    }

    /** With the table's own numbers. */
    public enum Action {
        SEND_START, // 1, 10
        ACCEPT_START, // 2, 14
        REPEAT_STACK,
        RELEASE, // 3
        DELIVER, // 4
        SEND_STOP, // 5
        SEND_RUN, // 6
        MAINTAIN_PATHS, // 7
        BIND_AND_REPORT_UP, // 8
        ACCEPT_STACK, // 9
        REPORT_DOWN, // 11
        KEEP_ALIVE, // 12
        BIND, // 13
        REPORT_UP_AND_DELIVER, // 15
        PURGE_PATHS, // 16
        ANSWER_SOLICIT, // 17
        CLEAR_FAILURES
    }

    private static final Set<State> STARTING = EnumSet.of(State.STARTED, State.STACK_SENT);
    private static final Set<State> ANSWERED = EnumSet.of(State.STACK_SENT, State.RUNNING);
    private static final Set<State> OPEN = EnumSet.range(State.STARTED, State.RUNNING);

    /** A Start in Started counts only if this node {@link Rules#yields}. */
    public static final Table<State, Event, Action> TABLE = new Table<State, Event, Action>(State.class, Event.class)
            .row(State.HALTED, Event.CREATE, State.STARTED, Action.SEND_START)
            .stay(STARTING, Event.CREATE, Action.BIND)
            .row(State.RUNNING, Event.CREATE, State.RUNNING, Action.BIND_AND_REPORT_UP)
            .stay(OPEN, Event.TERMINATE, Action.RELEASE)
            .row(OPEN, Event.HALT, State.HALTED, Action.SEND_STOP)
            .row(
                    EnumSet.range(State.HALTED, State.STACK_SENT),
                    Event.START_RECEIVED,
                    State.STACK_SENT,
                    Action.ACCEPT_START)
            .row(State.RUNNING, Event.START_RECEIVED, State.HALTED, Action.SEND_STOP)
            .row(STARTING, Event.STACK_RECEIVED, State.RUNNING, Action.ACCEPT_STACK)
            .row(State.STACK_SENT, Event.RUN_RECEIVED, State.RUNNING, Action.REPORT_UP_AND_DELIVER)
            .row(State.RUNNING, Event.RUN_RECEIVED, State.RUNNING, Action.DELIVER)
            // The table has Running alone, but table 6-8 requires an answer, and DEC's InfoServer always gives one.
            .stay(EnumSet.allOf(State.class), Event.SOLICIT_RECEIVED, Action.ANSWER_SOLICIT)
            .stay(EnumSet.range(State.HALTED, State.STACK_SENT), Event.PURGE_ALL_PATHS, Action.ANSWER_SOLICIT)
            .row(State.RUNNING, Event.PURGE_ALL_PATHS, State.RUNNING, Action.PURGE_PATHS)
            .row(State.RUNNING, Event.ADVERTISEMENT_RECEIVED, State.RUNNING, Action.CLEAR_FAILURES)
            .row(State.RUNNING, Event.SOLICIT_RESPONSE_RECEIVED, State.RUNNING, Action.CLEAR_FAILURES)
            .row(OPEN, Event.STOP_RECEIVED, State.HALTED, Action.REPORT_DOWN)
            .row(State.RUNNING, Event.SEND_RUN, State.RUNNING, Action.SEND_RUN)
            .row(State.STARTED, Event.CREATE_TIMEOUT, State.STARTED, Action.SEND_START)
            .row(State.STACK_SENT, Event.CREATE_TIMEOUT, State.STACK_SENT, Action.REPEAT_STACK)
            .stay(ANSWERED, Event.KEEPALIVE_TIMEOUT, Action.KEEP_ALIVE)
            .row(ANSWERED, Event.TIMEOUT, State.HALTED, Action.SEND_STOP)
            .row(State.RUNNING, Event.PATH_MAINTENANCE, State.RUNNING, Action.MAINTAIN_PATHS)
            .row(State.STARTED, Event.START_FAILED, State.HALTED, Action.REPORT_DOWN);

    private CircuitTable() {}
}

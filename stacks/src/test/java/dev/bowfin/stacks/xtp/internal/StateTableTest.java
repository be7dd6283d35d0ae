package dev.bowfin.stacks.xtp.internal;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.END;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.RCLOSE;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.SREQ;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.WCLOSE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.stacks.xtp.internal.StateTable.Action;
import dev.bowfin.stacks.xtp.internal.StateTable.ContextEvent;
import dev.bowfin.stacks.xtp.internal.StateTable.StreamEvent;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StateTableTest {
    /** Written from the text of 4.1, 4.2.7 and 5.3.4: the state, then each event that leads out of it. */
    private static final String CONTEXT = """
            quiescent: INPUT_COMMAND listening, OUTPUT_COMMAND unsent
            listening: FIRST_RECEIVED active, JOIN_SENT opening, RELEASED quiescent
            unsent: FIRST_SENT opening, UNACKNOWLEDGED_FIRST_SENT active, RELEASED quiescent
            opening: ANSWERED active, JOIN_RECEIVED active, END_SENT zombie, END_RECEIVED quiescent, RELEASED quiescent
            active: STREAMS_INACTIVE inactive, END_SENT zombie, END_RECEIVED quiescent, RELEASED quiescent
            inactive: END_SENT zombie, END_RECEIVED quiescent, RELEASED quiescent
            zombie: END_RECEIVED quiescent, CTIMEOUT_EXPIRED quiescent, RELEASED quiescent
            """;

    @Test
    void aContextMovesByEachCellOfFigure42AndByNothingElse() {
        StringBuilder walked = new StringBuilder();
        for (ContextState state : ContextState.values()) {
            List<String> moves = new ArrayList<>();
            for (ContextEvent event : ContextEvent.values()) {
                ContextMachine machine = in(state);
                Action action = machine.on(event);
                if (machine.state() != state) {
                    moves.add(event + " " + machine.state());
                    assertThat(action == Action.RELEASE).isEqualTo(machine.state() == ContextState.QUIESCENT);
                    assertThat(action == Action.LINGER).isEqualTo(machine.state() == ContextState.ZOMBIE);
                }
            }
            walked.append(state + ": " + String.join(", ", moves) + "\n");
        }
        assertThat(walked.toString()).isEqualTo(CONTEXT);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            # state       | NEW_DATA | WCLOSE        | RCLOSE   | SIMPLEX       | UNACKNOWLEDGED_END
            ACTIVE        | active   | writer closed | error    | inactive      | inactive
            WRITER_CLOSED | error    | writer closed | inactive | writer closed | inactive
            INACTIVE      | error    | inactive      | inactive | inactive      | inactive
            """)
    void aStreamMovesByEachCellOfFigure43(
            StreamState state, String data, String wclose, String rclose, String simplex, String end) {
        assertThat(Stream.of(StreamEvent.values())
                        .map(event -> state.forbids(event)
                                ? "error"
                                : state.after(event).toString()))
                .containsExactly(data, wclose, rclose, simplex, end);
    }

    @Test
    void everyCellHasItsClause() {
        assertThat(StateTable.CONTEXT.cells()).allMatch(cell -> cell.clause().startsWith("XTP "));
        assertThat(StateTable.STREAM.cells()).allMatch(cell -> cell.clause().startsWith("XTP "));
    }

    @Test
    void thePacketsOfFigure45WalkTheContextThatSendsThem() {
        ContextMachine machine = new ContextMachine();
        machine.sent(XtpType.FIRST, SREQ);
        assertThat(machine.state()).isEqualTo(ContextState.OPENING);
        machine.on(ContextEvent.ANSWERED);
        machine.sent(XtpType.CNTL, SREQ | WCLOSE);
        assertThat(machine.output()).isEqualTo(StreamState.WRITER_CLOSED);
        machine.onOutput(StreamEvent.RCLOSE);
        machine.sent(XtpType.CNTL, WCLOSE | RCLOSE);
        assertThat(machine.state()).isEqualTo(ContextState.INACTIVE);
        machine.sent(XtpType.CNTL, WCLOSE | RCLOSE | END);
        assertThat(machine.state()).isEqualTo(ContextState.ZOMBIE);
    }

    private static ContextMachine in(ContextState state) {
        List<ContextEvent> path = switch (state) {
            case QUIESCENT -> List.of();
            case LISTENING -> List.of(ContextEvent.INPUT_COMMAND);
            case UNSENT -> List.of(ContextEvent.OUTPUT_COMMAND);
            case OPENING -> List.of(ContextEvent.OUTPUT_COMMAND, ContextEvent.FIRST_SENT);
            case ACTIVE -> List.of(ContextEvent.INPUT_COMMAND, ContextEvent.FIRST_RECEIVED);
            case INACTIVE ->
                List.of(ContextEvent.INPUT_COMMAND, ContextEvent.FIRST_RECEIVED, ContextEvent.STREAMS_INACTIVE);
            case ZOMBIE -> List.of(ContextEvent.INPUT_COMMAND, ContextEvent.FIRST_RECEIVED, ContextEvent.END_SENT);
        };
        ContextMachine machine = new ContextMachine();
        path.forEach(machine::on);
        assertThat(machine.state()).isEqualTo(state);
        return machine;
    }
}

package dev.bowfin.stacks.st.internal.observer;

import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.st.internal.SequenceTable;
import dev.bowfin.stacks.st.internal.StFindings;
import org.jspecify.annotations.Nullable;

/**
 * The End and End_Ack operations of one Transfer or region (6.1.1.4), which move each end through {@link
 * SequenceTable}. Both ends may send End at once.
 */
final class Ending {
    private final @Nullable ObservedExchange[] ends = new ObservedExchange[2];
    private final @Nullable Farewell[] farewells = new Farewell[2];
    private final SequenceTable.State[] states = {SequenceTable.State.RUNNING, SequenceTable.State.RUNNING};

    boolean askedBy(ObservedEnd end) {
        return ends[end.role.ordinal()] != null;
    }

    /** @param since a frame that any End must have followed */
    void take(ObservedEnd sender, int since) {
        Scene scene = sender.connection.scene;
        int at = sender.role.ordinal();
        ObservedExchange own = ends[at];
        ObservedExchange peers = ends[1 - at];
        if (scene.message.operation() == Operation.END) {
            own = own != null ? own : new ObservedExchange(sender);
            ends[at] = own;
            own.request();
            sender.solicitations.forgive();
        } else if (peers != null) {
            peers.answer();
        } else if (!states[at].past()) {
            sender.peer().missed(since);
        }
        // End shows that its sender chose to stop, and End_Ack that End has reached it.
        var cell = SequenceTable.TABLE.cell(
                states[at],
                scene.message.operation() == Operation.END ? SequenceTable.Event.STOP : SequenceTable.Event.END);
        if (cell != null && cell.next() != states[at]) {
            states[at] = cell.next();
            farewells[at] = new Farewell(sender, cell.next().past());
        }
    }

    /** Takes an operation that goes on with the sequence. */
    void check(ObservedEnd sender) {
        Farewell farewell = farewells[sender.role.ordinal()];
        if (farewell != null) {
            farewell.check(StFindings.AFTER_END);
        }
    }

    void settle() {
        for (ObservedExchange end : ends) {
            if (end != null) {
                end.settle();
            }
        }
    }
}

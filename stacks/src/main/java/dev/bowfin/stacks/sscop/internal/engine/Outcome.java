package dev.bowfin.stacks.sscop.internal.engine;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.sscop.internal.Pdu;
import dev.bowfin.stacks.engine.internal.Table;
import dev.bowfin.stacks.sscop.internal.EntityTable;
import dev.bowfin.stacks.sscop.internal.ErrorCode;
import dev.bowfin.stacks.sscop.internal.Event;
import dev.bowfin.stacks.sscop.internal.SscopServices;
import dev.bowfin.stacks.sscop.internal.State;
import org.jspecify.annotations.Nullable;

/**
 * What a change of state means to a user who only moves data: connected, closed or failed.
 *
 * @param pdu what caused it; empty if no PDU did
 * @param failedSends the send requests that it leaves unacknowledged
 * @param recoveryCause the error for which this end began recovery, if it did
 */
record Outcome(
        Table.Cell<State, Event, EntityTable.Reaction> cell,
        Bytes pdu,
        int failedSends,
        @Nullable ErrorCode recoveryCause) {

    void tell(Port port, Receiver receiver) {
        State from = cell.state();
        State to = cell.next();
        boolean ends = from != State.IDLE
                && from != State.INCOMING_CONNECTION
                && (to == State.IDLE || to == State.INCOMING_CONNECTION || to == State.OUTGOING_CONNECTION);
        String failure = ends ? failure() : null;
        if (failure != null) {
            receiver.finish(false);
            fail(port, failure);
            return;
        }
        if (failedSends > 0) {
            fail(port, interruption() + " before the peer had acknowledged all data");
        }
        if (ends) {
            if (!receiver.finish(true)) {
                fail(port, "some of the peer's SDUs may have been lost in a recovery, resynchronization or release");
            }
            port.signal(SscopServices.CLOSED.signal());
        } else if (to == State.READY && !from.connected()) {
            port.signal(SscopServices.CONNECTED.signal());
        }
    }

    /** Why the connection ended badly; null if it ended well. */
    private @Nullable String failure() {
        ErrorCode error = cell.action().error();
        if (error == ErrorCode.O) {
            return "the peer did not answer " + cell.state().request() + " (error O)";
        } else if (error == ErrorCode.P) {
            return "the peer stopped answering POLLs (error P)";
        } else if (error != null) {
            return "the connection was given up after " + error.described();
        } else if (cell.event() == Event.ABORT_REQUEST) {
            return "the connection was aborted at this end";
        } else if (cell.state() == State.OUTGOING_DISCONNECTION) {
            return null;
        }
        return switch (cell.event()) {
            case BGREJ -> "the peer refused the connection";
            case BGN_NEW -> "the peer began a new connection without releasing this one";
            default -> Pdu.fromSscop(pdu) ? "the peer's SSCOP aborted the connection" : null;
        };
    }

    private String interruption() {
        if (cell.next().recovering()) {
            String cause = recoveryCause == null ? "at the peer's request" : "after " + recoveryCause.described();
            return "error recovery, which a link that duplicates or reorders will cause, began " + cause;
        }
        return cell.next().connected() ? "the connection was resynchronized" : "the connection was released";
    }

    private static void fail(Port port, String reason) {
        port.signal(SscopServices.FAILED.with("reason", reason));
    }
}

package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.sscop.internal.PduType;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.sscop.internal.Action;
import dev.bowfin.stacks.sscop.internal.EntityTable;
import dev.bowfin.stacks.sscop.internal.ErrorCode;
import dev.bowfin.stacks.sscop.internal.Event;
import dev.bowfin.stacks.sscop.internal.SscopFindings;
import dev.bowfin.stacks.sscop.internal.SscopVariables;
import dev.bowfin.stacks.sscop.internal.State;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Says in one sentence why a connection ended, from what each end had sent and left unanswered. */
final class Verdicts {
    private Verdicts() {}

    /** An END with the source bit set comes from error O, from error P, or from an end that has no connection. */
    static void aborted(Step step, ObservedEnd sender) {
        ObservedProcedure request = sender.pendingRequest();
        ObservedEnd peer = sender.peer();
        long unanswered = sender.numbering.unansweredPolls();
        ErrorCode idleError = errorInIdle(peer.lastType);
        boolean provoked = sender.connection.follows(peer.lastFrame, sender.lastFrame)
                && sender.connection.isRecent(peer.lastFrame);
        if (request != null) {
            gaveUp(step, sender, request);
        } else if (provoked && idleError != null && peer.lastType != PduType.STAT && unanswered < 2) {
            abort(
                    step,
                    sender,
                    idleError,
                    sender + " answered " + peer.lastType + " with END, as an end with no connection does (error "
                            + idleError + "), so it had probably restarted or already given up",
                    peer.lastFrame);
        } else if (unanswered > 0) {
            silence(step, sender, unanswered);
        } else if (sender.numbering.statFrame != 0) {
            abort(
                    step,
                    sender,
                    ErrorCode.P,
                    sender + " aborted the connection although " + peer + " had answered its POLLs, so the STATs"
                            + " were probably lost beyond the capture point (error P)",
                    sender.numbering.statFrame);
        } else {
            abort(step, sender, null, sender + " aborted the connection; the trace does not show why");
        }
    }

    /** A BGREJ that answers nothing makes its receiver drop the connection. */
    static void dropped(Step step, ObservedEnd sender, PduType type) {
        ErrorCode error = Objects.requireNonNull(EntityTable.cell(State.READY, Event.of(type, false)))
                .action()
                .error();
        abort(
                step,
                sender,
                error,
                sender + " sent " + type + " on an open connection, which makes " + sender.peer() + " drop it (error "
                        + error + "), unless the capture missed the request");
    }

    /** A new BGN has come while the connection was open. */
    static void replaced(Step step, ObservedEnd sender) {
        ObservedConnection connection = sender.connection;
        String sentence = sender + " began a new connection without releasing this one, as it would after a restart";
        if (!connection.ended()) {
            int last = Math.max(sender.lastFrame, sender.peer().lastFrame);
            connection.recorder.report(last, SscopFindings.ABORTED, sender.end, sentence, step.frame());
            connection.end("aborted", sentence, step.frame());
        }
        connection.conclude("the new connection", true);
    }

    /** The trace ends, or the observer must forget the circuit. */
    static void unfinished(ObservedConnection connection) {
        for (End end : End.values()) {
            ObservedEnd side = connection.side(end);
            ObservedProcedure request = side.request;
            if (request != null && request.answerFrame == 0 && request.tries > 1 && !side.hasLeft()) {
                connection.end(
                        connection.established() ? "open" : "opening",
                        "The trace ends while " + side + " is waiting for an answer to its " + request.type + ", sent "
                                + request.tries + " times",
                        request.firstFrame,
                        request.lastFrame);
            }
        }
        if (connection.firstRecovery != null) {
            connection.end("open", "The connection is open when the trace ends");
        }
        connection.conclude(null, false);
    }

    /** The error that a PDU raises in the Idle state, if that also sends END. */
    static @Nullable ErrorCode errorInIdle(PduType type) {
        var cell = EntityTable.cell(State.IDLE, Event.of(type, false));
        return cell != null && cell.action().actions().contains(Action.SEND_END)
                ? cell.action().error()
                : null;
    }

    private static void gaveUp(Step step, ObservedEnd sender, ObservedProcedure request) {
        sender.estimates.onGivingUp(request.tries);
        long waited = step.time() - sender.connection.recorder.time(request.firstFrame);
        String fate = request.answerFrame == 0
                ? "had no answer from " + sender.peer()
                : "went on although " + sender.peer() + " answered, so the answers were not reaching it";
        abort(
                step,
                sender,
                ErrorCode.O,
                sender + " gave up (error O) because its " + request.type + ", sent "
                        + Text.count(request.tries, "time") + " in " + Estimates.about(waited) + ", " + fate,
                request.firstFrame,
                request.lastFrame,
                request.answerFrame);
    }

    private static void silence(Step step, ObservedEnd sender, long unanswered) {
        ObservedNumbering numbering = sender.numbering;
        ObservedEnd peer = sender.peer();
        int first = numbering.pollFrame(numbering.firstUnanswered());
        String peerDid;
        if (peer.lastFrame == 0) {
            peerDid = "the trace has nothing from " + peer;
        } else if (sender.connection.follows(first, peer.lastFrame) || peer.lastFrame == numbering.statFrame) {
            peerDid = "nothing came from " + peer + " after frame " + peer.lastFrame;
        } else {
            peerDid = peer + " was still sending, so the POLLs were not reaching it or it ignored them";
        }
        sender.estimates.onNoResponse(step.time());
        abort(
                step,
                sender,
                ErrorCode.P,
                sender + " aborted the connection when Timer_NO-RESPONSE expired (error P): its last "
                        + (unanswered == 1 ? "POLL" : unanswered + " POLLs") + " had no STAT, and " + peerDid,
                numbering.statFrame,
                first,
                numbering.lastPollFrame(),
                peer.lastFrame);
    }

    private static void abort(
            Step step, ObservedEnd sender, @Nullable ErrorCode error, String sentence, int... evidence) {
        if (error != null) {
            step.annotate(SscopVariables.RAISES, error.name());
        }
        // Errors O and P come from silence, which may be the link's.
        boolean silence = error == ErrorCode.O || error == ErrorCode.P;
        step.report(SscopFindings.ABORTED, silence ? null : sender.end, sentence, evidence);
        int[] frames = Arrays.copyOf(evidence, evidence.length + 1);
        frames[evidence.length] = step.frame();
        Arrays.sort(frames);
        sender.connection.end("aborted", sentence, frames);
        sender.pacing.conclude();
        sender.connection.conclude("the abort", true);
    }
}

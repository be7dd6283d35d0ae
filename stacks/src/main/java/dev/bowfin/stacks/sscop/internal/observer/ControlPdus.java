package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.sscop.internal.Pdu;
import dev.bowfin.dissectors.sscop.internal.PduType;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.sscop.internal.EntityTable;
import dev.bowfin.stacks.sscop.internal.Event;
import dev.bowfin.stacks.sscop.internal.SscopFindings;
import dev.bowfin.stacks.sscop.internal.SscopVariables;
import dev.bowfin.stacks.sscop.internal.State;

/** Follows establishment, release, resynchronization and recovery from the PDUs that each end sends. */
final class ControlPdus {
    static final String RECOVERY = "the recovery";

    private static final int UU_SHOWN = 32;

    private ControlPdus() {}

    static void onPdu(Step step, ObservedEnd sender, PduType type) {
        switch (type) {
            case BGN, RS, ER -> onRequest(step, sender, type);
            case BGAK -> onBgak(step, sender);
            case RSAK -> onRestartAnswer(step, sender, type, PduType.RS);
            case ERAK -> onRestartAnswer(step, sender, type, PduType.ER);
            case BGREJ -> onBgrej(step, sender);
            case END -> onEnd(step, sender);
            default -> onEndak(step, sender);
        }
    }

    /** What made an end number afresh, for messages. */
    static String occasion(ObservedEnd side) {
        ObservedProcedure own = side.request;
        ObservedProcedure other = side.peer().request;
        ObservedProcedure last = own == null || (other != null && other.firstFrame > own.firstFrame) ? other : own;
        if (last == null || last.type == PduType.BGN) {
            return "the numbers began again";
        }
        return last.type == PduType.ER ? RECOVERY : "the resynchronization";
    }

    private static void onRequest(Step step, ObservedEnd sender, PduType type) {
        int nsq = Pdu.nsq(step.bytes());
        ObservedProcedure earlier = sender.request(type);
        noteGrant(step, sender, type);
        // Q.SAAL1 has no N(SQ), so a request that follows data by a long time is new whatever its number.
        if (earlier != null
                && nsq == sender.vtSq
                && (sender.state != State.READY || sender.connection.isRecent(earlier.lastFrame))) {
            accuseOfEarlyData(sender, earlier, step.frame());
            earlier.repeat(step, sender);
            return;
        }
        sender.vtSq = nsq;
        sender.request = new ObservedProcedure(type, step, sender.connection);
        ObservedEnd peer = sender.peer();
        if (type == PduType.BGN) {
            sender.state = State.OUTGOING_CONNECTION;
            peer.numbering.credit.grant(sender.grant, step.frame());
            return;
        }
        sender.connection.establish();
        if (type == PduType.ER) {
            explainRecovery(step, sender);
        }
        sender.state = type == PduType.RS ? State.OUTGOING_RESYNC : State.OUTGOING_RECOVERY;
        sender.restarting = true;
        peer.askedToRestart = true;
        peer.askedWhileUnused = peer.numbering.vtS == 0;
    }

    private static void explainRecovery(Step step, ObservedEnd sender) {
        ObservedConnection connection = sender.connection;
        ObservedNumbering.Claim claim = sender.numbering.claim;
        if (claim != null && connection.isRecent(claim.frame())) {
            StatusPdus.prove(sender, claim, step.frame());
        }
        ObservedEnd.Cause cause =
                sender.cause != null && connection.isRecent(sender.cause.frame()) ? sender.cause : null;
        String why;
        if (cause == null) {
            why = sender + " met a sequence error that the trace does not show, such as a PDU copied or overtaken"
                    + " beyond the capture point";
        } else {
            why = sender + " raised error " + cause.error() + " because " + cause.what();
            step.annotate(SscopVariables.RAISES, cause.error().name());
        }
        step.report(SscopFindings.RECOVERY, "Recovery began when " + why, cause == null ? 0 : cause.frame());
        if (connection.recoveries++ == 0) {
            connection.firstRecovery =
                    new ObservedConnection.Recovery(cause == null ? step.frame() : cause.frame(), why);
        }
    }

    private static void onBgak(Step step, ObservedEnd sender) {
        ObservedEnd peer = sender.peer();
        noteGrant(step, sender, PduType.BGAK);
        ObservedProcedure request = peer.request(PduType.BGN);
        if (request != null && request.answer(step, "accepted")) {
            sender.vrSq = peer.vtSq;
            if (request.tries == 1) {
                accuseOfEarlyData(peer, request, step.frame());
            }
            request.earlyFrame = 0;
        }
        if (sender.state == null || sender.state == State.OUTGOING_CONNECTION) {
            sender.state = State.READY;
            sender.estimates.onReady(step.time(), request != null && request.tries == 1);
        }
        peer.numbering.credit.grant(sender.grant, step.frame());
        sender.connection.establish();
    }

    private static void onRestartAnswer(Step step, ObservedEnd sender, PduType type, PduType asked) {
        ObservedEnd peer = sender.peer();
        noteGrant(step, sender, type);
        sender.connection.establish();
        ObservedProcedure request = peer.request(asked);
        if (request == null) {
            onAnswerToNothing(step, sender, type, asked);
            return;
        }
        boolean first = request.answer(step, "complete");
        sender.vrSq = peer.vtSq;
        if (!peer.restarting) {
            peer.numbering.credit.grant(sender.grant, step.frame());
        }
        // SDs from 0 on, sent while the request was being repeated, followed an answer that the trace lacks.
        boolean begun = request.tries > 1 && sender.askedWhileUnused && sender.numbering.vtS > 0 && !sender.restarting;
        if (first && sender.askedToRestart && !begun) {
            sender.restart(occasion(sender));
            sender.estimates.onReady(step.time(), request.tries == 1);
            sender.askedToRestart = false;
        }
    }

    /** The request may be missing from the trace, or this may be a late copy; the numbers that follow will tell. */
    private static void onAnswerToNothing(Step step, ObservedEnd sender, PduType type, PduType asked) {
        ObservedEnd peer = sender.peer();
        if (peer.hasLeft() || peer.restarting) {
            return;
        }
        if (sender.numbering.exact() || peer.numbering.exact()) {
            sender.connection.missed(step, "The " + asked + " that this " + type + " answers is not in the trace");
        }
        peer.grantFrame = 0;
        sender.restart(occasion(sender));
        peer.restarting = true;
        peer.request = null;
    }

    private static void onBgrej(Step step, ObservedEnd sender) {
        ObservedEnd peer = sender.peer();
        ObservedConnection connection = sender.connection;
        ObservedProcedure request = peer.request(PduType.BGN);
        if (request != null) {
            request.answer(step, "refused");
            sender.vrSq = peer.vtSq;
        }
        if (!connection.ended() && !connection.established()) {
            String sentence = sender + " refused the connection" + userData(step.bytes(), PduType.BGREJ)
                    + (connection.sameSequence ? ", perhaps taking the BGN for a repeat because of its N(SQ)" : "");
            int asked = request == null ? 0 : request.firstFrame;
            step.report(SscopFindings.REFUSED, sentence, asked);
            connection.end("refused", sentence, asked, step.frame());
        }
        leave(step, sender, PduType.BGREJ);
    }

    private static void onEnd(Step step, ObservedEnd sender) {
        ObservedConnection connection = sender.connection;
        boolean fromSscop = Pdu.fromSscop(step.bytes());
        ObservedProcedure earlier = sender.request(PduType.END);
        if (!fromSscop && earlier != null) {
            earlier.repeat(step, sender);
            return;
        }
        if (fromSscop && !connection.ended()) {
            Verdicts.aborted(step, sender);
        } else if (!fromSscop) {
            String what = connection.established() ? " released the connection" : " withdrew its BGN";
            connection.end(
                    "closing", "The user at " + sender + what + userData(step.bytes(), PduType.END), step.frame());
        }
        if (earlier == null) {
            sender.request = new ObservedProcedure(PduType.END, step, connection);
        }
        sender.state = fromSscop ? State.IDLE : State.OUTGOING_DISCONNECTION;
        sender.leftFrame = sender.leftFrame == 0 ? step.frame() : sender.leftFrame;
    }

    private static void onEndak(Step step, ObservedEnd sender) {
        ObservedConnection connection = sender.connection;
        ObservedProcedure request = sender.peer().request(PduType.END);
        if (request != null) {
            request.answer(step, "complete");
        } else if (!connection.established()) {
            connection.end("closed", sender + " confirmed a release that the trace does not hold", step.frame());
        }
        leave(step, sender, PduType.ENDAK);
    }

    /** Only an end that is, or is becoming, idle sends BGREJ or ENDAK. */
    private static void leave(Step step, ObservedEnd sender, PduType type) {
        ObservedConnection connection = sender.connection;
        var cell = EntityTable.cell(State.READY, Event.of(type, false));
        if (!connection.ended() && cell != null && cell.action().error() != null) {
            Verdicts.dropped(step, sender, type, cell.action().error());
        }
        sender.state = State.IDLE;
        sender.leftFrame = sender.leftFrame == 0 ? step.frame() : sender.leftFrame;
        connection.confirmRelease();
        connection.conclude("the release", false);
    }

    private static void accuseOfEarlyData(ObservedEnd requester, ObservedProcedure request, int proof) {
        if (request.earlyFrame != 0) {
            requester.connection.accuse(
                    request.earlyFrame,
                    SscopFindings.NOT_CONNECTED,
                    requester + " began data transfer before its BGN was answered",
                    proof);
            request.earlyFrame = 0;
        }
    }

    private static void noteGrant(Step step, ObservedEnd sender, PduType type) {
        sender.grant = Pdu.nmr(step.bytes(), type);
        sender.grantFrame = step.frame();
    }

    private static String userData(Bytes pdu, PduType type) {
        int length = Pdu.bodyLength(pdu, type);
        if (length == 0) {
            return "";
        }
        Bytes start = pdu.slice(0, Math.min(length, UU_SHOWN));
        String text = start.latin1(0, start.length());
        String shown = text.equals(Text.printable(text)) ? '"' + text + '"' : start.toString();
        return " with SSCOP-UU " + shown + (length > UU_SHOWN ? " and more" : "");
    }
}

package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.dissectors.sscop.internal.Pdu;
import dev.bowfin.dissectors.sscop.internal.PduType;
import dev.bowfin.stacks.engine.internal.Fingerprint;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.sscop.internal.ErrorCode;
import dev.bowfin.stacks.sscop.internal.Sequence;
import dev.bowfin.stacks.sscop.internal.SscopFindings;
import dev.bowfin.stacks.sscop.internal.SscopVariables;
import dev.bowfin.stacks.sscop.internal.State;
import org.jspecify.annotations.Nullable;

/** The PDUs between one pair of addresses. It decides which connection each belongs to. */
final class ObservedCircuit {
    private final Recorder recorder;
    private final long maxDelay;
    private @Nullable ObservedConnection current;
    private @Nullable ObservedConnection previous;

    ObservedCircuit(Recorder recorder, long maxDelay) {
        this.recorder = recorder;
        this.maxDelay = maxDelay;
    }

    /** Files a frame that says nothing about the connection, such as a UD or an invalid PDU. */
    void file(Step step, long source) {
        if (current != null) {
            step.belongsTo(current.log, current.sideAt(source).end);
        }
    }

    /** @param source the {@link Fingerprint} of the sender's address */
    void onPdu(Step step, long source, PduType type) {
        ObservedEnd sender = senderOf(step, source, type);
        ObservedConnection connection = sender.connection;
        connection.now = step.time();
        step.belongsTo(connection.log, sender.end);
        if (!sender.reservedReported && Pdu.usesReserved(step.bytes(), type)) {
            sender.reservedReported = true;
            step.report(SscopFindings.RESERVED_SET, sender + " sent " + type + " with reserved bits set");
        }
        if (sender.peer().state == State.IDLE && !sender.hasLeft()) {
            noteUnexpected(step, sender, type);
        }
        if (isTransfer(type)) {
            onTransfer(step, sender, type);
        } else {
            ControlPdus.onPdu(step, sender, type);
        }
        sender.lastFrame = step.frame();
        sender.lastType = type;
    }

    boolean ended() {
        return current != null && current.ended();
    }

    void finish() {
        if (current != null) {
            Verdicts.unfinished(current);
        }
    }

    private static void onTransfer(Step step, ObservedEnd sender, PduType type) {
        if (!sender.hasLeft()) {
            DataPdus.noteReady(step, sender, type);
        } else if (sender.connection.isRecent(sender.leftFrame)) {
            step.report(SscopFindings.OUT_OF_ORDER, type + " comes after " + sender + " released", sender.leftFrame);
        } else {
            String message = sender + " sent " + type + " long after it had left the connection";
            sender.connection.accuse(step.frame(), SscopFindings.NOT_CONNECTED, message, sender.leftFrame);
        }
        switch (type) {
            case SD -> DataPdus.onSd(step, sender);
            case POLL -> DataPdus.onPoll(step, sender);
            default -> StatusPdus.onStatus(step, sender.peer(), type);
        }
    }

    private static void noteUnexpected(Step step, ObservedEnd sender, PduType type) {
        ErrorCode error = Verdicts.errorInIdle(type);
        if (error != null) {
            step.annotate(SscopVariables.RAISES, error.name());
            step.report(
                    SscopFindings.UNEXPECTED,
                    sender.peer() + " has no connection, so this " + type + " raises error " + error + " there",
                    sender.peer().leftFrame);
        }
    }

    private ObservedEnd senderOf(Step step, long source, PduType type) {
        if (current == null) {
            return begin(step, type);
        }
        current.now = step.time();
        ObservedEnd sender = current.sideAt(source);
        if (type == PduType.BGN) {
            return beginsAnother(step, sender) ? replace(step, sender) : sender;
        }
        if (previous != null && sender.state == null) {
            previous.now = step.time();
            ObservedEnd before = previous.sideAt(source);
            if (stillSpeaksFor(step, before, type)) {
                return before;
            }
        }
        if (sender.hasLeft() && showsAnother(step, sender, type)) {
            current.conclude("the release", false);
            return begin(step, type);
        }
        return sender;
    }

    private static boolean beginsAnother(Step step, ObservedEnd sender) {
        ObservedConnection connection = sender.connection;
        ObservedProcedure earlier = sender.request(PduType.BGN);
        if (earlier != null && Pdu.nsq(step.bytes()) == sender.vtSq) {
            return sender.state != State.OUTGOING_CONNECTION
                    && (connection.ended() || !connection.isRecent(earlier.lastFrame));
        }
        boolean collides = sender.state == null && sender.peer().state == State.OUTGOING_CONNECTION;
        return !collides || connection.ended();
    }

    /** Whether an end that has not yet answered a new BGN is still busy with the connection before it. */
    private static boolean stillSpeaksFor(Step step, ObservedEnd before, PduType type) {
        return switch (type) {
            case BGAK, BGREJ -> false;
            case SD, POLL ->
                before.state != null
                        && before.state.connected()
                        && (before.restarting
                                || before.askedToRestart
                                || !DataPdus.breaksNumbering(step, before, type));
            case STAT, USTAT -> !before.hasLeft() || before.connection.isRecent(before.leftFrame);
            case RS, ER -> Pdu.nsq(step.bytes()) == before.vtSq || before.state == State.READY;
            default -> true;
        };
    }

    /** Whether a PDU from an end that has left belongs to a connection whose BGN the trace lacks. */
    private static boolean showsAnother(Step step, ObservedEnd sender, PduType type) {
        ObservedNumbering numbering = sender.numbering;
        boolean mayBeLate = sender.connection.isRecent(sender.leftFrame);
        return switch (type) {
            case END, ENDAK, BGREJ -> false;
            case BGAK -> sender.peer().state != State.OUTGOING_CONNECTION;
            case SD ->
                mayBeLate
                        ? DataPdus.breaksNumbering(step, sender, type)
                        : numbering.vtS <= 0 || Pdu.ns(step.bytes()) != Sequence.wire(numbering.vtS);
            case POLL ->
                mayBeLate
                        ? DataPdus.breaksNumbering(step, sender, type)
                        : numbering.vtPs <= 0 || Pdu.nps(step.bytes(), type) != Sequence.wire(numbering.vtPs + 1);
            default -> !mayBeLate;
        };
    }

    private ObservedEnd replace(Step step, ObservedEnd old) {
        if (old.connection.established() && !old.connection.ended()) {
            Verdicts.replaced(step, old);
        } else {
            old.connection.end("aborted", old + " began again with a new BGN", step.frame());
            old.connection.conclude("the release", false);
        }
        ObservedEnd sender = begin(step, PduType.BGN);
        // In Q.SAAL1 the number is always 0.
        if (old.vtSq == Pdu.nsq(step.bytes()) && old.vtSq != 0) {
            sender.connection.sameSequence = true;
            step.report(
                    SscopFindings.RESTARTED_PEER,
                    sender + " uses N(SQ) " + old.vtSq + " again, so " + sender.peer()
                            + " may take this BGN for a repeat",
                    old.request == null ? 0 : old.request.firstFrame);
            if (!old.peer().hasLeft()) {
                sender.connection.distrust();
            }
        }
        return sender;
    }

    private ObservedEnd begin(Step step, PduType type) {
        boolean answer = type == PduType.BGAK || type == PduType.BGREJ;
        boolean late = type != PduType.BGN && !answer;
        previous = current;
        current = new ObservedConnection(
                recorder,
                maxDelay,
                answer ? step.destination() : step.source(),
                answer ? step.source() : step.destination(),
                late);
        current.now = step.time();
        current.beginGrace(type != PduType.BGN || (previous != null && previous.carriedDataRecently(step.time())));
        if (type == PduType.BGN) {
            current.log.state("opening");
        } else {
            step.report(SscopFindings.LATE_START, "The BGN of this connection is not in the trace");
        }
        if (late && type != PduType.ENDAK) {
            current.establish();
        }
        return current.side(answer ? End.RESPONDER : End.INITIATOR);
    }

    private static boolean isTransfer(PduType type) {
        return type == PduType.SD || type == PduType.POLL || type.body() == PduType.Body.LIST;
    }
}

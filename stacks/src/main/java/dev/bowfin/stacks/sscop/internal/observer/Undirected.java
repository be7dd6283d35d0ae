package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.sscop.internal.Pdu;
import dev.bowfin.dissectors.sscop.internal.PduType;
import dev.bowfin.stacks.observe.ConversationLog;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.observe.Traffic;
import dev.bowfin.stacks.sscop.internal.SscopFindings;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One connection on a carrier that gives no direction. SDs are sorted by their numbers for as long as those tell the
 * senders apart. No PDU says which end sent it, so states, credit and timers are not followed and nobody is accused.
 */
final class Undirected {
    private final Recorder recorder;
    private final ConversationLog log;
    private final boolean late;
    private final List<SduStream> streams = new ArrayList<>(2);
    private final int nsq;
    private String state;
    private boolean restarting;
    private boolean restarted;
    private boolean confused;

    Undirected(Recorder recorder, Step step, PduType first) {
        Address where = step.source();
        String place = where.kind() == Address.Kind.NONE ? "" : " of " + where;
        this.recorder = recorder;
        this.log = recorder.conversation("one end" + place, "the other end" + place);
        this.late = first != PduType.BGN && first != PduType.BGAK;
        this.nsq = first == PduType.BGN ? Pdu.nsq(step.bytes()) : ObservedEnd.NONE;
        this.state = first == PduType.BGN ? "opening" : "open";
        log.state(state);
        step.report(
                SscopFindings.NO_DIRECTION,
                "The trace does not tell the two ends apart; the first to send data is shown as the initiator");
    }

    /** Whether a PDU belongs here, rather than beginning the next connection. */
    boolean takes(Step step, PduType type) {
        if (type != PduType.BGN || state.equals("opening")) {
            return true;
        }
        return Pdu.nsq(step.bytes()) == nsq && (state.equals("refused") || (!isOver() && streams.isEmpty()));
    }

    void file(Step step) {
        step.belongsTo(log, End.INITIATOR);
    }

    void onPdu(Step step, PduType type) {
        End sender = switch (type) {
            case SD -> onSd(step);
            case POLL -> onPoll(step);
            case STAT, USTAT -> onStatus(step, type);
            default -> onControl(step, type);
        };
        step.belongsTo(log, sender);
    }

    /** Requests are drawn from the initiator, and answers from the responder. */
    private End onControl(Step step, PduType type) {
        switch (type) {
            case BGAK -> enter("open");
            case BGREJ -> enter("refused");
            case END -> enter(Pdu.fromSscop(step.bytes()) ? "aborted" : "closing");
            case ENDAK -> enter("closed");
            case RS, ER -> request(step, type);
            case RSAK, ERAK -> restart(step);
            default -> {}
        }
        return switch (type) {
            case BGAK, BGREJ, ENDAK, RSAK, ERAK -> End.RESPONDER;
            default -> End.INITIATOR;
        };
    }

    private void enter(String next) {
        if (!isOver() || (state.equals("closing") && next.equals("closed"))) {
            state = next;
            log.state(next);
        }
    }

    private boolean isOver() {
        return !state.equals("opening") && !state.equals("open");
    }

    private void request(Step step, PduType type) {
        if (type == PduType.ER && !restarting) {
            step.report(SscopFindings.RECOVERY, "One end met a sequence error and began recovery");
        }
        restarting = true;
    }

    private void restart(Step step) {
        if (!restarting) {
            return;
        }
        restarting = false;
        restarted = true;
        if (streams.size() > 1) {
            giveUp(step);
        }
        streams.forEach(SduStream::restart);
    }

    private End onSd(Step step) {
        step.traffic(Traffic.DATA);
        SduStream stream = confused ? null : streamOf(step);
        if (stream == null) {
            giveUp(step);
            return End.INITIATOR;
        }
        stream.take(step);
        return stream.sender;
    }

    /** Null if the SD could be either end's. */
    private @Nullable SduStream streamOf(Step step) {
        List<SduStream> near = near(Pdu.ns(step.bytes()));
        if (near.isEmpty() && streams.size() < 2) {
            End sender = streams.isEmpty() ? End.INITIATOR : End.RESPONDER;
            streams.add(new SduStream(recorder, log, sender, late, !late || restarted));
            return streams.get(streams.size() - 1);
        }
        return near.size() == 1 && near.get(0).fits(step) ? near.get(0) : null;
    }

    private End onPoll(Step step) {
        List<SduStream> near = near(Pdu.ns(step.bytes()));
        if (near.size() == 1 && near.get(0).takesPoll(step)) {
            return near.get(0).sender;
        }
        return streams.isEmpty() ? End.INITIATOR : End.RESPONDER;
    }

    private End onStatus(Step step, PduType type) {
        Bytes pdu = step.bytes();
        List<SduStream> near = near(Pdu.nr(pdu));
        if (StatusPdus.checkList(step, type, "one end")
                && near.size() == 1
                && near.get(0).takesStatus(step, type)) {
            return near.get(0).sender.other();
        }
        return streams.isEmpty() ? End.RESPONDER : End.INITIATOR;
    }

    private List<SduStream> near(int number) {
        return confused
                ? List.of()
                : streams.stream().filter(stream -> stream.isNear(number)).toList();
    }

    private void giveUp(Step step) {
        if (!confused) {
            confused = true;
            streams.forEach(SduStream::abandon);
            step.report(
                    SscopFindings.NO_DIRECTION,
                    "Both ends send SDs, and from here on their numbers do not tell them apart, so the payloads stop");
        }
    }
}

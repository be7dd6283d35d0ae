package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.sscop.internal.Pdu;
import dev.bowfin.dissectors.sscop.internal.PduType;
import dev.bowfin.stacks.observe.PartLog;
import dev.bowfin.stacks.observe.PartType;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.observe.Traffic;
import dev.bowfin.stacks.sscop.internal.ErrorCode;
import dev.bowfin.stacks.sscop.internal.Sequence;
import dev.bowfin.stacks.sscop.internal.SscopFindings;
import dev.bowfin.stacks.sscop.internal.SscopParameters;
import dev.bowfin.stacks.sscop.internal.SscopVariables;
import dev.bowfin.stacks.sscop.internal.State;

/** Follows what a transmitter sends: SDs and POLLs. */
final class DataPdus {
    private static final PartType SDU = new PartType("SDU", false);
    /** A number this far from VT(S) is believed only when a second one agrees with it. */
    private static final long FAR = 16L * SscopParameters.MAX_WINDOW;

    private DataPdus() {}

    /** Takes any PDU of data transfer as proof that its sender is in state 10, perhaps with fresh numbers. */
    static void noteReady(Step step, ObservedEnd sender, PduType type) {
        ObservedProcedure request = sender.request;
        ObservedProcedure asked = sender.peer().request;
        boolean collided = sender.askedToRestart
                && asked != null
                && request != null
                && (request.answerFrame == 0 || asked.firstFrame < request.answerFrame);
        if (sender.restarting && (request == null || request.answerFrame != 0 || collided)) {
            sender.askedToRestart &= !collided;
            sender.restart(ControlPdus.occasion(sender));
        } else if ((sender.restarting || sender.askedToRestart) && breaksNumbering(step, sender, type)) {
            if (sender.restarting) {
                sender.connection.missed(step, "The answer that let " + sender + " go on is not in the trace");
                sender.peer().grantFrame = 0;
            }
            sender.askedToRestart = false;
            sender.restart(ControlPdus.occasion(sender));
        } else if (sender.state == State.OUTGOING_CONNECTION && request != null) {
            boolean early = request.answerFrame == 0 && sender.peer().state == null;
            request.earlyFrame = early && request.earlyFrame == 0 ? step.frame() : request.earlyFrame;
            sender.state = early ? sender.state : State.READY;
        } else if (sender.state == null) {
            sender.state = State.READY;
        }
        if (sender.state == State.READY) {
            sender.connection.establish();
        }
    }

    /** Whether an SD or POLL cannot belong to its sender's present numbering, not even as a late copy. */
    static boolean breaksNumbering(Step step, ObservedEnd sender, PduType type) {
        ObservedNumbering numbering = sender.numbering;
        if (type.body() == PduType.Body.LIST || numbering.vtS == ObservedNumbering.UNKNOWN) {
            return false;
        }
        long ns = numbering.number(Pdu.ns(step.bytes()));
        if (type == PduType.SD) {
            int original = numbering.original(ns);
            return original == 0
                    ? ns < numbering.acked
                    : !sameData(step, sender.connection.recorder, original)
                            || (ns < numbering.acked && !sender.connection.isRecent(original));
        }
        long nps = numbering.pollNumber(Pdu.nps(step.bytes(), type));
        int original = numbering.polls.get(nps, ObservedNumbering.FRAME);
        return original == 0
                ? nps < numbering.vtPa
                : numbering.polls.get(nps, ObservedNumbering.POLL_NS) != (int) ns
                        || !sender.connection.isRecent(original);
    }

    static void onSd(Step step, ObservedEnd sender) {
        step.traffic(Traffic.DATA);
        if (Pdu.ns(step.bytes()) == 0 && beganAgainUnseen(step, sender)) {
            sender.connection.missed(step, sender + " numbers from 0 again, but the trace has no BGN, RS or ER");
            sender.peer().grantFrame = 0;
            sender.restart("the numbers began again");
            sender.peer().askedToRestart = true;
        }
        ObservedNumbering numbering = sender.numbering;
        long ns = numbering.number(Pdu.ns(step.bytes()));
        if (Math.abs(ns - numbering.vtS) > FAR && Math.abs(ns - numbering.outlier) > FAR) {
            numbering.outlier = ns;
            numbering.credit.onNewSd(step, sender, Sequence.from(numbering.vtS, Pdu.ns(step.bytes())));
            return;
        }
        step.carries(numbering.base + ns, 1);
        sender.estimates.onSd(step.time());
        if (ns >= numbering.vtS) {
            numbering.credit.onNewSd(step, sender, ns);
            skip(step, sender, ns);
            numbering.vtS = ns + 1;
            numbering.vtSFrame = step.frame();
            keep(step, sender, ns);
        } else {
            onOldNumber(step, sender, ns);
        }
        annotate(step, numbering);
    }

    static void onPoll(Step step, ObservedEnd sender) {
        ObservedNumbering numbering = sender.numbering;
        long ns = numbering.number(Pdu.ns(step.bytes()));
        long nps = numbering.pollNumber(Pdu.nps(step.bytes(), PduType.POLL));
        StatusPdus.settleClaim(step, sender, ns, nps);
        if (nps <= numbering.vtPs) {
            onOldPoll(step, sender, ns, nps);
            return;
        }
        boolean follows = nps == numbering.vtPs + 1;
        if (numbering.vtPs == ObservedNumbering.UNKNOWN) {
            numbering.firstPoll = nps;
        } else if (!follows) {
            numbering.credit.excuse();
            gap(step, ObservedNumbering.span("POLL", numbering.vtPs + 1, nps));
        }
        if (ns < numbering.vtS) {
            onPollBehind(step, sender, ns);
        } else if (ns > numbering.vtS && ns - numbering.vtS <= FAR) {
            skip(step, sender, ns);
            numbering.vtSFrame = step.frame();
        }
        numbering.exactFrom = numbering.exact() ? numbering.exactFrom : numbering.vtS;
        numbering.vtPs = nps;
        rememberPoll(step, numbering, ns, nps);
        boolean active = numbering.outstanding() > 0 || numbering.credit.stalled();
        step.traffic(active ? Traffic.DATA : Traffic.IDLE);
        sender.estimates.onPoll(step.time(), follows && numbering.acked != ObservedNumbering.UNKNOWN, active);
        if (Long.bitCount(nps) == 1 && sender.connection.recorder.detailed()) {
            sender.connection.publishEstimates();
        }
        annotate(step, numbering);
    }

    private static boolean beganAgainUnseen(Step step, ObservedEnd sender) {
        ObservedNumbering numbering = sender.numbering;
        long ns = numbering.number(0);
        if (ns >= numbering.acked || ns >= numbering.vtS) {
            return false;
        }
        int original = numbering.original(ns);
        return original == 0 ? numbering.exactFrom > ns : !sameData(step, sender.connection.recorder, original);
    }

    private static void onOldNumber(Step step, ObservedEnd sender, long ns) {
        ObservedNumbering numbering = sender.numbering;
        // Before its first POLL in a late trace, the request may simply have been too early to be captured.
        boolean asked = numbering.requested.contains(ns) || ns < numbering.exactFrom || !numbering.exact();
        numbering.requested.remove(ns, ns + 1);
        numbering.lacking.remove(ns, ns + 1);
        numbering.asks = ns == numbering.acked ? 0 : numbering.asks;
        if (!asked) {
            numbering.credit.excuse();
        }
        String sd = "SD " + Sequence.wire(ns);
        if (!numbering.seen.contains(ns)) {
            keep(step, sender, ns);
            step.report(
                    asked ? SscopFindings.RETRANSMISSION : SscopFindings.OUT_OF_ORDER,
                    sd + (asked ? " is sent again; its first copy is not in the trace" : " comes after later SDs"));
            return;
        }
        int original = numbering.original(ns);
        numbering.sds.set(ns, ObservedNumbering.LATEST_FRAME, step.frame());
        PartLog part = sender.connection.recorder.partOf(original);
        if (part != null) {
            step.partOf(part);
        }
        if (original != 0 && !sameData(step, sender.connection.recorder, original)) {
            String message = sender + " sent " + sd + " again with other data";
            sender.connection.accuse(step.frame(), SscopFindings.DATA_CHANGED, message, original);
            return;
        }
        reportCopy(step, ns, original, asked);
        if (!asked) {
            sender.peer().mustRaise(step, ErrorCode.Q, sd + " arrived twice");
        }
    }

    static void reportCopy(Step step, long ns, int original, boolean asked) {
        String sd = "SD " + Sequence.wire(ns);
        step.retransmits(original);
        if (asked) {
            step.report(SscopFindings.RETRANSMISSION, sd + " is sent again", original);
        } else {
            step.report(SscopFindings.DUPLICATE, sd + " comes again, though no STAT or USTAT asked for it", original);
        }
    }

    private static void onOldPoll(Step step, ObservedEnd sender, long ns, long nps) {
        ObservedNumbering numbering = sender.numbering;
        int original = numbering.polls.get(nps, ObservedNumbering.FRAME);
        step.traffic(Traffic.DATA);
        step.repeats(original);
        if (original == 0 && nps > numbering.vtPa) {
            rememberPoll(step, numbering, ns, nps);
        }
        String poll = "POLL " + Sequence.wire(nps);
        step.report(
                SscopFindings.OUT_OF_ORDER,
                poll + (nps == numbering.vtPs ? " comes twice" : " comes after POLL " + Sequence.wire(numbering.vtPs)),
                numbering.lastPollFrame());
        if (ns < numbering.vtS) {
            sender.peer().mustRaise(step, ErrorCode.Q, poll + " arrived late");
        }
    }

    private static void onPollBehind(Step step, ObservedEnd sender, long ns) {
        ObservedNumbering numbering = sender.numbering;
        int before = numbering.lastPollFrame();
        int earlierNs = numbering.polls.get(numbering.vtPs, ObservedNumbering.POLL_NS);
        String poll = "POLL with N(S) " + Sequence.wire(ns);
        if (before != 0 && (int) ns - earlierNs < 0) {
            String message = sender + " sent a " + poll + " after one with N(S) " + Sequence.wire(earlierNs);
            sender.connection.accuse(step.frame(), SscopFindings.POLL_BEHIND, message, before);
        } else {
            String message = "A " + poll + " comes after SD " + Sequence.wire(numbering.vtS - 1);
            step.report(SscopFindings.OUT_OF_ORDER, message, numbering.vtSFrame);
        }
        sender.peer().mustRaise(step, ErrorCode.Q, "a " + poll + " was below VR(H)");
    }

    private static void rememberPoll(Step step, ObservedNumbering numbering, long ns, long nps) {
        numbering.polls.add(nps, step.frame(), numbering.firstUnanswered() - 1);
        numbering.polls.set(nps, ObservedNumbering.POLL_NS, (int) ns);
        numbering.polls.set(nps, ObservedNumbering.POLL_ACKED, (int) numbering.acked);
        numbering.polls.set(nps, ObservedNumbering.POLL_ACK_FRAME, numbering.ackFrame);
    }

    /** Notes the SDs before this number that the trace lacks. */
    private static void skip(Step step, ObservedEnd sender, long ns) {
        ObservedNumbering numbering = sender.numbering;
        if (ns > numbering.vtS) {
            if (numbering.exact()) {
                gap(step, ObservedNumbering.span("SD", numbering.vtS, ns));
            }
            sender.skipTo(ns);
        }
    }

    static void gap(Step step, String what) {
        step.followsGap();
        step.report(SscopFindings.GAP, "The trace lacks " + what + " before this frame");
    }

    /** Takes the first copy of an SD. */
    private static void keep(Step step, ObservedEnd sender, long ns) {
        ObservedNumbering numbering = sender.numbering;
        int length = Pdu.bodyLength(step.bytes(), PduType.SD);
        numbering.seen.add(ns, ns + 1);
        numbering.trim();
        numbering.sds.add(ns, step.frame(), numbering.acked == ObservedNumbering.UNKNOWN ? ns - FAR : numbering.acked);
        numbering.sds.set(ns, ObservedNumbering.LATEST_FRAME, step.frame());
        numbering.firstSdFrame = ns == 0 ? step.frame() : numbering.firstSdFrame;
        sender.addSdu(ns, step.frame(), length);
        if (sender.connection.recorder.detailed()) {
            step.partOf(sender.connection
                    .log
                    .part(SDU, Sequence.wire(ns))
                    .range(-1, length)
                    .state("unacknowledged"));
        }
    }

    static boolean sameData(Step step, Recorder recorder, int original) {
        Bytes now = step.bytes();
        Bytes then = recorder.message(original).bytes();
        return now.slice(0, Pdu.bodyLength(now, PduType.SD)).sameAs(then.slice(0, Pdu.bodyLength(then, PduType.SD)));
    }

    private static void annotate(Step step, ObservedNumbering numbering) {
        if (numbering.exact() && numbering.acked != ObservedNumbering.UNKNOWN) {
            step.annotate(SscopVariables.OUTSTANDING, numbering.outstanding());
        }
        if (numbering.exact() && numbering.credit.limit() != ObservedNumbering.UNKNOWN) {
            step.annotate(SscopVariables.CREDIT_LEFT, Math.max(0, numbering.credit.limit() - numbering.vtS));
        }
    }
}

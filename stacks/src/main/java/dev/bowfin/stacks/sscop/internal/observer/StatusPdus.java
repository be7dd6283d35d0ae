package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.sscop.internal.Pdu;
import dev.bowfin.dissectors.sscop.internal.PduType;
import dev.bowfin.stacks.engine.internal.RangeSet;
import dev.bowfin.stacks.observe.PartLog;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.observe.Traffic;
import dev.bowfin.stacks.sscop.internal.ErrorCode;
import dev.bowfin.stacks.sscop.internal.Rules;
import dev.bowfin.stacks.sscop.internal.Sequence;
import dev.bowfin.stacks.sscop.internal.SscopFindings;
import dev.bowfin.stacks.sscop.internal.SscopParameters;
import dev.bowfin.stacks.sscop.internal.SscopVariables;

/** Follows what a receiver reports in STATs and USTATs. "Sender" is the end whose SDs they are about. */
final class StatusPdus {
    /** The most SDs of one status that are marked as lost, so that no claimed range drives a long loop. */
    private static final int MOST_MARKED = 256;

    private StatusPdus() {}

    /** Checks what needs no other frame. Returns whether the list makes sense. */
    static boolean checkList(Step step, PduType type, String author) {
        Bytes pdu = step.bytes();
        int nr = Pdu.nr(pdu);
        // VR(H) is never above VR(MR), and a USTAT may reach that far.
        long top = Sequence.from(nr, Pdu.nmr(pdu, type)) + (type == PduType.USTAT ? 1 : 0);
        if (Rules.listsSent(pdu, type, nr, top)) {
            return true;
        }
        step.report(
                SscopFindings.BAD_LIST,
                "The list in the " + type + " from " + author + " does not rise from N(R) " + nr + " to at most N(MR) "
                        + Pdu.nmr(pdu, type));
        return false;
    }

    static void onStatus(Step step, ObservedEnd sender, PduType type) {
        Bytes pdu = step.bytes();
        step.traffic(Traffic.DATA);
        if (!checkList(step, type, sender.peer().toString())) {
            sender.mustRaise(step, Rules.listError(type), "a " + type + " had a bad list");
            return;
        }
        ObservedProcedure request = sender.request;
        if (sender.restarting && (request == null || request.answerFrame != 0)) {
            // The answer came first, so this reports on a numbering of which the trace has nothing yet.
            sender.restart(ControlPdus.occasion(sender));
        }
        ObservedNumbering numbering = sender.numbering;
        long nr = numbering.number(Pdu.nr(pdu));
        long limit = Sequence.from(nr, Pdu.nmr(pdu, type));
        int count = Pdu.elements(pdu, type);
        long top = count > 1 ? Sequence.from(nr, Pdu.element(pdu, count - 1)) : nr;
        step.received(numbering.base + nr);
        step.permits(numbering.base + limit);
        step.annotate(SscopVariables.WINDOW, limit - nr);
        if (!numbering.exact()) {
            numbering.vtS = Math.max(numbering.vtS, top == limit ? nr : top);
        }
        int pollFrame = 0;
        if (type == PduType.STAT) {
            long nps = numbering.pollNumber(Pdu.nps(pdu, type));
            pollFrame = numbering.polls.get(nps, ObservedNumbering.FRAME);
            step.answers(pollFrame);
            if (!followsPoll(step, sender, nps, pollFrame) || !keepsItsWord(step, sender, nr, nps, pollFrame)) {
                numbering.credit.grant(limit, step.frame());
                return;
            }
        }
        if (fitsSent(step, sender, type, nr, top, limit, pollFrame)) {
            acknowledge(step, sender, nr);
            // A USTAT is caused by the SD that follows its gap.
            numbering.vrH = Math.max(numbering.vrH, type == PduType.USTAT && top < limit ? top + 1 : top);
            readList(step, sender, type, nr, pollFrame);
            numbering.credit.onStatus(step, sender, type, nr, limit);
        } else {
            numbering.credit.grant(limit, step.frame());
        }
    }

    /** A POLL shows how far its sender had got, and so whether an earlier status could be right. */
    static void settleClaim(Step step, ObservedEnd sender, long ns, long nps) {
        ObservedNumbering.Claim claim = sender.numbering.claim;
        if (claim == null || nps <= sender.numbering.vtPs) {
            return;
        }
        if (claim.error() == ErrorCode.R ? nps <= claim.number() : ns < claim.number()) {
            prove(sender, claim, step.frame());
        } else {
            sender.numbering.claim = null;
            sender.cause = null;
            sender.connection.missed(step, "Frame " + claim.frame() + " answered a PDU that the capture missed");
        }
    }

    static void prove(ObservedEnd sender, ObservedNumbering.Claim claim, int proof) {
        sender.numbering.claim = null;
        sender.connection.accuse(claim.frame(), SscopFindings.NEVER_SENT, sender.peer() + " " + claim.what(), proof);
    }

    private static boolean followsPoll(Step step, ObservedEnd sender, long nps, int pollFrame) {
        ObservedNumbering numbering = sender.numbering;
        if (numbering.vtPs == ObservedNumbering.UNKNOWN || nps < numbering.firstPoll) {
            return true;
        }
        long firstUnanswered = numbering.firstUnanswered();
        if (!Rules.answersPoll(step.bytes(), Math.max(numbering.vtPa, firstUnanswered - 1), numbering.vtPs)
                || (nps == 0 && numbering.vtPa == 0)) {
            String stat = "STAT for POLL " + Sequence.wire(nps);
            if (nps > 0 && nps < numbering.vtPa) {
                String later = "POLL " + Sequence.wire(numbering.vtPa);
                step.report(
                        SscopFindings.OUT_OF_ORDER,
                        "The " + stat + " comes after that for " + later,
                        numbering.statFrame);
                sender.mustRaise(step, ErrorCode.R, "the " + stat + " arrived late");
            } else {
                String what = "answered POLL " + Sequence.wire(nps) + ", which " + sender + " had not sent";
                claim(step, sender, ErrorCode.R, nps > 0 ? nps : Long.MAX_VALUE, what);
            }
            return false;
        }
        if (nps > firstUnanswered) {
            numbering.credit.excuse();
            reportUnanswered(step, sender, firstUnanswered, nps);
        } else if (nps == firstUnanswered) {
            numbering.credit.judge(sender, true);
        }
        if (pollFrame != 0) {
            sender.estimates.onStat(step.time(), step.time() - sender.connection.recorder.time(pollFrame));
        }
        step.traffic(numbering.outstanding() > 0 || numbering.credit.stalled() ? Traffic.DATA : Traffic.IDLE);
        numbering.vtPa = nps;
        numbering.statFrame = step.frame();
        return true;
    }

    private static void reportUnanswered(Step step, ObservedEnd sender, long from, long to) {
        for (long nps = Math.max(from, to - MOST_MARKED); nps < to; nps++) {
            int frame = sender.numbering.polls.get(nps, ObservedNumbering.FRAME);
            if (frame != 0) {
                String message = "POLL " + Sequence.wire(nps) + " has no STAT, though a later POLL has";
                sender.connection.recorder.report(frame, SscopFindings.UNANSWERED_POLL, message, step.frame());
            }
        }
    }

    /** A STAT was made after its POLL passed, so it is newer than any status that had passed by then. */
    private static boolean keepsItsWord(Step step, ObservedEnd sender, long nr, long nps, int pollFrame) {
        ObservedNumbering numbering = sender.numbering;
        int promise = numbering.polls.get(nps, ObservedNumbering.POLL_ACK_FRAME);
        boolean kept = promise == 0 || (int) nr - numbering.polls.get(nps, ObservedNumbering.POLL_ACKED) >= 0;
        long lacking = nr;
        if (kept && pollFrame > numbering.heldFrame && !numbering.held.isEmpty()) {
            promise = numbering.heldFrame;
            for (int i = 0; kept && i + 1 < Pdu.elements(step.bytes(), PduType.STAT); i += 2) {
                lacking = numbering.held.nextHeld(element(step, nr, i));
                kept = lacking >= element(step, nr, i + 1);
            }
        }
        if (!kept) {
            String sd = "SD " + Sequence.wire(lacking);
            String message = sender.peer() + " now lacks " + sd + ", which it had reported as received";
            sender.connection.accuse(step.frame(), SscopFindings.ACK_WITHDRAWN, message, promise);
            sender.mustRaise(step, ErrorCode.S, "a STAT lacked the acknowledged " + sd);
        }
        return kept;
    }

    private static boolean fitsSent(
            Step step, ObservedEnd sender, PduType type, long nr, long top, long limit, int pollFrame) {
        ObservedNumbering numbering = sender.numbering;
        Bytes pdu = step.bytes();
        ErrorCode error = Rules.listError(type);
        if (nr < numbering.acked) {
            String what = type + " with N(R) " + Sequence.wire(nr);
            String message = "A " + what + " comes after one with N(R) " + Sequence.wire(numbering.acked);
            step.report(SscopFindings.OUT_OF_ORDER, message, numbering.ackFrame);
            sender.mustRaise(step, error, "a " + what + " arrived late");
            return false;
        }
        if (!numbering.exact()
                || (Rules.acknowledgesSent(pdu, type, Math.min(nr, numbering.vtS), numbering.vtS)
                        && Rules.listsSent(pdu, type, nr, numbering.vtS))) {
            return true;
        }
        if (top == limit && nr <= numbering.vtS) {
            // An old SD or POLL reads as far ahead, and makes a receiver ask for its whole window.
            String what = type + " that asks for the whole window";
            step.report(
                    SscopFindings.OUT_OF_ORDER,
                    sender.peer() + " sent a " + what + ", as it must when an old SD or POLL reaches it");
            sender.mustRaise(step, error, "a " + type + " asked for the whole window after a copied or late PDU");
            return false;
        }
        long needed = type == PduType.USTAT ? top + 1 : top;
        String what = "reported on SD " + Sequence.wire(needed - 1) + ", which " + sender + " had not sent";
        claim(step, sender, error, needed, what);
        if (pollFrame != 0 && numbering.claim != null && numbering.claim.frame() == step.frame()) {
            prove(sender, numbering.claim, pollFrame);
        }
        return false;
    }

    private static void claim(Step step, ObservedEnd sender, ErrorCode error, long number, String what) {
        sender.mustRaise(step, error, "a status named what it had not sent");
        sender.numbering.credit.excuse();
        if (sender.numbering.claim == null) {
            sender.numbering.claim = new ObservedNumbering.Claim(step.frame(), error, number, what);
        }
    }

    private static void acknowledge(Step step, ObservedEnd sender, long nr) {
        ObservedNumbering numbering = sender.numbering;
        if (nr == numbering.acked) {
            return;
        }
        long from = numbering.acked;
        long sure = Math.max(from, numbering.exactFrom);
        if (numbering.exact() && sure < nr && !numbering.seen.containsAll(sure, nr)) {
            String sd = "SD " + Sequence.wire(numbering.seen.nextMissing(sure));
            sender.connection.missed(step, sender.peer() + " acknowledges " + sd + ", which the capture missed");
        }
        Recorder recorder = sender.connection.recorder;
        if (recorder.detailed()) {
            long first = Math.max(from, nr - 2L * SscopParameters.MAX_WINDOW);
            for (long ns = numbering.seen.nextHeld(first); ns < nr; ns = numbering.seen.nextHeld(ns + 1)) {
                int frame = numbering.sds.get(ns, ObservedNumbering.LATEST_FRAME);
                step.acknowledges(frame);
                PartLog part = recorder.partOf(frame);
                if (part != null) {
                    part.state("acknowledged");
                }
            }
        }
        numbering.requested.remove(from, nr);
        numbering.lacking.remove(from, nr);
        numbering.held.remove(from, nr);
        numbering.acked = nr;
        numbering.asks = 0;
        numbering.ackFrame = step.frame();
    }

    private static void readList(Step step, ObservedEnd sender, PduType type, long nr, int pollFrame) {
        ObservedNumbering numbering = sender.numbering;
        int count = Pdu.elements(step.bytes(), type);
        if (count < 2) {
            checkNothingMissing(step, sender, nr, pollFrame);
            return;
        }
        RangeSet news = new RangeSet();
        long missing = 0;
        for (int i = 0; i + 1 < count; i++) {
            long from = element(step, nr, i);
            long to = element(step, nr, i + 1);
            if (i % 2 == 1) {
                numbering.lacking.remove(from, to);
                numbering.heldFrame = numbering.held.add(from, to) > 0 ? step.frame() : numbering.heldFrame;
                continue;
            }
            long marked = Math.min(to, from + Math.max(0, MOST_MARKED - missing));
            boolean resent = markLost(step, sender, from, marked, type == PduType.STAT ? pollFrame : -1);
            missing += to - from;
            if (numbering.requested.add(from, to) > 0 && !resent) {
                news.add(from, to);
            }
        }
        numbering.trim();
        numbering.asks += type == PduType.STAT && element(step, nr, 0) == nr && numbering.lacking.contains(nr) ? 1 : 0;
        step.annotate(SscopVariables.MISSING, missing);
        step.annotate(SscopVariables.RAISES, ErrorCode.V.name());
        if (!news.isEmpty()) {
            step.report(SscopFindings.LOSS, sender.peer() + " lacks " + ObservedNumbering.spans(news));
        }
    }

    /** A POLL raises VR(H) to its N(S), within credit, so a STAT with no list must acknowledge that far. */
    private static void checkNothingMissing(Step step, ObservedEnd sender, long nr, int pollFrame) {
        if (pollFrame == 0 || Pdu.elements(step.bytes(), PduType.STAT) > 0) {
            return;
        }
        ObservedNumbering numbering = sender.numbering;
        long nps = numbering.pollNumber(Pdu.nps(step.bytes(), PduType.STAT));
        int unreported = numbering.polls.get(nps, ObservedNumbering.POLL_NS) - (int) nr;
        // Credit that this STAT is the first to give may have come after the POLL.
        long limit = Math.min(numbering.credit.limit(), Sequence.from(nr, Pdu.nmr(step.bytes(), PduType.STAT)));
        if (unreported > 0 && nr < limit) {
            String message = sender.peer() + " neither acknowledges nor asks for "
                    + ObservedNumbering.span("SD", nr, Math.min(limit, nr + unreported))
                    + ", of which the POLL told it";
            sender.connection.accuse(step.frame(), SscopFindings.GAP_UNREPORTED, message, pollFrame);
        }
    }

    /**
     * Marks the copies that must have been lost: for a USTAT ({@code pollFrame} -1) the first, and for a STAT the last
     * if it went before the POLL. Returns whether every SD has been sent again since that POLL.
     */
    private static boolean markLost(Step step, ObservedEnd sender, long from, long to, int pollFrame) {
        ObservedNumbering numbering = sender.numbering;
        boolean resent = pollFrame > 0 && from < to;
        for (long ns = from; ns < to; ns++) {
            int latest = numbering.sds.get(ns, ObservedNumbering.LATEST_FRAME);
            int frame = pollFrame < 0 ? numbering.sds.get(ns, ObservedNumbering.FRAME) : latest;
            if (pollFrame < 0 || frame < pollFrame) {
                sender.connection.recorder.lost(frame);
                resent = false;
                if (frame == latest && numbering.lacking.add(ns, ns + 1) > 0) {
                    numbering.lackingFrame = step.frame();
                }
            }
        }
        return resent;
    }

    private static long element(Step step, long nr, int index) {
        return Sequence.from(nr, Pdu.element(step.bytes(), index));
    }
}

package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.stacks.observe.Claim;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.sscop.internal.Sequence;
import dev.bowfin.stacks.sscop.internal.SscopFindings;
import org.jspecify.annotations.Nullable;

/**
 * What statuses have taken for granted though the trace has not shown it to be sent. The transmitter's next POLL tells
 * whether the capture missed something or the receiver is wrong.
 */
final class Presumption {
    private final ObservedNumbering numbering;
    private int frame;
    private int since;
    private long nps;
    private long vtS;
    private long nr;
    private long named;
    private boolean afterRestart;

    Presumption(ObservedNumbering numbering) {
        this.numbering = numbering;
    }

    boolean pending() {
        return frame != 0;
    }

    /** The VT(S) that the last status which was accused had taken for granted. */
    long named() {
        return named;
    }

    /** A STAT names more than its own POLL announced, which no correct receiver does. */
    void contradict(long top) {
        named = top;
    }

    /**
     * @param poll the N(PS) that it answers, or VT(PS) if it is a USTAT
     * @param top the lowest VT(S) that it takes for granted
     */
    void add(Step step, long poll, long top, long acknowledged) {
        if (pending() && poll > nps && nps > numbering.vtPs) {
            accept();
        }
        if (!pending()) {
            frame = step.frame();
            since = numbering.sender.lastFrame;
            afterRestart = numbering.sender.connection.inGrace();
            nps = poll;
            vtS = top;
            nr = acknowledged;
        }
        nps = Math.max(nps, poll);
        vtS = Math.max(vtS, top);
        nr = Math.max(nr, acknowledged);
        numbering.credit.excuse();
    }

    /** Takes a new POLL, before the numbering does. */
    void onPoll(Step step, long ns, long poll) {
        if (!pending()) {
            return;
        }
        if (poll > nps && ns >= vtS) {
            accept();
            return;
        }
        ObservedConnection connection = numbering.sender.connection;
        long delay = numbering.unansweredPolls() == 0
                ? connection.surelySince(frame)
                : step.time() - connection.recorder.time(frame);
        if (poll == nps && ns >= vtS && delay <= Skew.MOST) {
            // This is the POLL that was answered: skew has put it late, beyond a step of the clock.
            frame = 0;
            return;
        }
        Claim claim = accuse(step.frame());
        boolean runsOn = poll == numbering.vtPs + 1 && poll > 1 && ns == numbering.vtS && (poll < nps || ns < vtS);
        // Until then, the POLL may have been overtaken by a frame that the capture missed.
        if (claim != null && runsOn && !connection.mayBeRecent(frame) && connection.isWholeSince(since)) {
            claim.prove();
        }
        if (connection.mayBeRecent(frame) && ns < vtS) {
            numbering.sender.stream.doubtBelow(numbering, vtS);
        }
        frame = 0;
    }

    /** The transmitter has begun recovery, as it must if the status was wrong. */
    void onRecovery(Step step) {
        if (pending() && numbering.sender.connection.isRecent(frame) && numbering.sender.connection.seemsOrderly()) {
            accuse(step.frame());
            numbering.sender.stream.doubtBelow(numbering, vtS);
            frame = 0;
        }
    }

    /** Believes the receiver. */
    void accept() {
        if (!pending()) {
            return;
        }
        frame = 0;
        ObservedEnd sender = numbering.sender;
        long unseen = nps > numbering.vtPs ? 1 : 0;
        if (unseen > 0) {
            numbering.vtPs = nps;
            numbering.vtPa = nps;
        }
        boolean lacksLast = vtS > numbering.vtS;
        numbering.skipTo(vtS);
        if (nr > numbering.acked) {
            unseen += StatusPdus.unseenBelow(numbering, nr);
            numbering.acked = nr;
        }
        // A PDU that was overtaken, or one SD too many in a USTAT, has turned up since.
        if (unseen > 0 || lacksLast) {
            sender.connection.missed(sender, Math.max(1, unseen), since);
        }
    }

    private @Nullable Claim accuse(int evidence) {
        ObservedEnd sender = numbering.sender;
        ObservedNumbering old = sender.restarts.previous();
        if (afterRestart && (nps <= numbering.vtPs || (old != null && nps <= old.vtPs))) {
            // An SD or POLL of the numbering before, held back beyond the capture point, draws such a status.
            return null;
        }
        String what = nps > numbering.vtPs
                ? " answered POLL " + Sequence.wire(nps)
                : " reported on SD " + Sequence.wire(vtS - 1);
        String message = sender.peer() + what + ", which " + sender + " had not sent";
        return sender.peer().suspect(frame, SscopFindings.NEVER_SENT, message, evidence, sender);
    }
}

package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.stacks.engine.internal.RangeSet;
import dev.bowfin.stacks.observe.PartLog;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.sscop.internal.Sequence;
import dev.bowfin.stacks.sscop.internal.SscopFindings;
import org.jspecify.annotations.Nullable;

/** Says what became of the SDs and POLLs that were still unanswered when their numbering ended. */
final class Leftovers {
    private static final int SILENCE_THAT_WARNS = 3;

    private Leftovers() {}

    /** The arguments are those of {@link Epoch#conclude}. */
    static void report(ObservedNumbering numbering, @Nullable String ending, boolean disruptive) {
        numbering.presumption.accept();
        numbering.credit.conclude();
        numbering.repairs.conclude();
        // An end that has asked to release, resynchronize or recover answers no POLL.
        if (ending == null || numbering.sender.connection.aborted) {
            reportPolls(numbering);
        }
        if (ending != null
                && numbering.outstanding() > 0
                && numbering.vtSFrame != 0
                && numbering.sender.peer().lastFrame != 0) {
            reportSds(numbering, ending, disruptive);
        }
    }

    private static void reportPolls(ObservedNumbering numbering) {
        ObservedEnd sender = numbering.sender;
        ObservedEnd peer = sender.peer();
        ObservedConnection connection = sender.connection;
        long last = numbering.vtPs;
        long first = numbering.firstUnanswered();
        long patience = peer.estimates.patience(connection.limits.maxDelay);
        int oldest = numbering.polls.first(first, last + 1);
        // An abort that their silence led to counts the last ones too, but any other leaves them on their way.
        if (connection.aborted && oldest != 0 && connection.now - connection.recorder.time(oldest) > patience) {
            patience = -1;
        }
        while (last >= first
                && numbering.pollFrame(last) != 0
                && connection.now - connection.recorder.time(numbering.pollFrame(last)) <= patience) {
            last--;
        }
        int frame = numbering.pollFrame(last);
        if (last + 1 - first >= SILENCE_THAT_WARNS
                && frame != 0
                && peer.lastFrame != 0
                && !connection.blind
                && !peer.hasLeft()
                && peer.pendingRequest() == null) {
            long count = last + 1 - first;
            // The peer's own POLLs would go on just the same if the link were down in one direction.
            boolean inReach =
                    connection.follows(peer.reactionFrame, numbering.polls.first(first + count / 2, last + 1));
            new Silence(
                            SscopFindings.UNANSWERED_POLL.as(Severity.WARNING),
                            peer,
                            count,
                            count + " POLLs from " + sender,
                            numbering.pollFrame(first))
                    .report(frame, inReach);
        }
    }

    private static void reportSds(ObservedNumbering numbering, String occasion, boolean disruptive) {
        ObservedEnd sender = numbering.sender;
        // Delivery is in sequence, so it cannot have gone past an SD that never arrived.
        long hole = Math.min(numbering.lacking.nextHeld(numbering.acked), numbering.vtS);
        if (hole > numbering.acked) {
            boolean harmful = disruptive || numbering.vrH > numbering.acked;
            sender.connection.recorder.report(
                    frameOf(numbering, hole - 1),
                    SscopFindings.UNACKNOWLEDGED.as(harmful ? Severity.WARNING : Severity.NOTE),
                    ObservedNumbering.span("SD", numbering.acked, hole) + " from " + sender
                            + " had no acknowledgement before " + occasion + ", and may never have been delivered",
                    numbering.ackFrame);
        }
        if (hole < numbering.vtS) {
            sender.stream.discard(numbering, hole, numbering.vtS);
            reportMissing(numbering, hole, occasion);
            reportStranded(numbering, hole, occasion);
        }
    }

    private static void reportMissing(ObservedNumbering numbering, long hole, String occasion) {
        ObservedEnd sender = numbering.sender;
        RangeSet missing = numbering.lacking;
        sender.connection.recorder.report(
                frameOf(numbering, hole),
                SscopFindings.UNDELIVERED,
                ObservedNumbering.spans(missing) + " from " + sender + " never arrived, and "
                        + (missing.size() == 1 ? "was" : "were") + " not sent again before " + occasion,
                numbering.lackingFrame);
        mark(numbering, missing, "never arrived", "");
    }

    /** Only recovery may hand over the receive buffer, gaps and all; anything else discards it. */
    private static void reportStranded(ObservedNumbering numbering, long hole, String occasion) {
        ObservedEnd sender = numbering.sender;
        RangeSet stranded = new RangeSet();
        numbering.lacking.forEachMissing(hole, numbering.vtS, (from, to) -> stranded.add(from, to) > 0);
        if (stranded.isEmpty()) {
            return;
        }
        String proviso = occasion.equals(Epoch.RECOVERY) ? "unless Clear-buffers was No" : "";
        sender.connection.recorder.report(
                frameOf(numbering, stranded.nextHeld(hole)),
                SscopFindings.UNDELIVERED,
                ObservedNumbering.spans(stranded) + " from " + sender + (stranded.size() == 1 ? " was" : " were")
                        + " lost in "
                        + occasion + (proviso.isEmpty() ? "" : " " + proviso + " at " + sender.peer())
                        + ", because delivery was waiting for SD " + Sequence.wire(hole),
                numbering.lackingFrame);
        mark(numbering, stranded, proviso.isEmpty() ? "lost" : "probably lost", proviso);
    }

    private static void mark(ObservedNumbering numbering, RangeSet sds, String state, String note) {
        Recorder recorder = numbering.sender.connection.recorder;
        if (!recorder.detailed()) {
            return;
        }
        // Going by the SDs seen keeps a claimed range from driving the loop.
        RangeSet seen = numbering.seen;
        long first = Math.max(numbering.acked, numbering.vtS - ObservedNumbering.MOST_ROWS);
        for (long ns = seen.nextHeld(first); ns < numbering.vtS; ns = seen.nextHeld(ns + 1)) {
            PartLog part = sds.contains(ns) ? recorder.partOf(numbering.original(ns)) : null;
            if (part != null) {
                part.state(state);
            }
            if (part != null && !note.isEmpty()) {
                part.note(note);
            }
        }
    }

    /** The SD's latest copy or, if the trace has none, the frame that last raised VT(S). */
    private static int frameOf(ObservedNumbering numbering, long ns) {
        int frame = numbering.latest(ns);
        return frame == 0 ? numbering.vtSFrame : frame;
    }
}

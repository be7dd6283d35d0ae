package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.stacks.engine.internal.RangeSet;
import dev.bowfin.stacks.observe.PartLog;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Severity;
import dev.bowfin.stacks.sscop.internal.Sequence;
import dev.bowfin.stacks.sscop.internal.SscopFindings;
import dev.bowfin.stacks.sscop.internal.SscopParameters;

/** Says what became of the SDs that were still unacknowledged when their numbering ended. */
final class Leftovers {
    private Leftovers() {}

    /** The arguments are those of {@link ObservedEnd#conclude}. */
    static void report(ObservedEnd sender, String occasion, boolean disruptive) {
        ObservedNumbering numbering = sender.numbering;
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
            reportMissing(sender, hole, occasion);
            reportStranded(sender, hole, occasion);
        }
    }

    private static void reportMissing(ObservedEnd sender, long hole, String occasion) {
        ObservedNumbering numbering = sender.numbering;
        RangeSet missing = numbering.lacking;
        sender.connection.recorder.report(
                frameOf(numbering, hole),
                SscopFindings.UNDELIVERED,
                ObservedNumbering.spans(missing) + " from " + sender + " never arrived, and "
                        + (missing.size() == 1 ? "was" : "were") + " not sent again before " + occasion,
                numbering.lackingFrame);
        mark(sender, missing, "never arrived", "");
    }

    /** Only recovery may hand over the receive buffer, gaps and all; anything else discards it. */
    private static void reportStranded(ObservedEnd sender, long hole, String occasion) {
        ObservedNumbering numbering = sender.numbering;
        RangeSet stranded = new RangeSet();
        numbering.lacking.forEachMissing(hole, numbering.vtS, (from, to) -> stranded.add(from, to) > 0);
        if (stranded.isEmpty()) {
            return;
        }
        String proviso = occasion.equals(ControlPdus.RECOVERY) ? "unless Clear-buffers was No" : "";
        sender.connection.recorder.report(
                frameOf(numbering, stranded.nextHeld(hole)),
                SscopFindings.UNDELIVERED,
                ObservedNumbering.spans(stranded) + " from " + sender + (stranded.size() == 1 ? " was" : " were")
                        + " lost in "
                        + occasion + (proviso.isEmpty() ? "" : " " + proviso + " at " + sender.peer())
                        + ", because delivery was waiting for SD " + Sequence.wire(hole),
                numbering.lackingFrame);
        mark(sender, stranded, proviso.isEmpty() ? "lost" : "probably lost", proviso);
    }

    private static void mark(ObservedEnd sender, RangeSet sds, String state, String note) {
        Recorder recorder = sender.connection.recorder;
        ObservedNumbering numbering = sender.numbering;
        if (!recorder.detailed()) {
            return;
        }
        // Going by the SDs seen keeps a claimed range from driving the loop.
        RangeSet seen = numbering.seen;
        long first = Math.max(numbering.acked, numbering.vtS - 2L * SscopParameters.MAX_WINDOW);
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
        int frame = numbering.sds.get(ns, ObservedNumbering.LATEST_FRAME);
        return frame == 0 ? numbering.vtSFrame : frame;
    }
}

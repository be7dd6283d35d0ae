package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.sscop.internal.Pdu;
import dev.bowfin.dissectors.sscop.internal.PduType;
import dev.bowfin.stacks.observe.ConversationLog;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.observe.Traffic;
import dev.bowfin.stacks.sscop.internal.Sequence;
import dev.bowfin.stacks.sscop.internal.State;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * New SDs in a row from one end, in sequence and within credit, about which there is nothing to report. They are only
 * noted as they pass, and are booked together before the circuit's next other PDU. On a trace of many circuits, that
 * spares each SD the cache misses of visiting its connection.
 */
final class SdRun {
    private static final int MOST = 32;
    private static final int[] NO_NOTES = {};

    private @Nullable ObservedEnd sender;
    private @Nullable ConversationLog log;
    private End end = End.INITIATOR;
    private long source;
    private long base;
    private long next;
    private long limit;
    private int maxSdu;

    /** The frame and the length of each SD. */
    private int[] notes = NO_NOTES;

    private int used;

    /** Lets an end's next SDs make a run, if all is in order. */
    void begin(ObservedEnd from, long address) {
        ObservedConnection connection = from.connection;
        ObservedNumbering numbering = from.numbering;
        // Parts and variables are wanted frame by frame.
        if (!connection.recorder.detailed()
                && from.state() == State.READY
                && numbering.exact()
                && !numbering.credit.awaitsSd()
                && from.epoch.index == from.peer().epoch.index
                && !connection.ended()
                && connection.seemsOrderly()
                && from.peer().lastFrame != 0
                && !from.peer().hasLeft()
                && from.restarts.isSettled()
                && !numbering.repairs.awaitsCopy()) {
            sender = from;
            log = connection.log;
            end = from.end;
            source = address;
            base = numbering.base;
            next = numbering.vtS;
            limit = Math.min(numbering.credit.limit(), next + MOST);
            maxSdu = connection.limits.values.maxSdu;
        }
    }

    /** Notes the SD in view if it goes on with the run. */
    boolean takes(Step step, long address) {
        Bytes pdu = step.bytes();
        if (log == null || address != source || next >= limit || Pdu.ns(pdu) != Sequence.wire(next)) {
            return false;
        }
        int length = Pdu.bodyLength(pdu, PduType.SD);
        if (length > maxSdu || Pdu.usesReserved(pdu, PduType.SD)) {
            return false;
        }
        if (used == notes.length) {
            notes = Arrays.copyOf(notes, used + MOST);
        }
        notes[used++] = step.frame();
        notes[used++] = length;
        step.belongsTo(log, end);
        step.traffic(Traffic.DATA);
        step.carries(base + next++, 1);
        return true;
    }

    /** Books the SDs that were noted, and takes no more. */
    void finish() {
        ObservedEnd from = sender;
        int count = used;
        sender = null;
        log = null;
        used = 0;
        if (from == null) {
            return;
        }
        ObservedConnection connection = from.connection;
        for (int i = 0; i < count; i += 2) {
            int frame = notes[i];
            // Only the start of the run, and the pause before its last SD, are ever timed.
            if (i == 0 || i + 4 >= count) {
                connection.advanceTo(frame, connection.recorder.time(frame));
            }
            DataPdus.count(from);
            DataPdus.keep(from.numbering, from.numbering.vtS++, frame, notes[i + 1]);
            from.numbering.vtSFrame = frame;
            from.lastFrame = frame;
            from.lastType = PduType.SD;
            from.unreadable = false;
        }
    }
}

package dev.bowfin.stacks.sscop.internal.observer;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.sscop.internal.Pdu;
import dev.bowfin.dissectors.sscop.internal.PduType;
import dev.bowfin.stacks.engine.internal.RangeSet;
import dev.bowfin.stacks.observe.ConversationLog;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.observe.PayloadLog;
import dev.bowfin.stacks.observe.Recorder;
import dev.bowfin.stacks.observe.Step;
import dev.bowfin.stacks.sscop.internal.Sequence;
import dev.bowfin.stacks.sscop.internal.SscopFindings;

/** The SDs of an {@link Undirected} connection that their numbers show to come from one sender. */
final class SduStream {
    /** Numbers within this distance of VT(S) may be this sender's. */
    private static final int NEAR = 1024;

    final End sender;

    private final Recorder recorder;
    private final PayloadLog payload;
    /** After a late start, an SD from before the first one seen may yet turn up. */
    private final long offset;

    private ObservedNumbering numbering;

    /**
     * @param late whether the trace lacks the start of the connection
     * @param fromZero whether it holds the start of the present numbering
     */
    SduStream(Recorder recorder, ConversationLog log, End sender, boolean late, boolean fromZero) {
        this.recorder = recorder;
        this.sender = sender;
        this.payload = log.payload("stream", sender);
        this.numbering = fromZero ? ObservedNumbering.fromZero(0) : ObservedNumbering.joinedLate();
        this.offset = late ? Sequence.MODULUS : 0;
        if (late) {
            payload.startMissed();
        }
    }

    boolean isNear(int number) {
        return Math.abs(numbering.number(number) - numbering.vtS) <= NEAR;
    }

    /** An old number is this sender's only if it comes with the same data, or was asked for. */
    boolean fits(Step step) {
        long ns = numbering.number(Pdu.ns(step.bytes()));
        int original = numbering.original(ns);
        return ns >= numbering.vtS
                || (original == 0 ? numbering.requested.contains(ns) : DataPdus.sameData(step, recorder, original));
    }

    void take(Step step) {
        long ns = numbering.number(Pdu.ns(step.bytes()));
        int original = numbering.original(ns);
        boolean asked = numbering.requested.contains(ns);
        numbering.requested.remove(ns, ns + 1);
        step.carries(numbering.base + ns, 1);
        if (original != 0) {
            DataPdus.reportCopy(step, ns, original, asked);
            return;
        }
        skipTo(step, ns);
        numbering.vtS = Math.max(numbering.vtS, ns + 1);
        numbering.sds.add(ns, step.frame(), numbering.vtS - NEAR);
        payload.addUnit(ordinal(ns), step.frame(), 0, Pdu.bodyLength(step.bytes(), PduType.SD));
    }

    /** Whether the POLL in view is this sender's. After a late start, a higher N(S) may be the other end's. */
    boolean takesPoll(Step step) {
        long ns = numbering.number(Pdu.ns(step.bytes()));
        if (numbering.exact()) {
            skipTo(step, ns);
        }
        return ns == numbering.vtS;
    }

    /** Whether the STAT or USTAT in view reports on these SDs. */
    boolean takesStatus(Step step, PduType type) {
        Bytes pdu = step.bytes();
        long nr = numbering.number(Pdu.nr(pdu));
        int count = Pdu.elements(pdu, type);
        RangeSet news = new RangeSet();
        for (int i = 0; i + 1 < count; i += 2) {
            long from = Sequence.from(nr, Pdu.element(pdu, i));
            long to = Math.min(Sequence.from(nr, Pdu.element(pdu, i + 1)), numbering.vtS);
            if (from < to && numbering.requested.add(from, to) > 0) {
                news.add(from, to);
            }
        }
        numbering.trim();
        if (!news.isEmpty()) {
            step.report(SscopFindings.LOSS, "The receiver lacks " + ObservedNumbering.spans(news));
        }
        // An end that has sent nothing is answered with N(R) 0 and no list.
        return nr <= numbering.vtS && (nr > 0 || count > 0);
    }

    void restart() {
        numbering = ObservedNumbering.fromZero(numbering.base + numbering.vtS);
    }

    void abandon() {
        payload.unfinished(true);
    }

    private void skipTo(Step step, long ns) {
        if (ns > numbering.vtS) {
            DataPdus.gap(step, ObservedNumbering.span("SD", numbering.vtS, ns));
            payload.expect(ordinal(ns));
            numbering.vtS = ns;
        }
    }

    private long ordinal(long ns) {
        return numbering.base + ns + offset;
    }
}

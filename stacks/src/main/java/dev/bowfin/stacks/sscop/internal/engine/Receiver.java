package dev.bowfin.stacks.sscop.internal.engine;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.sscop.internal.Pdu;
import dev.bowfin.dissectors.sscop.internal.PduType;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.sscop.internal.ErrorCode;
import dev.bowfin.stacks.sscop.internal.Sequence;
import dev.bowfin.stacks.sscop.internal.SscopServices;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The receiving half of data transfer: resequences SDs, and reports gaps and credit. */
final class Receiver {
    private final Port port;
    private final Inbox inbox;
    private final TreeMap<Long, Bytes> buffer = new TreeMap<>();
    private final Bytes information = new Bytes();
    private int[] list = {};
    private int listed;
    private int window;
    private long vrR;
    private long vrH;
    private Inbox.@Nullable Item item;
    private long delivered;
    private boolean damaged;

    Receiver(Port port, Inbox inbox) {
        this.port = port;
        this.inbox = inbox;
        this.window = port.parameters.window;
    }

    /** Credit moves on with each SDU delivered, and is never taken back below VR(H) (7.8.1). */
    long vrMr() {
        return Math.max(vrH, vrR + window);
    }

    void window(int window) {
        this.window = window;
    }

    void restartAt(long first) {
        damaged |= vrH > vrR;
        vrR = first;
        vrH = first;
    }

    /** Returns the error that calls for recovery, if any. */
    @Nullable
    ErrorCode onSd(Bytes pdu) {
        long ns = Sequence.from(vrR, Pdu.ns(pdu));
        information.wrap(pdu, 0, Pdu.bodyLength(pdu, PduType.SD));
        if (ns >= vrMr()) {
            reportGapUpTo(vrMr());
        } else if (ns == vrR) {
            deliver(vrR++, information.copy());
            while (!buffer.isEmpty() && buffer.firstKey() == vrR) {
                deliver(vrR++, buffer.pollFirstEntry().getValue());
            }
            vrH = Math.max(vrH, vrR);
        } else if (buffer.putIfAbsent(ns, information.copy()) != null) {
            return ErrorCode.Q;
        } else if (ns >= vrH) {
            reportGapUpTo(ns);
            vrH = ns + 1;
        }
        return null;
    }

    @Nullable
    ErrorCode onPoll(Bytes pdu) {
        long ns = Sequence.from(vrR, Pdu.ns(pdu));
        if (ns < vrH) {
            return ErrorCode.Q;
        }
        vrH = Math.min(ns, vrMr());
        int nps = Pdu.nps(pdu, PduType.POLL);
        listed = 0;
        if (vrR < vrH) {
            list(vrR, nps);
            long runEnd = vrR;
            for (long held : buffer.keySet()) {
                if (held != runEnd) {
                    if (runEnd != vrR) {
                        list(runEnd, nps);
                    }
                    list(held, nps);
                }
                runEnd = held + 1;
            }
            if (runEnd != vrR && runEnd != vrH) {
                list(runEnd, nps);
            }
            list(vrH, nps);
        }
        sendStat(nps);
        return null;
    }

    /** Delivers what is held, gaps and all, as recovery does when Clear-buffers is No. */
    void deliverBuffer() {
        buffer.forEach(this::deliver);
        buffer.clear();
    }

    void clearBuffer() {
        buffer.clear();
    }

    /** Error recovery may discard SDUs of which the receiver has never heard. */
    void distrust() {
        damaged = true;
    }

    /** Ends the received stream. Returns false if data came and some of it may be missing. */
    boolean finish(boolean orderly) {
        boolean whole = orderly && !damaged;
        Inbox.Item ended = item;
        item = null;
        delivered = 0;
        damaged = false;
        if (ended != null && whole) {
            ended.finish();
        } else if (ended != null) {
            ended.abandon();
        }
        return ended == null || whole;
    }

    void inspect(Engine.Inspector out) {
        out.value("VR(R)", Sequence.wire(vrR));
        out.value("VR(H)", Sequence.wire(vrH));
        out.value("VR(MR)", Sequence.wire(vrMr()));
        out.value("SDs held out of sequence", buffer.size());
    }

    private void reportGapUpTo(long end) {
        if (vrH < end) {
            port.send(port.writer.ustat(
                    Sequence.wire(vrR), Sequence.wire(vrMr()), Sequence.wire(vrH), Sequence.wire(end)));
            vrH = end;
        }
    }

    /** A full STAT is sent, and the next starts with its last element, so that each stands alone (7.2.5). */
    private void list(long element, int nps) {
        if (list.length == 0) {
            list = new int[port.parameters.maxStat];
        }
        if (listed == list.length) {
            sendStat(nps);
            list[0] = list[listed - 1];
            listed = 1;
        }
        list[listed++] = Sequence.wire(element);
    }

    private void sendStat(int nps) {
        port.send(port.writer.stat(Sequence.wire(vrR), nps, Sequence.wire(vrMr()), list, listed));
    }

    private void deliver(long ns, Bytes data) {
        if (item == null) {
            item = inbox.open();
        }
        item.write(delivered, data);
        delivered += data.length();
        port.signal(SscopServices.DATA_INDICATION.with("sn", Sequence.wire(ns)).with("data", data));
    }
}

package dev.bowfin.stacks.xtp.internal.observer;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.EOM;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.SREQ;

import dev.bowfin.dissectors.xtp.internal.XtpType;
import dev.bowfin.dissectors.xtp.internal.XtpView;
import dev.bowfin.stacks.observe.End;
import dev.bowfin.stacks.xtp.internal.Profile;
import dev.bowfin.stacks.xtp.internal.Rules;

/**
 * The short path for a transfer in which nothing is in doubt. It takes plain packets: DATA that is next in sequence and
 * within the allocation, and the CNTL that answers its one open request in full. Those can break no rule, so they are
 * only listed here and handed to the two ends in batches, which keeps many associations within the processor's cache.
 *
 * <p>Each {@code steady} method in this package says when plain packets need none of its class's checks, and each
 * {@code plain} method makes the changes that the general path would make for one.
 */
final class Stride {
    /** The options that plain DATA may have. A plain CNTL has none. */
    static final int PLAIN = SREQ | EOM;

    // An entry is two longs. DATA has its frame and options, then minus its length; a CNTL its frame and window, then
    // its round trip.
    private static final int BATCH = 32;

    private final long[] entries = new long[2 * BATCH];
    private final ObservedEnd writer;
    private final ObservedEnd reader;
    private final End writes;
    private final boolean dataReturns;
    private final boolean reportsReturn;
    private int size;
    private int allowed;

    private long seq;
    private long alloc;
    private int sync;
    private long readerSeq;
    private int readerSync;

    private boolean asking;
    private long askedSeq;
    private long askedTime;

    /** @param exchanged whether the initiator uses the responder's return key */
    Stride(ObservedEnd writer, ObservedEnd reader, boolean exchanged) {
        this.writer = writer;
        this.reader = reader;
        writes = writer.role;
        dataReturns = exchanged || writes == End.RESPONDER;
        reportsReturn = exchanged || writes == End.INITIATOR;
    }

    boolean serves(ObservedEnd end, boolean exchanged) {
        return writer == end && exchanged == (dataReturns && reportsReturn);
    }

    /** Starts from where the two ends stand. */
    void start(Profile profile) {
        allowed = PLAIN & ~profile.forbidden;
        seq = writer.stream.origin() + writer.stream.highest();
        alloc = reader.reports.alloc;
        sync = writer.requests.sync;
        readerSeq = reader.stream.origin() + reader.stream.highest();
        readerSync = reader.requests.sync;
        asking = false;
    }

    /** Takes a sound packet if it is plain. */
    boolean take(XtpView packet, End sender, int frame, long time) {
        boolean data = sender == writes;
        return Rules.isReturnKey(packet.key()) == (data ? dataReturns : reportsReturn)
                && packet.sort() == 0
                && (data ? data(packet, frame, time) : report(packet, frame, time));
    }

    /** Hands the listed packets to the two ends. */
    void catchUp() {
        for (int i = 0; i < size; i += 2) {
            int frame = (int) (entries[i] >> Integer.SIZE);
            if (entries[i + 1] < 0) {
                writer.plainData(frame, (int) entries[i], (int) -entries[i + 1]);
            } else {
                reader.plainReport(writer, frame, (int) entries[i], entries[i + 1]);
            }
        }
        size = 0;
    }

    private boolean data(XtpView packet, int frame, long time) {
        int options = packet.options();
        boolean asks = (options & SREQ) != 0;
        if (packet.type() != XtpType.DATA
                || (options & ~allowed) != 0
                || packet.seq() != seq
                || packet.dlen() > alloc - seq
                || packet.sync() != (asks ? sync + 1 : sync)
                || (asks && (asking || sync == Integer.MAX_VALUE))) {
            return false;
        }
        seq += packet.dlen();
        if (asks) {
            sync++;
            asking = true;
            askedSeq = seq;
            askedTime = time;
        }
        list(frame, options, -packet.dlen());
        return true;
    }

    private boolean report(XtpView packet, int frame, long time) {
        if (!asking || packet.type() != XtpType.CNTL || packet.options() != 0) {
            return false;
        }
        long window = packet.alloc() - askedSeq;
        if (packet.seq() != readerSeq
                || packet.sync() != readerSync
                || packet.echo() != sync
                || packet.rseq() != askedSeq
                || window < Math.max(1, alloc - askedSeq)
                || window > Integer.MAX_VALUE
                || time - askedTime > Requests.LEAST_STEP) {
            return false;
        }
        alloc = packet.alloc();
        asking = false;
        list(frame, (int) window, Math.max(0, time - askedTime));
        return true;
    }

    private void list(int frame, int first, long second) {
        entries[size] = ((long) frame << Integer.SIZE) | first;
        entries[size + 1] = second;
        size += 2;
        if (size == 2 * BATCH) {
            catchUp();
        }
    }
}

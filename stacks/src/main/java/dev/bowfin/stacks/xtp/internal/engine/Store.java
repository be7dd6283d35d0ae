package dev.bowfin.stacks.xtp.internal.engine;

import static dev.bowfin.dissectors.xtp.internal.XtpOptions.BTAG;
import static dev.bowfin.dissectors.xtp.internal.XtpOptions.EOM;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.xtp.internal.XtpLayout;
import dev.bowfin.stacks.engine.Inbox;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Writes an incoming stream to the inbox, and says there whether it is whole. Lost bytes keep their places. */
final class Store {
    /** The lost bytes that one item may span, since a peer's word alone makes a file that much longer. */
    static final long MOST_LOST = 128 << 20;

    private final Inbox inbox;
    private final boolean evenIfEmpty;
    private final Bytes part = new Bytes();
    private Inbox.@Nullable Item item;
    /** The stream position up to which all has been stored or lost. */
    private long next;
    /** Where that is in the item, which holds no tags. */
    private long offset;

    private long lost;
    private @Nullable String flaw;
    private @Nullable String failure;
    private boolean ended;
    private boolean finished;

    /** @param evenIfEmpty whether a stream with no data counts as something received */
    Store(Inbox inbox, boolean evenIfEmpty) {
        this.inbox = inbox;
        this.evenIfEmpty = evenIfEmpty;
    }

    void begin(long position) {
        next = position;
    }

    long next() {
        return next;
    }

    /** Why the inbox takes no more; null while it does. */
    @Nullable
    String failure() {
        return failure;
    }

    /**
     * The stream is not whole, even if it has been saved as that. The first cause is kept.
     *
     * @param reach how far the peer is known to have sent
     */
    void spoil(String cause, long reach) {
        if (finished && flaw == null) {
            long tail = Math.max(0, reach - next);
            open().retract(cause, tail > MOST_LOST ? 0 : offset + tail);
        }
        flaw = flaw != null ? flaw : cause;
    }

    /** Takes segments in order of position. What one steps over is lost. */
    void put(long start, Bytes segment, int options) {
        if (ended || failure != null || start + segment.length() <= next) {
            return;
        }
        try {
            skipTo(start);
            Inbox.Item to = open();
            int from = (int) (next - start);
            if ((options & BTAG) != 0 && from < XtpLayout.TAG) {
                to.tag(offset, segment.u64(0));
                from = XtpLayout.TAG;
            }
            int length = segment.length() - from;
            to.write(offset, part.wrap(segment, from, length));
            if ((options & EOM) != 0) {
                to.endMessage(offset + length);
            }
            offset += length;
            next = start + segment.length();
        } catch (Problem problem) {
            failure = problem.getMessage();
        }
    }

    /** The peer has shown that the stream ends at this position. Returns false if the inbox has failed. */
    boolean complete(long end) {
        if (failure != null || ended) {
            return failure == null;
        } else if (flaw != null || lost > 0 || end > next) {
            abandon("Data was lost, and a sender in NOERR mode does not send it again", end);
            return failure == null;
        }
        ended = true;
        try {
            if (item != null || evenIfEmpty) {
                open().finish();
                finished = true;
            }
        } catch (Problem problem) {
            failure = problem.getMessage();
        }
        return failure == null;
    }

    /** Ends it as less than whole, unless it has ended. The peer is known to have sent up to a position. */
    void abandon(String cause, long reach) {
        if (ended) {
            return;
        }
        ended = true;
        try {
            if (item != null || (failure == null && (reach > next || flaw != null))) {
                leave(flaw != null ? flaw : cause, reach);
            }
        } catch (Problem problem) {
            failure = problem.getMessage();
        }
    }

    private void skipTo(long position) {
        long gap = position - next;
        if (gap <= 0) {
            return;
        }
        if (lost + gap > MOST_LOST) {
            spoil(
                    "More than " + (MOST_LOST >> 20) + " MiB were lost, so the stream is kept in several pieces",
                    position);
            leave(Objects.requireNonNull(flaw), position);
        } else {
            lost += gap;
            offset += gap;
        }
        next = position;
    }

    private void leave(String cause, long reach) {
        Inbox.Item left = open();
        long tail = Math.max(0, reach - next);
        long sent = lost + tail > MOST_LOST ? 0 : offset + tail;
        item = null;
        offset = 0;
        lost = 0;
        left.abandon((failure != null ? failure : cause).replaceFirst("\\.$", ""), sent);
    }

    private Inbox.Item open() {
        if (item == null) {
            item = inbox.open("stream");
        }
        return item;
    }
}

package dev.bowfin.stacks.st.internal.engine;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Source;
import org.jspecify.annotations.Nullable;

/**
 * One whole on its way into the inbox. Its item is opened by the first byte and ended exactly once. What cannot be
 * stored throws a {@link StorageFailure}.
 */
final class Delivery {
    private static final int PIECE = 1 << 16;

    private final Inbox inbox;
    private final String kind;
    private Inbox.@Nullable Item item;
    private boolean ended;

    Delivery(Device device, String kind) {
        this.inbox = device.setup.inbox();
        this.kind = kind;
    }

    void write(long position, Bytes data) {
        try {
            item().write(position, data);
        } catch (Problem problem) {
            abandon(problem.reason(), item == null ? 0 : position + data.length());
            throw StorageFailure.storing(problem);
        }
    }

    /** Writes the bytes of memory from {@code start} to {@code end} at a position. */
    void write(long position, Source memory, long start, long end) {
        for (long at = start; at < end; at += PIECE) {
            write(position + at - start, memory.read(at, (int) Math.min(PIECE, end - at)));
        }
    }

    void withdraw(long start, long end) {
        if (item != null && !ended) {
            item.withdraw(start, end);
        }
    }

    void finish() {
        try {
            ended = true;
            item().finish();
        } catch (Problem problem) {
            throw StorageFailure.storing(problem);
        }
    }

    void retract(String cause, long sent) {
        item().retract(cause, sent);
    }

    /**
     * Does nothing once it has ended, or if nothing was written or sent.
     *
     * @param sent how far the peer is known to have sent
     */
    void abandon(String cause, long sent) {
        if (ended) {
            return;
        }
        ended = true;
        try {
            if (item != null || sent > 0) {
                item().abandon(cause, sent);
            }
        } catch (Problem ignored) {
            // The signal "failed" tells of the loss.
        }
    }

    private Inbox.Item item() {
        if (item == null) {
            item = inbox.open(kind);
        }
        return item;
    }
}

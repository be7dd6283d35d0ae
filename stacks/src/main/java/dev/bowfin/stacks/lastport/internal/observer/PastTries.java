package dev.bowfin.stacks.lastport.internal.observer;

import dev.bowfin.dissectors.lastport.internal.LastportMessage;
import dev.bowfin.dissectors.lastport.internal.MessageKind;
import dev.bowfin.stacks.observe.FrameHistory;

/** The last tries that any slot has left behind, so that a late copy is told from new data. */
final class PastTries {
    private static final int MOST = 4096;

    private static final int ASSOCIATION = 0;
    private static final int KEY = 1;
    /** A digest of the first segment, if that came; for the request and then the response. */
    private static final int DIGESTS = 2;
    /** The same, for whether the trace holds it whole. */
    private static final int WHOLE = 4;

    /** The bit in that column for a try with no segment of its response. */
    private static final int UNANSWERED = 4;

    private final FrameHistory rows = new FrameHistory(WHOLE + 1, MOST);
    private long count;

    void add(int association, int slot, ObservedTry old) {
        int row = rows.add(count, ++count, old.firstFrame());
        rows.set(row, ASSOCIATION, association);
        rows.set(row, KEY, key(slot, old.turn));
        rows.set(row, DIGESTS, old.request.digestOf(1));
        rows.set(row, DIGESTS + 1, old.response.digestOf(1));
        rows.set(
                row,
                WHOLE,
                (old.request.complete() ? 1 : 0)
                        | (old.response.complete() ? 2 : 0)
                        | (old.response.count() == 0 ? UNANSWERED : 0));
    }

    /** The row of a try, or {@link FrameHistory#NONE}. */
    int find(int association, int slot, long turn) {
        int row = rows.size() - 1;
        while (row >= 0 && (rows.get(row, KEY) != key(slot, turn) || rows.get(row, ASSOCIATION) != association)) {
            row--;
        }
        return row < 0 ? FrameHistory.NONE : row;
    }

    /** Whether a data message is known to have other data than that try had. */
    boolean contradicts(int row, LastportMessage message) {
        int digest = rows.get(row, DIGESTS + half(message));
        return digest != 0 && message.segment() == 1 && digest != ObservedHalf.digest(message);
    }

    /** Whether the trace holds all of the request or response that a data message is part of. */
    boolean holds(int row, LastportMessage message) {
        return (rows.get(row, WHOLE) >> half(message) & 1) != 0;
    }

    boolean lacksResponse(int row) {
        return (rows.get(row, WHOLE) & UNANSWERED) != 0;
    }

    private static int half(LastportMessage message) {
        return message.kind() == MessageKind.DATA_REQUEST ? 0 : 1;
    }

    private static int key(int slot, long turn) {
        return (int) turn << Byte.SIZE | slot;
    }
}

package dev.bowfin.stacks.lastport.internal.engine;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.internal.RangeSet;
import dev.bowfin.stacks.lastport.LastportService;
import org.jspecify.annotations.Nullable;

/**
 * Writes each {@link StoreRequest} at the offset that it names, and echoes any other request. {@link SessionInbox}
 * abandons a transfer that the association's end cuts short.
 */
final class StoreSession implements LastportService.Session {
    private static final int MAX_HOLES = 1024;

    private final Inbox inbox;
    private final RangeSet stored = new RangeSet();
    private final Bytes response = Bytes.zeros(4);
    private Inbox.@Nullable Item item;
    private long transfer = -1;
    private long length;

    StoreSession(Inbox inbox) {
        this.inbox = inbox;
    }

    @Override
    public Bytes answer(Bytes request) {
        if (!StoreRequest.is(request)) {
            return request;
        }
        long number = request.u32le(4);
        long total = request.numberLe(8, 8);
        if (number > transfer && item == null) {
            transfer = number;
            length = total;
            stored.clear();
            item = inbox.open("transfer");
        } else if (number != transfer || total != length) {
            throw new Problem("A piece does not belong to the transfer that is under way", "");
        }
        Bytes piece = request.slice(StoreRequest.HEADER, request.length() - StoreRequest.HEADER);
        long offset = request.numberLe(16, 8);
        if (offset < 0 || length < 0 || offset > length - piece.length()) {
            throw new Problem("A piece at offset " + Long.toUnsignedString(offset) + " lies outside its transfer", "");
        }
        if (item != null) {
            store(item, offset, piece);
        }
        return response.putLe(0, 4, piece.length());
    }

    private void store(Inbox.Item into, long offset, Bytes piece) {
        if (offset - stored.nextMissing(0) > StoreRequest.REACH || stored.ranges() > MAX_HOLES) {
            throw new Problem("A piece at offset " + offset + " lies too far ahead of what has come", "");
        }
        if (piece.length() > 0 && stored.add(offset, offset + piece.length()) > 0) {
            into.write(offset, piece);
        }
        if (stored.size() == length) {
            item = null;
            into.finish();
        }
    }
}

package dev.bowfin.stacks.lastport.internal.engine;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.internal.RangeSet;
import dev.bowfin.stacks.lastport.LastportService;
import org.jspecify.annotations.Nullable;

/** Writes each {@link StoreRequest} at the offset that it names, and echoes any other request. */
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
        if (number > transfer) {
            abandon();
            transfer = number;
            length = request.numberLe(8, 8);
            stored.clear();
            item = inbox.open();
        }
        Bytes piece = request.slice(StoreRequest.HEADER, request.length() - StoreRequest.HEADER);
        if (number == transfer && item != null) {
            store(item, request.numberLe(16, 8), piece);
        }
        return response.putLe(0, 4, piece.length());
    }

    @Override
    public Bytes close(Bytes data) {
        abandon();
        return Node.NOTHING;
    }

    private void store(Inbox.Item into, long offset, Bytes piece) {
        if (offset < 0 || length < 0 || offset > length - piece.length()) {
            throw new Problem("A piece at offset " + Long.toUnsignedString(offset) + " lies outside its transfer", "");
        }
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

    private void abandon() {
        if (item != null) {
            item.abandon();
            item = null;
        }
    }
}

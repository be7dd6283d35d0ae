package dev.bowfin.stacks.lastport.internal.engine;

import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.engine.internal.RangeSet;
import dev.bowfin.stacks.lastport.internal.Rules;

/** One {@code send}, cut into requests to the store service. */
final class Transfer {
    private final int number;
    private final Source data;
    private final RangeSet confirmed = new RangeSet();
    private long next;
    private boolean begun;

    Transfer(int number, Source data) {
        this.number = number;
        this.data = data;
    }

    long length() {
        return data.length();
    }

    long confirmed() {
        return confirmed.size();
    }

    boolean hasMore() {
        return !begun || (next < data.length() && next - confirmed.nextMissing(0) <= StoreRequest.REACH);
    }

    /** The next piece. It takes more segments than asked for only if its header would fill them. */
    StoreRequest next(int segments, int segmentSize) {
        long room = Math.max(segments, Rules.segmentsFor(2 * StoreRequest.HEADER, segmentSize)) * segmentSize
                - StoreRequest.HEADER;
        StoreRequest piece = new StoreRequest(number, data, next, (int) Math.min(room, data.length() - next));
        next += piece.size();
        begun = true;
        return piece;
    }

    /** Whether that was the last. */
    boolean confirm(StoreRequest piece) {
        confirmed.add(piece.offset(), piece.offset() + piece.size());
        return confirmed.size() == data.length();
    }
}

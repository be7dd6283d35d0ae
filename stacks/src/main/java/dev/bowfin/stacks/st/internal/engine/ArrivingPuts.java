package dev.bowfin.stacks.st.internal.engine;

import static dev.bowfin.dissectors.st.internal.StFields.B_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.NONE;
import static dev.bowfin.dissectors.st.internal.StFields.STU_NUM;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.st.internal.Exposure;
import dev.bowfin.stacks.st.internal.Extent;
import dev.bowfin.stacks.st.internal.LoggedError;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.StServices;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;

/** The Puts into one region (6.1.4.2). Each is stored and applied once, and only whole; the loss of any other is told. */
final class ArrivingPuts {
    private static final int MOST_AT_ONCE = 64;

    /** Unfinished Puts may take this many times the region's length, and at least {@link #LEAST_ROOM}. */
    private static final int COPIES = 4;

    private static final int LEAST_ROOM = 256 << 10;

    private final Sequence region;
    private final Connection connection;
    private final Exposure exposure;
    private final SparseMemory memory;
    private final Long2ObjectLinkedOpenHashMap<Put> unfinished = new Long2ObjectLinkedOpenHashMap<>();
    private final RecentIds applied = new RecentIds();
    private final RecentIds lost = new RecentIds();
    private long inOrder;

    /** One past the highest Put that has been applied. */
    private long reached;

    /** Whether Data was discarded since a Put was last applied. */
    private boolean discarded;

    private record Put(BlockReceiver receiver, SparseMemory staged) {}

    ArrivingPuts(Sequence region, Exposure exposure, SparseMemory memory) {
        this.region = region;
        this.connection = region.connection;
        this.exposure = exposure;
        this.memory = memory;
    }

    /** How many have been applied with none missing. */
    long inOrder() {
        return inOrder;
    }

    boolean has(long number) {
        return Rules.blockIndex(number, inOrder) < inOrder || applied.has(number);
    }

    void take(Message data) {
        long number = data.get(B_NUM);
        if (number == NONE) {
            connection.log.add(LoggedError.OUT_OF_RANGE_B_NUM);
            discard(data);
            return;
        }
        if (applied.stale(number)) {
            connection.acknowledge(region, data);
            return;
        }
        Put put = unfinished.containsKey(number) ? unfinished.get(number) : newPut();
        if (put.receiver.take(data) == BlockReceiver.Outcome.DISCARDED) {
            discard(data);
            return;
        }
        if (!connection.outOfOrder() && !data.has(STU_NUM) && number != Rules.blockNumber(inOrder)) {
            connection.log.add(LoggedError.OUT_OF_ORDER_B_NUM);
        }
        if (put.receiver.complete()) {
            unfinished.remove(number);
            apply(number, put);
        } else {
            unfinished.putAndMoveToLast(number, put);
            makeRoom();
        }
        connection.deliver(region, data);
    }

    void discard(Message data) {
        discarded |= !applied.stale(data.get(B_NUM));
    }

    /** The region has ended. */
    void release() {
        long missing = Rules.blockNumber(inOrder);
        if (!unfinished.isEmpty()) {
            while (!unfinished.isEmpty()) {
                dropOldest("was unfinished when its region ended");
            }
        } else if (discarded || (reached > inOrder && !lost.has(missing))) {
            connection.signal(signal(StServices.FAILED)
                    .with("reason", "No good copy of Put " + missing + " came before its region ended"));
        }
    }

    private Put newPut() {
        SparseMemory staged = new SparseMemory(exposure.length());
        return new Put(new BlockReceiver(connection, exposure, Extent.ANY, staged::write), staged);
    }

    private void makeRoom() {
        long room = Math.max(LEAST_ROOM, COPIES * exposure.length());
        while (unfinished.size() > MOST_AT_ONCE || (unfinished.size() > COPIES && staged() > room)) {
            dropOldest("was dropped to make room for later unfinished Puts");
        }
    }

    private long staged() {
        return unfinished.values().stream().mapToLong(put -> put.staged.taken()).sum();
    }

    private void dropOldest(String fate) {
        long number = unfinished.firstLongKey();
        lose(number, unfinished.removeFirst(), "Put " + number + " " + fate);
    }

    private void apply(long number, Put put) {
        long start = put.receiver.start();
        long end = put.receiver.end();
        int doubtful = put.receiver.doubtfulZeros();
        if (doubtful > 0) {
            if (!lost.has(number)) {
                lose(number, put, BlockReceiver.lengthUnknown("Put " + number, doubtful));
            }
            // Where the region holds zeros already, it comes out the same whatever the length.
            if (!exposure.holds(end, doubtful) || !memory.read(end, doubtful).sameAs(Bytes.zeros(doubtful))) {
                return;
            }
        } else {
            Delivery delivery = new Delivery(connection.device, "put");
            delivery.write(0, put.staged, start, end);
            delivery.finish();
            connection.signal(signal(StServices.RECEIVED).with("at", start).with("bytes", end - start));
        }
        put.staged.copyTo(memory, start, end);
        applied.add(number);
        discarded = false;
        reached = Math.max(reached, Rules.blockIndex(number, inOrder) + 1);
        while (applied.has(Rules.blockNumber(inOrder))) {
            inOrder++;
        }
    }

    /** Keeps what a checksum has vouched for. Without its first STU, a Put's bytes lie as they would in the region. */
    private void lose(long number, Put put, String cause) {
        lost.add(number);
        String reason = put.receiver.start() < 0 ? cause + ", and its start is unknown" : cause;
        put.receiver.salvage(new Delivery(connection.device, "put"), put.staged, reason);
        connection.signal(signal(StServices.FAILED).with("reason", reason));
    }

    private Signal signal(SignalType type) {
        return type.with("kind", "put").with("id", region.id);
    }
}

package dev.bowfin.stacks.st.internal.engine;

import static dev.bowfin.dissectors.st.internal.StFields.B_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.CHANNEL;
import static dev.bowfin.dissectors.st.internal.StFields.D_ID;
import static dev.bowfin.dissectors.st.internal.StFields.FUNCTION;
import static dev.bowfin.dissectors.st.internal.StFields.F_ID;
import static dev.bowfin.dissectors.st.internal.StFields.NONE;
import static dev.bowfin.dissectors.st.internal.StFields.STU_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.SYNC;
import static dev.bowfin.dissectors.st.internal.StFields.S_ID;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.st.internal.Exposure;
import dev.bowfin.stacks.st.internal.Extent;
import dev.bowfin.stacks.st.internal.LoggedError;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.StParameters;
import dev.bowfin.stacks.st.internal.StServices;
import it.unimi.dsi.fastutil.longs.Long2LongLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;

/** A persistent memory region at its Responder (6.1.4). Each Put and FetchOp is applied once, and a Put only whole. */
final class LocalRegion extends Sequence {
    private static final int MOST_PUTS_AT_ONCE = 4;

    /** A lost FetchOp_Complete is never repeated, so the oldest saved value has to give way. */
    private static final int MOST_SAVED_VALUES = 256;

    private final Exposure exposure;
    private final Long2ObjectLinkedOpenHashMap<Put> arriving = new Long2ObjectLinkedOpenHashMap<>();
    private final Long2LongLinkedOpenHashMap saved = new Long2LongLinkedOpenHashMap();
    private final RecentIds puts = new RecentIds();
    private final RecentIds fetchOps = new RecentIds();
    private SparseMemory memory;
    private long inOrder;

    private record Put(BlockReceiver receiver, SparseMemory staged) {}

    LocalRegion(Connection connection, long length) {
        super(connection, "region", null);
        long offset = device.settings.get(StParameters.FIRST_OFFSET) & -Rules.FETCH_OP_LENGTH;
        this.exposure = connection.sequences.expose(offset, length);
        this.memory = new SparseMemory(length);
        device.freeMemory -= length;
    }

    @Override
    void begin() {
        requestedAgain();
        device.signal(signal(StServices.AVAILABLE).with("bytes", exposure.length()));
    }

    @Override
    void requestedAgain() {
        Bytes available = operation(Operation.MEMORY_REGION_AVAILABLE);
        exposure.aim(available, 0);
        send(available);
    }

    @Override
    boolean take(Message message) {
        switch (message.operation()) {
            case DATA -> takePut(message);
            case GET -> takeGet(message);
            case FETCH_OP -> takeFetchOp(message);
            case FETCH_OP_COMPLETE -> saved.remove(message.get(F_ID));
            default -> {
                return false;
            }
        }
        return true;
    }

    /** Its only timer is that of End. */
    @Override
    void retry() {}

    @Override
    String awaited() {
        return "End_Ack";
    }

    @Override
    void endedByPeer() {
        finish(signal(StServices.ENDED));
    }

    @Override
    void cutOff(String reason) {
        endedByPeer();
    }

    @Override
    void release() {
        device.freeMemory += exposure.length();
        memory = new SparseMemory(0);
        arriving.clear();
        saved.clear();
    }

    @Override
    long receivedUpTo() {
        return inOrder - 1;
    }

    @Override
    boolean hasReceived(long blockNumber) {
        return Rules.blockIndex(blockNumber, inOrder) < inOrder || puts.has(blockNumber);
    }

    @Override
    void inspect(Engine.Inspector out) {
        super.inspect(out);
        out.value("T_len", exposure.length());
        out.value("B_seq", inOrder == 0 ? "none" : inOrder - 1);
        out.value("FetchOps not completed", saved.size());
    }

    private void takePut(Message data) {
        long number = data.get(B_NUM);
        if (number == NONE) {
            connection.log.add(LoggedError.OUT_OF_RANGE_B_NUM);
            return;
        }
        if (puts.stale(number)) {
            connection.acknowledge(this, data);
            return;
        }
        Put put = arriving.containsKey(number) ? arriving.get(number) : newPut();
        if (put.receiver.take(data) == BlockReceiver.Outcome.DISCARDED) {
            return;
        }
        if (!connection.outOfOrder() && !data.has(STU_NUM) && number != Rules.blockNumber(inOrder)) {
            connection.log.add(LoggedError.OUT_OF_ORDER_B_NUM);
        }
        if (put.receiver.complete()) {
            apply(number, put);
        } else {
            arriving.putAndMoveToLast(number, put);
            if (arriving.size() > MOST_PUTS_AT_ONCE) {
                arriving.removeFirst();
            }
        }
        connection.deliver(this, data);
    }

    private Put newPut() {
        SparseMemory staged = new SparseMemory(exposure.length());
        return new Put(new BlockReceiver(connection, exposure, Extent.ANY, staged::write), staged);
    }

    private void apply(long number, Put put) {
        put.staged.copyTo(memory, put.receiver.start(), put.receiver.end());
        arriving.remove(number);
        puts.add(number);
        while (puts.has(Rules.blockNumber(inOrder))) {
            inOrder++;
        }
        device.signal(StServices.RECEIVED
                .with("kind", "put")
                .with("id", id)
                .with("at", put.receiver.start())
                .with("bytes", put.receiver.end() - put.receiver.start()));
    }

    private void takeGet(Message get) {
        Exposure target = Exposure.forAnswer(get.bytes(), connection.peer().bufsize());
        if (admit(get, target, target.length() > 0)) {
            answer(get, target, memory, exposure.position(get.bytes()));
        }
    }

    private void takeFetchOp(Message fetch) {
        Exposure target = Exposure.forAnswer(fetch.bytes(), connection.peer().bufsize());
        boolean oneStu = target.offset() + Rules.FETCH_OP_LENGTH <= target.bufferLength();
        if (!admit(fetch, target, device.attributes.hasFetchOp() && Rules.soundFetchOp(fetch.bytes()) && oneStu)) {
            return;
        }
        long fetchId = fetch.get(F_ID);
        if (!fetchOps.stale(fetchId)) {
            fetchOps.add(fetchId);
            saved.put(fetchId, change(exposure.position(fetch.bytes()), fetch.getInt(FUNCTION)));
            if (saved.size() > MOST_SAVED_VALUES) {
                saved.removeFirstLong();
            }
        }
        if (saved.containsKey(fetchId)) {
            answer(fetch, target, Source.of(Bytes.zeros(Long.BYTES).put(0, Long.BYTES, saved.get(fetchId))), 0);
        }
    }

    /** Returns the word's earlier bytes as a big-endian number. */
    private long change(long position, int function) {
        Bytes word = memory.read(position, Long.BYTES);
        long before = word.u64(0);
        boolean swapped = device.attributes.littleEndian();
        long value = swapped ? Long.reverseBytes(before) : before;
        long after = function == Operation.INCREMENT ? value + 1 : function == Operation.DECREMENT ? value - 1 : 0;
        memory.write(position, word.put(0, Long.BYTES, swapped ? Long.reverseBytes(after) : after));
        return before;
    }

    /** Rejects a Get or FetchOp that is unsound or reaches outside the region (7.3, 10.7.4). */
    private boolean admit(Message request, Exposure target, boolean sound) {
        LoggedError error = target.offset() >= target.bufferLength()
                ? LoggedError.OVERSIZED_OFFSET
                : exposure.checkRange(request.bytes(), target.length());
        if (error != null) {
            connection.log.add(error);
        }
        if (error != null || !sound) {
            connection.sequences.answer(request.get(S_ID), id, true);
        }
        return error == null && sound;
    }

    private void answer(Message request, Exposure target, Source source, long from) {
        BlockSender sender = new BlockSender(connection, connection.paths.latest(), target, source)
                .range(0, target.length(), from)
                .with(CHANNEL, Math.max(1, request.get(CHANNEL)))
                .with(D_ID, request.get(S_ID))
                .with(S_ID, id);
        if (request.operation() == Operation.FETCH_OP) {
            sender.inOneOperation().with(SYNC, request.get(F_ID));
        }
        connection.outlet.start(this, sender);
    }
}

package dev.bowfin.stacks.st.internal.engine;

import static dev.bowfin.dissectors.st.internal.StFields.BLOCKSIZE;
import static dev.bowfin.dissectors.st.internal.StFields.B_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.CHANNEL;
import static dev.bowfin.dissectors.st.internal.StFields.CTS_REQ;
import static dev.bowfin.dissectors.st.internal.StFields.F_OFFSET;
import static dev.bowfin.dissectors.st.internal.StFields.INTERRUPT;
import static dev.bowfin.dissectors.st.internal.StFields.LAST;
import static dev.bowfin.dissectors.st.internal.StFields.MAX_BLOCK;
import static dev.bowfin.dissectors.st.internal.StFields.STU_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.S_ID;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.st.internal.Exposure;
import dev.bowfin.stacks.st.internal.Extent;
import dev.bowfin.stacks.st.internal.LoggedError;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.StParameters;
import dev.bowfin.stacks.st.internal.StServices;
import dev.bowfin.stacks.st.internal.Tiling;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import java.util.ArrayList;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The end that receives a Transfer: it exposes Blocks, and exposes them again until they are whole (10.7.8). */
final class DataDestination extends Sequence {
    /** How far exposure may run ahead of the oldest missing Block. */
    private static final int SPAN = 4096;

    /** A Block is taken for lost once one that was exposed this many turns later on its path is whole. */
    private static final int OVERTAKEN = 3;

    /** How often a Block that makes no progress is asked for without waiting for the timer. */
    private static final int QUICK_TRIES = 3;

    private final long length;

    /** The Blocks that are not yet whole, in the order of their latest Clear_To_Send. */
    private final Long2ObjectLinkedOpenHashMap<Block> open = new Long2ObjectLinkedOpenHashMap<>();

    private @Nullable Tiling tiling;
    private @Nullable Exposure buffers;
    private Inbox.@Nullable Item item;
    private int window;
    private long blocks;
    private long exposed;
    private long inOrder;
    private long turns;
    private long bytes;
    private boolean whole;

    private static final class Block {
        final long index;
        final Exposure exposure;
        final BlockReceiver receiver;
        Route route;
        long turn;
        long askedAt;
        int tries;
        int quickTries;

        Block(long index, Exposure exposure, BlockReceiver receiver, Route route) {
            this.index = index;
            this.exposure = exposure;
            this.receiver = receiver;
            this.route = route;
        }
    }

    /** @param length T_len */
    DataDestination(Connection connection, @Nullable Arguments read, long length) {
        super(connection, read == null ? "write" : "read", read);
        this.length = length;
    }

    /** Whether a Request_To_Send has a Data Channel and a Max_Block that can be used (10.7.3, 6.2.5). */
    static boolean usable(Message request) {
        return request.has(CHANNEL) && Rules.legalBlocksize(request.get(MAX_BLOCK));
    }

    /** Takes the terms of a usable Request_To_Send. */
    void agree(Message request) {
        peerId = request.get(S_ID);
        int blocksize = device.blocksize(request.getInt(MAX_BLOCK));
        Tiling agreed = new Tiling(length, blocksize, device.settings.get(StParameters.FIRST_OFFSET));
        tiling = agreed;
        buffers = connection.sequences.expose(agreed.firstOffset(), length);
        window = device.window(blocksize, request.getInt(CTS_REQ));
        blocks =
                agreed.unlimited() ? agreed.blocksFor(device.settings.get(StParameters.MAX_TRANSFER)) : agreed.blocks();
    }

    @Override
    void begin() {
        if (tiling == null) {
            guard.start();
            retry();
        } else {
            guard.start(patience());
            resume();
        }
    }

    @Override
    void resume() {
        while (tiling != null
                && buffers != null
                && running()
                && open.size() < window
                && exposed < blocks
                && exposed - inOrder < SPAN
                && connection.outlet.clear()) {
            long start = tiling.start(exposed);
            Exposure exposure = new Exposure(
                    connection.sequences.newMx(),
                    buffers.bufxAt(start),
                    buffers.offsetAt(start),
                    tiling.length(exposed),
                    buffers.bufsize());
            BlockReceiver receiver = new BlockReceiver(
                    connection,
                    exposure,
                    length == 0 ? Extent.FROM_START : Extent.WHOLE,
                    (position, data) -> item().write(start + position, data));
            clearToSend(new Block(exposed++, exposure, receiver, connection.paths.latest()));
        }
    }

    /** The Source has had no Clear_To_Send, so even without Out_of_Order all are due again. */
    @Override
    void requestedAgain() {
        if (untouchedFrom(0) && !connection.outlet.holds(this)) {
            new ArrayList<>(open.values()).forEach(this::clearToSend);
        }
    }

    @Override
    boolean take(Message message) {
        if (message.operation() == Operation.DATA && tiling != null) {
            takeData(message);
        } else if (message.operation() != Operation.REQUEST_TO_SEND || arguments == null) {
            return false;
        } else if (tiling != null) {
            requestedAgain();
        } else if (usable(message) && Rules.length(message.bytes()) == length) {
            agree(message);
            begin();
        } else {
            connection.sequences.answer(message.get(S_ID), 0, true);
            finish(failure("The peer's Request_To_Send has a wrong T_len, Max_Block or Data Channel"));
        }
        return true;
    }

    @Override
    void takeLate(Message message) {
        if (whole && message.operation() == Operation.DATA) {
            connection.acknowledge(this, message);
        }
    }

    @Override
    void retry() {
        if (tiling == null) {
            Bytes request = request(Operation.REQUEST_TO_RECEIVE, length);
            INTERRUPT.write(request, arguments != null && arguments.get(StServices.WITH_INTERRUPT));
            send(request);
        } else if (connection.outOfOrder()) {
            for (Block block : new ArrayList<>(open.values())) {
                connection.paths.missed(block.route);
                clearToSend(block);
            }
        }
    }

    @Override
    String awaited() {
        if (tiling == null) {
            return "answer to Request_To_Receive";
        }
        return inOrder == blocks ? "End" : "good copy of Block " + inOrder;
    }

    @Override
    void endedByPeer() {
        // Only End tells that an unlimited Transfer is over, and it is whole if it has no hole.
        if (length == 0 && tiling != null && untouchedFrom(inOrder)) {
            succeed();
        } else {
            super.endedByPeer();
        }
    }

    @Override
    void release() {
        open.clear();
        if (item != null && !whole) {
            item.abandon();
        }
    }

    @Override
    long receivedUpTo() {
        return inOrder - 1;
    }

    @Override
    boolean hasReceived(long blockNumber) {
        long index = Rules.blockIndex(blockNumber, exposed);
        return index < inOrder || (running() && index < Math.min(exposed, blocks) && !open.containsKey(index));
    }

    @Override
    boolean mayBeAskedAbout(long blockNumber) {
        return Rules.blockIndex(blockNumber, exposed) < exposed;
    }

    @Override
    void inspect(Engine.Inspector out) {
        super.inspect(out);
        out.value("T_len", length == 0 ? "unlimited" : length);
        out.value("Bytes received", bytes);
        out.value("Blocks exposed", open.size());
        out.value("B_seq", inOrder == 0 ? "none" : inOrder - 1);
    }

    private void takeData(Message data) {
        long index = Rules.blockIndex(data.get(B_NUM), exposed);
        Block block = open.get(index);
        if (block == null) {
            if (index < 0 || index >= exposed) {
                connection.log.add(LoggedError.OUT_OF_RANGE_B_NUM);
            } else {
                connection.acknowledge(this, data);
            }
            return;
        }
        BlockReceiver.Outcome outcome = block.receiver.take(data);
        if (outcome == BlockReceiver.Outcome.PROGRESS) {
            block.quickTries = 0;
            guard.start(patience());
        }
        boolean complete = block.receiver.complete();
        if (complete) {
            complete(block);
        }
        if (!running()) {
            return;
        }
        if (outcome != BlockReceiver.Outcome.DISCARDED) {
            connection.deliver(this, data);
            if (!connection.outOfOrder() && index > inOrder && !data.has(STU_NUM)) {
                connection.log.add(LoggedError.OUT_OF_ORDER_B_NUM);
            }
        }
        if (complete && length != 0 && inOrder == blocks) {
            succeed();
        } else if (complete) {
            resume();
        } else if (data.has(LAST) && connection.outOfOrder() && block.quickTries++ < QUICK_TRIES) {
            clearToSend(block);
        }
    }

    private void complete(Block block) {
        open.remove(block.index);
        bytes += block.receiver.end();
        if (block.receiver.end() < block.exposure.length()) {
            // Only the last Block may be short (6.2.6).
            if (!untouchedFrom(block.index + 1)) {
                fail("Block " + block.index + " is short but not the last");
                return;
            }
            blocks = block.index + 1;
            exposed = blocks;
            open.values().removeIf(later -> later.index > block.index);
        }
        while (inOrder < exposed && !open.containsKey(inOrder)) {
            inOrder++;
        }
        // After a second Clear_To_Send it is not known which one was answered.
        if (block.tries == 1) {
            connection.paths.measured(device.now - block.askedAt);
            if (connection.outOfOrder()) {
                askAgainForOvertaken(block);
            }
        }
        guard.start(patience());
    }

    /** Whether nothing has come of this Block or any later one. */
    private boolean untouchedFrom(long index) {
        return open.values().stream()
                        .filter(block -> block.index >= index && block.receiver.empty())
                        .count()
                == exposed - index;
    }

    private void askAgainForOvertaken(Block by) {
        if (open.isEmpty() || open.get(open.firstLongKey()).turn > by.turn - OVERTAKEN) {
            return;
        }
        long overdue = device.now - patience();
        for (Block block : new ArrayList<>(open.values())) {
            if (block.turn <= by.turn - OVERTAKEN && (block.route.equals(by.route) || block.askedAt < overdue)) {
                connection.paths.missed(block.route);
                clearToSend(block);
            }
        }
    }

    /** Data comes back on the path of its Clear_To_Send, so taking paths in turn stripes the Transfer (B.3). */
    private void clearToSend(Block block) {
        Tiling agreed = Objects.requireNonNull(tiling);
        open.putAndMoveToLast(block.index, block);
        block.route = connection.outOfOrder() ? connection.paths.next() : connection.paths.latest();
        block.turn = ++turns;
        block.askedAt = device.now;
        block.tries++;
        Bytes clear = operation(Operation.CLEAR_TO_SEND);
        BLOCKSIZE.write(clear, agreed.blocksize());
        block.exposure.aim(clear, 0);
        F_OFFSET.write(clear, agreed.firstOffset());
        B_NUM.write(clear, Rules.blockNumber(block.index));
        connection.outlet.send(this, block.route, clear);
    }

    /** With nothing to ask for again there is no reason to wake early. */
    private long patience() {
        return connection.outOfOrder() && inOrder < blocks ? connection.patience() : device.opTimeout;
    }

    private void succeed() {
        item().finish();
        whole = true;
        finish(signal(StServices.RECEIVED).with("bytes", bytes));
    }

    private Inbox.Item item() {
        if (item == null) {
            item = device.setup.inbox().open();
        }
        return item;
    }
}

package dev.bowfin.stacks.st.internal.engine;

import static dev.bowfin.dissectors.st.internal.StFields.B_NUM;
import static dev.bowfin.dissectors.st.internal.StFields.CHANNEL;
import static dev.bowfin.dissectors.st.internal.StFields.D_ID;
import static dev.bowfin.dissectors.st.internal.StFields.INTERRUPT;
import static dev.bowfin.dissectors.st.internal.StFields.NONE;
import static dev.bowfin.dissectors.st.internal.StFields.OPAQUE;
import static dev.bowfin.dissectors.st.internal.StFields.SYNC;
import static dev.bowfin.dissectors.st.internal.StFields.S_ID;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.st.internal.Exposure;
import dev.bowfin.stacks.st.internal.LoggedError;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.StServices;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * A persistent memory region at its Initiator (6.1.4). Puts, Gets and FetchOps run one at a time in the order asked,
 * so that loss and reordering cannot change what they see.
 */
final class RemoteRegion extends Sequence {
    private static final int MOST_QUEUED = 4096;

    private final long length;
    private final long channel;
    private final Deque<Request> queue = new ArrayDeque<>();
    private @Nullable Exposure exposure;
    private @Nullable Request put;
    private @Nullable Access access;
    private @Nullable RegionCopy copy;
    private long puts;
    private long putSync;
    private int putTries;

    RemoteRegion(Connection connection, Arguments arguments) {
        super(connection, "region", arguments);
        this.length = arguments.get(StServices.REGION_LENGTH);
        this.channel = arguments.get(StServices.ON_CHANNEL);
    }

    /** @throws Problem if the Put, Get, FetchOp, load or save cannot be made */
    void enqueue(Request request) {
        boolean isPut = request.service().equals(StServices.PUT);
        boolean isFetchOp = request.service().equals(StServices.FETCH_OP);
        long size = RegionCopy.span(request, length);
        if (isPut && size > 1L << connection.largestBlock(channel)) {
            throw new Problem(
                    "One Put holds at most 2^" + connection.largestBlock(channel) + " bytes here", "Use load");
        }
        if (isFetchOp && !connection.peer().hasFetchOp()) {
            throw new Problem("The peer does not support FetchOp", "Use get and put");
        }
        if (queue.size() == MOST_QUEUED) {
            throw new Problem(MOST_QUEUED + " requests are waiting for this region", "Wait for some to finish");
        }
        queue.add(request);
        next();
    }

    /** Starts the next Put, Get or FetchOp, if the one before is through. */
    void next() {
        if (access != null && !access.running()) {
            access = null;
        }
        if (exposure == null || put != null || access != null || !running()) {
            return;
        }
        if (copy != null && copy.through()) {
            connection.signal(signal(copy.loads() ? StServices.SENT : StServices.RECEIVED)
                    .with("at", copy.start)
                    .with("bytes", copy.length));
            copy = null;
        }
        if (copy == null && !queue.isEmpty() && RegionCopy.isAskedBy(queue.element())) {
            copy = new RegionCopy(device, queue.remove(), length);
        }
        Request request = copy == null ? queue.poll() : copy.nextPart();
        if (request == null) {
            return;
        }
        if (request.service().equals(StServices.PUT)) {
            put = request;
            putTries = 0;
            sendPut(request, exposure);
        } else {
            Access started = new Access(this, request, exposure, channel, copy);
            access = started;
            connection.sequences.start(started);
        }
    }

    void giveUpCopy(String cause) {
        if (copy != null) {
            copy.abandon(cause);
            copy = null;
        }
    }

    @Override
    void begin() {
        guard.start();
        retry();
    }

    @Override
    boolean take(Message message) {
        if (message.operation() == Operation.MEMORY_REGION_AVAILABLE) {
            if (exposure == null) {
                takeAvailable(message);
            }
        } else if (message.operation() == Operation.REQUEST_STATE_RESPONSE) {
            if (put != null
                    && exposure != null
                    && !Rules.after(putSync, message.get(SYNC))
                    && !connection.outlet.holds(this)) {
                takeState(message, put, exposure);
            }
        } else {
            return false;
        }
        return true;
    }

    @Override
    void retry() {
        if (exposure == null) {
            Bytes request = request(Operation.REQUEST_MEMORY_REGION, length);
            INTERRUPT.write(request, arguments != null && arguments.get(StServices.WITH_INTERRUPT));
            send(request);
        } else {
            requestState(Rules.blockNumber(puts));
        }
    }

    @Override
    String awaited() {
        return exposure == null ? "answer to Request_Memory_Region" : "Request_State_Response for a Put";
    }

    @Override
    boolean busy() {
        return exposure == null || unfinished() > 0 || ending();
    }

    @Override
    Signal endedByPeer(boolean aborted) {
        return cutOffBy("The peer ended the region");
    }

    @Override
    Signal cutOffBy(String reason) {
        return busy() ? failure(reason) : signal(StServices.ENDED);
    }

    /** No request is left without an outcome. */
    @Override
    void endNow() {
        if (unfinished() > 0) {
            connection.signal(
                    failure("The region was ended with " + Text.count(unfinished(), "request") + " unfinished"));
        }
        super.endNow();
    }

    @Override
    void release(String cause) {
        queue.clear();
        put = null;
        giveUpCopy(cause);
        if (access != null && access.running()) {
            access.cutOff(cause);
        }
    }

    @Override
    void inspect(Engine.Inspector out) {
        super.inspect(out);
        out.value("T_len", length);
        out.value("Puts confirmed", puts);
        out.value("Requests waiting", queue.size());
    }

    /** A Get or FetchOp under way is a sequence of its own, and is not counted. */
    private int unfinished() {
        return queue.size() + (put != null || copy != null ? 1 : 0);
    }

    private void takeAvailable(Message available) {
        peerId = available.get(S_ID);
        exposure = Exposure.read(available.bytes(), length, connection.peer().bufsize());
        timers.stopAll();
        connection.signal(signal(StServices.AVAILABLE).with("bytes", length));
        next();
    }

    private void sendPut(Request request, Exposure target) {
        Source data = request.get(Service.DATA);
        long at = request.get(StServices.AT);
        putSync = connection.outlet.slots.nextSync();
        guard.start();
        connection.outlet.start(
                this,
                new BlockSender(connection, connection.paths.latest(), target, data)
                        .range(at, at + data.length(), 0)
                        .with(CHANNEL, channel)
                        .with(B_NUM, Rules.blockNumber(puts))
                        .with(D_ID, peerId)
                        .with(OPAQUE, request.get(StServices.WITH_OPAQUE))
                        .flags(request.get(StServices.SILENCE), true, request.get(StServices.WITH_INTERRUPT)));
    }

    private void takeState(Message state, Request request, Exposure target) {
        long number = Rules.blockNumber(puts);
        if (state.get(S_ID) == NONE) {
            finish(failure("The peer no longer knows the region"));
        } else if (state.get(B_NUM) == number) {
            puts++;
            put = null;
            timers.stopAll();
            long size = request.get(Service.DATA).length();
            if (copy == null) {
                connection.signal(
                        StServices.SENT.with("kind", "put").with("id", id).with("bytes", size));
            } else {
                copy.put(size);
            }
            next();
        } else if (putTries++ < device.maxRetry) {
            sendPut(request, target);
        } else {
            connection.log.add(LoggedError.MAX_RETRY);
            fail("The peer never got the whole of Put " + number);
        }
    }
}

package dev.bowfin.stacks.st.internal.engine;

import static dev.bowfin.dissectors.st.internal.StFields.CHANNEL;
import static dev.bowfin.dissectors.st.internal.StFields.CKSUM;
import static dev.bowfin.dissectors.st.internal.StFields.FUNCTION;
import static dev.bowfin.dissectors.st.internal.StFields.GET_LEN;
import static dev.bowfin.dissectors.st.internal.StFields.INTERRUPT;
import static dev.bowfin.dissectors.st.internal.StFields.I_BUFX;
import static dev.bowfin.dissectors.st.internal.StFields.I_OFFSET;
import static dev.bowfin.dissectors.st.internal.StFields.MX;
import static dev.bowfin.dissectors.st.internal.StFields.SYNC;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.st.internal.Operation;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.st.internal.Exposure;
import dev.bowfin.stacks.st.internal.Extent;
import dev.bowfin.stacks.st.internal.Message;
import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.StServices;
import org.jspecify.annotations.Nullable;

/** A Get or FetchOp at its Initiator (6.1.4.3, 6.1.4.4). Its identifier is the G-id or F-id. */
final class Access extends Sequence {
    private final RemoteRegion region;
    private final Request request;
    private final Exposure source;
    private final Exposure target;
    private final long channel;
    private final Bytes answer;

    /** The saving of a region that it is a part of, if any. */
    private final @Nullable RegionCopy copy;

    private BlockReceiver receiver;
    private boolean whole;

    Access(RemoteRegion region, Request request, Exposure source, long channel, @Nullable RegionCopy copy) {
        super(region.connection, request.name(), request.arguments());
        this.region = region;
        this.request = request;
        this.source = source;
        this.channel = channel;
        this.copy = copy;
        this.peerId = region.peerId;
        this.answer = Bytes.zeros(length(request));
        this.target = connection.sequences.expose(0, answer.length());
        this.receiver = newReceiver();
    }

    static int length(Request request) {
        return request.service().equals(StServices.GET)
                ? request.arguments().getInt(StServices.GET_LENGTH)
                : Rules.FETCH_OP_LENGTH;
    }

    @Override
    void begin() {
        guard.start();
        retry();
    }

    @Override
    void retry() {
        Bytes header = operation(isGet() ? Operation.GET : Operation.FETCH_OP);
        if (isGet()) {
            GET_LEN.write(header, answer.length());
        } else {
            FUNCTION.write(
                    header, Operation.INCREMENT + request.get(StServices.WHICH).ordinal());
        }
        CHANNEL.write(header, channel);
        INTERRUPT.write(header, request.get(StServices.WITH_INTERRUPT));
        source.aim(header, request.get(StServices.AT));
        MX.write(header, target.mx());
        I_BUFX.write(header, target.bufx());
        I_OFFSET.write(header, target.offset());
        send(header);
    }

    @Override
    boolean take(Message data) {
        if (data.operation() != Operation.DATA) {
            return false;
        }
        if (contradicts(data)) {
            receiver = newReceiver();
        }
        if (receiver.take(data) == BlockReceiver.Outcome.PROGRESS) {
            moved();
            guard.start();
        }
        if (receiver.complete()) {
            whole = true;
            Signal result = store();
            takeLate(data);
            finish(result);
        }
        return true;
    }

    /** Data that comes again shows that the Responder still holds the value. */
    @Override
    void takeLate(Message data) {
        if (whole && !isGet() && region.running() && data.operation() == Operation.DATA) {
            Bytes complete = operation(Operation.FETCH_OP_COMPLETE);
            SYNC.write(complete, data.get(SYNC));
            connection.outlet.send(region, connection.paths.latest(), complete);
        }
    }

    @Override
    boolean awaitsAnswer() {
        return true;
    }

    @Override
    String awaited() {
        return isGet() ? "whole answer to Get" : "answer to FetchOp";
    }

    /** End would release the region, which may still be of use. */
    @Override
    void fail(String reason) {
        finish(failure(isGet() ? reason : reason + ", so it may or may not have been applied"));
    }

    @Override
    void release(String cause) {
        if (whole) {
            return;
        }
        if (copy != null) {
            region.giveUpCopy(cause);
            return;
        }
        receiver.salvage(new Delivery(device, kind), Source.of(answer), cause);
    }

    private BlockReceiver newReceiver() {
        return new BlockReceiver(connection, target, Extent.WHOLE, (at, data) -> answer.put((int) at, data));
    }

    /** Whether it shows that the region has changed since an earlier answer, whose parts are then of no use. */
    private boolean contradicts(Message data) {
        long position = target.position(data.bytes());
        int size = data.payloadLength();
        return (data.provenSound() || !data.has(CKSUM))
                && !data.padded()
                && target.checkStu(data.bytes(), size) == null
                && size > 0
                && receiver.holds(position, position + size)
                && !answer.slice((int) position, size).sameAs(data.payload());
    }

    private @Nullable Signal store() {
        if (copy != null) {
            copy.got(answer);
            return null;
        }
        Delivery delivery = new Delivery(device, kind);
        delivery.write(0, answer);
        delivery.finish();
        if (isGet()) {
            return signal(StServices.RECEIVED).with("bytes", answer.length()).with("data", answer);
        }
        return signal(StServices.FETCHED)
                .with("value", connection.peer().littleEndian() ? answer.numberLe(0, Long.BYTES) : answer.u64(0));
    }

    private boolean isGet() {
        return request.service().equals(StServices.GET);
    }
}

package dev.bowfin.stacks.st.internal.engine;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.st.internal.StServices;

/** Loads a peer's region by a series of Puts, or saves it by a series of Gets. */
final class RegionCopy {
    /** The largest power of two that the 16 bits of a Get's T_len hold. */
    private static final int GET_BYTES = 1 << 15;

    /** A Put has no flow control, so each is a burst that an operating system's receive buffer can take. */
    private static final int PUT_BYTES = 1 << 16;

    final long start;
    final long length;

    private final Request request;
    private final Delivery delivery;
    private long done;

    RegionCopy(Device device, Request request, long regionLength) {
        this.request = request;
        this.start = request.get(StServices.AT);
        this.length = span(request, regionLength);
        this.delivery = new Delivery(device, "region");
    }

    static boolean isAskedBy(Request request) {
        return request.service().equals(StServices.LOAD) || request.service().equals(StServices.SAVE);
    }

    /**
     * How many bytes of a region a request touches.
     *
     * @throws Problem if they do not lie within it
     */
    static long span(Request request, long regionLength) {
        long at = request.get(StServices.AT);
        Service service = request.service();
        long size;
        if (service.equals(StServices.SAVE)) {
            long given = request.get(StServices.SAVE_LENGTH);
            size = given == 0 ? Math.max(0, regionLength - at) : given;
        } else if (service.equals(StServices.PUT) || service.equals(StServices.LOAD)) {
            size = request.get(Service.DATA).length();
        } else {
            size = Access.length(request);
        }
        if (size == 0 || size > regionLength - at) {
            throw new Problem(
                    Text.count(size, "byte") + " at " + at + " do not fill a part of the region",
                    "Give at least one byte, within its " + Text.count(regionLength, "byte"));
        }
        return size;
    }

    boolean loads() {
        return request.service().equals(StServices.LOAD);
    }

    /** The next Put or Get. */
    Request nextPart() {
        long size = Math.min(loads() ? PUT_BYTES : GET_BYTES, length - done);
        Request part = loads()
                ? StServices.PUT.request().with(Service.DATA, Offers.part(request.get(Service.DATA), done, size))
                : StServices.GET.request().with(StServices.GET_LENGTH, size);
        return part.with(StServices.AT, start + done);
    }

    void put(long size) {
        done += size;
    }

    void got(Bytes part) {
        delivery.write(done, part);
        done += part.length();
        if (through()) {
            delivery.finish();
        }
    }

    boolean through() {
        return done == length;
    }

    void abandon(String cause) {
        delivery.abandon(cause, loads() || done == 0 ? 0 : length);
    }
}

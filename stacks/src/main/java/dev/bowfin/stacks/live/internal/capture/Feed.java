package dev.bowfin.stacks.live.internal.capture;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.trace.CaptureInterface;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.TraceWriter;
import dev.bowfin.stacks.live.internal.wire.Interface;
import dev.bowfin.stacks.live.internal.wire.Pcap;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** Where a capture's frames come from. */
interface Feed extends AutoCloseable {
    /** An interface. */
    static Feed of(Interface device, String filter, int snapLength, int buffer, boolean promiscuous) {
        Pcap pcap = Pcap.forCapture(device.name(), filter, snapLength, buffer, promiscuous);
        CaptureInterface description = CaptureInterface.of(device.name(), pcap.linkType())
                .withDescription(device.description())
                .withSnapLength(snapLength)
                .withFilter(filter);
        // Linux buffers and counts a loopback frame as it leaves and as it comes, and libpcap passes on one of the two.
        int copies = device.loopback() && System.getProperty("os.name", "").equals("Linux") ? 2 : 1;
        return new Feed() {
            @Override
            public void describe(TraceWriter writer) {
                writer.declare(0, description);
            }

            @Override
            public void start(Consumer<Frame> receiver, Consumer<Optional<Problem>> onEnd) {
                pcap.start(receiver, problem -> onEnd.accept(Optional.of(problem)));
            }

            @Override
            public long dropped() {
                long count = pcap.dropped();
                return count < 0 ? count : (count + copies - 1) / copies;
            }

            @Override
            public long buffered() {
                return pcap.buffered() / copies;
            }

            @Override
            public void drain(BooleanSupplier enough) {
                pcap.drain(enough);
            }

            @Override
            public void close() {
                pcap.close();
            }
        };
    }

    /** Declares its interfaces in a new file. */
    void describe(TraceWriter writer);

    /** Passes on frames from a thread of its own, and says when and why there are no more. */
    void start(Consumer<Frame> receiver, Consumer<Optional<Problem>> onEnd);

    /** Frames lost for want of buffer; negative if that is not known. */
    long dropped();

    /** No more frames than this have been passed on or wait to be. */
    default long buffered() {
        return Long.MAX_VALUE;
    }

    /** Whether its frames are stamped and its drops counted on this machine, as they happen. */
    default boolean isLive() {
        return true;
    }

    /** Waits until the frames that had come by now have been passed on, or the receiver has had enough. */
    void drain(BooleanSupplier enough);

    @Override
    void close();
}

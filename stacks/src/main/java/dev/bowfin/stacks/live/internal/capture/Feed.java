package dev.bowfin.stacks.live.internal.capture;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.trace.CaptureInterface;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.FrameReader;
import dev.bowfin.dissectors.trace.TraceFile;
import dev.bowfin.dissectors.trace.TraceWriter;
import dev.bowfin.stacks.live.internal.wire.Interface;
import dev.bowfin.stacks.live.internal.wire.Pcap;
import java.util.Optional;
import java.util.function.Consumer;

/** Where a capture's frames come from. */
interface Feed extends AutoCloseable {
    /** An interface. */
    static Feed of(Interface device, String filter, int snapLength, int buffer, boolean promiscuous) {
        Pcap pcap = Pcap.forCapture(device.name(), filter, snapLength, buffer, promiscuous);
        CaptureInterface description = CaptureInterface.of(device.name(), pcap.linkType())
                .withDescription(device.description())
                .withSnapLength(snapLength);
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
                return pcap.dropped();
            }

            @Override
            public void close() {
                pcap.close();
            }
        };
    }

    /** A pipe, which the feed takes over. */
    static Feed of(TraceFile pipe) {
        return new Feed() {
            @Override
            public void describe(TraceWriter writer) {
                writer.like(pipe);
            }

            @Override
            public void start(Consumer<Frame> receiver, Consumer<Optional<Problem>> onEnd) {
                Thread thread = new Thread(
                        () -> {
                            try {
                                FrameReader reader = pipe.reader();
                                for (int number = 1; pipe.await(number); number++) {
                                    receiver.accept(reader.read(number));
                                }
                                onEnd.accept(pipe.damage());
                            } catch (Problem problem) {
                                onEnd.accept(Optional.of(problem));
                            }
                        },
                        "bowfin-pipe");
                thread.setDaemon(true);
                thread.start();
            }

            @Override
            public long dropped() {
                return -1;
            }

            @Override
            public void close() {
                pipe.close();
            }
        };
    }

    /** Declares its interfaces in a new file. */
    void describe(TraceWriter writer);

    /** Passes on frames from a thread of its own, and says when and why there are no more. */
    void start(Consumer<Frame> receiver, Consumer<Optional<Problem>> onEnd);

    /** Frames lost for want of buffer; negative if that is not known. */
    long dropped();

    @Override
    void close();
}

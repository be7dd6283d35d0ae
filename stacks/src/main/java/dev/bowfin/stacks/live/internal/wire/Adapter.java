package dev.bowfin.stacks.live.internal.wire;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.trace.LinkType;
import dev.bowfin.stacks.live.internal.LinkProblem;
import java.nio.channels.Selector;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** An Ethernet interface through libpcap, which can only block; so a thread of its own waits for the frames. */
final class Adapter implements Medium {
    private static final int WAITING = 4096;
    private static final int HEADERS = 32;

    private final BlockingQueue<byte[]> arrived = new ArrayBlockingQueue<>(WAITING);
    private final Bytes received = new Bytes();
    private final Pcap pcap;
    private volatile @Nullable Problem failure;
    private volatile boolean closed;

    Adapter(String name, String filter, int mtu, Selector selector) {
        pcap = Pcap.forExchange(name, filter, mtu + HEADERS);
        if (pcap.linkType() != LinkType.ETHERNET) {
            pcap.close();
            throw new LinkProblem(
                    Text.printable(name) + " is not an Ethernet interface", "Choose another, or use a udp link");
        }
        pcap.start(
                frame -> {
                    try {
                        // While this waits, the system's much larger buffer takes the frames.
                        while (!closed && !arrived.offer(frame.bytes().array(), 100, TimeUnit.MILLISECONDS)) {
                            selector.wakeup();
                        }
                    } catch (InterruptedException e) {
                        Thread.currentThread().interrupt();
                    }
                    selector.wakeup();
                },
                problem -> {
                    failure = problem;
                    selector.wakeup();
                });
    }

    @Override
    public void send(Bytes frame) {
        pcap.send(frame);
    }

    @Override
    public @Nullable Bytes receive() {
        byte[] frame = arrived.poll();
        Problem problem = failure;
        if (frame == null && problem != null) {
            throw problem;
        }
        return frame == null ? null : received.wrap(frame, 0, frame.length);
    }

    @Override
    public void close() {
        closed = true;
        pcap.close();
    }
}

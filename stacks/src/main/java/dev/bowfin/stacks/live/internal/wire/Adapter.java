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

    private final BlockingQueue<Arrival> arrived = new ArrayBlockingQueue<>(WAITING);
    private final Pcap pcap;
    private volatile @Nullable Problem failure;
    private volatile boolean closed;
    private int cutOff;

    private record Arrival(Bytes frame, int cutOff) {}

    /** It takes the largest frames that the interface does, whatever the size of those that this end sends. */
    Adapter(String name, String filter, Selector selector) {
        pcap = Pcap.forExchange(
                name, filter, Math.max(Mtu.ETHERNET, Mtu.of(name).orElse(Mtu.LARGEST)) + HEADERS);
        if (pcap.linkType() != LinkType.ETHERNET) {
            pcap.close();
            throw new LinkProblem(
                    Text.printable(name) + " is not an Ethernet interface", "Choose another, or use a udp link");
        }
        pcap.start(
                frame -> {
                    Bytes bytes = Bytes.of(frame.bytes().array());
                    Arrival arrival = new Arrival(bytes, frame.wireLength() - bytes.length());
                    try {
                        // While this waits, the system's much larger buffer takes the frames.
                        while (!closed && !arrived.offer(arrival, 100, TimeUnit.MILLISECONDS)) {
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
        Problem problem = failure;
        Arrival next = arrived.poll();
        if (next == null) {
            if (problem != null) {
                throw problem;
            }
            return null;
        }
        cutOff = next.cutOff;
        return next.frame;
    }

    @Override
    public int cutOff() {
        return cutOff;
    }

    @Override
    public void close() {
        closed = true;
        pcap.close();
    }
}

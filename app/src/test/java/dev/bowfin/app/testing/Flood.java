package dev.bowfin.app.testing;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.concurrent.locks.LockSupport;

/**
 * Sends numbered datagrams at a steady rate to host 2 of {@link Namespaces}: {@code Flood COUNT PER_SECOND}.
 * With a third argument they go to host 1 itself, over its loopback interface.
 */
public final class Flood {
    public static final int PORT = 9999;

    private static final int SIZE = 100;

    private Flood() {}

    public static void main(String[] args) throws IOException {
        int count = Integer.parseInt(args[0]);
        double gap = 1e9 / Integer.parseInt(args[1]);
        InetAddress own = InetAddress.getByName("192.0.2.1");
        InetSocketAddress peer = new InetSocketAddress(args.length > 2 ? "192.0.2.1" : "192.0.2.2", PORT);
        ByteBuffer datagram = ByteBuffer.allocateDirect(SIZE);
        // Binding fails anywhere but on host 1, so nothing can leave the namespaces.
        try (DatagramChannel channel =
                DatagramChannel.open(StandardProtocolFamily.INET).bind(new InetSocketAddress(own, 0))) {
            long start = System.nanoTime();
            for (int i = 0; i < count; i++) {
                LockSupport.parkNanos((long) (i * gap) - (System.nanoTime() - start));
                channel.send(datagram.clear().putInt(0, i), peer);
            }
            System.out.println(Math.round(count * 1e9 / (System.nanoTime() - start)));
        }
    }
}

package dev.bowfin.stacks.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.nio.channels.DatagramChannel;
import java.util.List;

/** Ports for tests that talk over the loopback interface. */
public final class Loopback {
    private Loopback() {}

    /** {@code 127.0.0.1:PORT} for a port that was free a moment ago. */
    public static String freeAddress() {
        try (DatagramChannel channel = DatagramChannel.open(StandardProtocolFamily.INET)) {
            channel.bind(new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0));
            return "127.0.0.1:" + channel.socket().getLocalPort();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The two ends of an Ethernet tunnel. */
    public static List<String> tunnel() {
        String one = freeAddress();
        String other = freeAddress();
        return List.of("ethudp:" + other + ",bind=" + one, "ethudp:" + one + ",bind=" + other);
    }
}

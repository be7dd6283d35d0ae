package dev.bowfin.stacks.live.internal.wire;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.stacks.live.internal.LinkSettings;
import dev.bowfin.stacks.live.internal.LinkSpec;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.StandardSocketOptions;
import java.nio.channels.Selector;
import org.jspecify.annotations.Nullable;

/** One Ethernet frame a datagram, as SIMH and QEMU attach a network. A multicast group makes it a shared LAN. */
final class Tunnel implements Medium {
    private final InetSocketAddress remote;
    private final Datagrams socket;

    Tunnel(LinkSpec spec, Selector selector) {
        InetSocketAddress far = LinkSettings.resolve(spec.target());
        InetSocketAddress near = LinkSettings.resolve(spec.setting("bind").orElseThrow());
        if (Datagrams.family(far.getAddress()) != Datagrams.family(near.getAddress())) {
            throw new Problem("One end is IPv4 and the other IPv6", "Give two addresses of one kind");
        }
        remote = far;
        socket = Datagrams.open(near, selector, channel -> {
            if (!far.getAddress().isMulticastAddress()) {
                channel.bind(near);
                return;
            }
            NetworkInterface way = NetworkInterface.getByInetAddress(near.getAddress());
            if (way == null) {
                throw new BindException("No interface has this address");
            }
            channel.setOption(StandardSocketOptions.SO_REUSEADDR, true)
                    .setOption(StandardSocketOptions.IP_MULTICAST_IF, way);
            // Windows cannot bind a group's address.
            channel.bind(Pcap.WINDOWS ? new InetSocketAddress(far.getPort()) : far)
                    .join(far.getAddress(), way);
        });
    }

    /** Whether more than two stations may be on it. */
    boolean shared() {
        return remote.getAddress().isMulticastAddress();
    }

    @Override
    public void send(Bytes frame) {
        socket.send(remote, frame);
    }

    @Override
    public @Nullable Bytes receive() {
        return socket.receive();
    }

    @Override
    public void close() {
        socket.close();
    }
}

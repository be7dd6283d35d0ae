package dev.bowfin.stacks.live.internal.wire;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.FileProblems;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.live.internal.LinkProblem;
import dev.bowfin.stacks.live.internal.LinkSettings;
import dev.bowfin.stacks.live.internal.Resources;
import java.io.IOException;
import java.net.BindException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.PortUnreachableException;
import java.net.ProtocolFamily;
import java.net.SocketAddress;
import java.net.SocketException;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A UDP socket that never blocks for long and makes no garbage. */
final class Datagrams implements AutoCloseable {
    static final int LARGEST = 65_507;

    static final int SOCKET_BUFFER = 8 << 20;
    private static final int LEAST_SOCKET_BUFFER = 1 << 17;
    private static final int FIRST_FREE_PORT = 1024;
    private static final long PAUSE = 100_000;
    private static final int PAUSES = 500;

    private final DatagramChannel channel;
    private final ByteBuffer buffer = ByteBuffer.allocateDirect(1 << 16);
    private final byte[] array = new byte[1 << 16];
    private final Bytes received = new Bytes();
    private final InetSocketAddress local;
    private @Nullable SocketAddress sender;
    private String complaint = "";
    private boolean refused;
    private long firstRefusal;
    private long lastRefusal;

    /** What to do with a new socket. */
    interface Preparation {
        void prepare(DatagramChannel channel) throws IOException;
    }

    private Datagrams(DatagramChannel channel) throws IOException {
        this.channel = channel;
        this.local = (InetSocketAddress) channel.getLocalAddress();
    }

    /** @param where the address that the user gave, for its family and for messages */
    static Datagrams open(InetSocketAddress where, Selector selector, Preparation preparation) {
        DatagramChannel channel = null;
        try {
            channel = DatagramChannel.open(family(where.getAddress()));
            enlarge(channel);
            preparation.prepare(channel);
            channel.configureBlocking(false).register(selector, SelectionKey.OP_READ);
            return new Datagrams(channel);
        } catch (IOException e) {
            Resources.closeQuietly(channel);
            throw unusable(where, e instanceof BindException, e);
        } catch (UnsupportedOperationException | IllegalArgumentException e) {
            Resources.closeQuietly(channel);
            throw unusable(where, false, new IOException("This host cannot use such an address", e));
        }
    }

    static LinkProblem unusable(InetSocketAddress where, boolean binding, IOException e) {
        String remedy = !binding
                ? "Check the address and the route to it"
                : !isOwn(where.getAddress())
                        ? "Give an address that this host has"
                        : "Choose another port" + (where.getPort() < FIRST_FREE_PORT ? ", above 1023" : "")
                                + ", or stop the program that has it";
        return new LinkProblem("Cannot use " + LinkSettings.of(where) + ": " + FileProblems.cause(e), remedy, e);
    }

    static LinkProblem unsent(Address to, String cause) {
        return new LinkProblem("Cannot send to " + to + ": " + cause, "Check the route to it, and the link's mtu=");
    }

    private static boolean isOwn(InetAddress address) {
        try {
            return address.isAnyLocalAddress()
                    || address.isLoopbackAddress()
                    || NetworkInterface.getByInetAddress(address) != null;
        } catch (SocketException e) {
            return false;
        }
    }

    static ProtocolFamily family(InetAddress address) {
        return address instanceof Inet6Address ? StandardProtocolFamily.INET6 : StandardProtocolFamily.INET;
    }

    /** Linux trims a request that is too large; other systems refuse it. */
    private static void enlarge(DatagramChannel channel) throws IOException {
        for (int size = SOCKET_BUFFER; size >= LEAST_SOCKET_BUFFER; size /= 2) {
            try {
                channel.setOption(StandardSocketOptions.SO_RCVBUF, size)
                        .setOption(StandardSocketOptions.SO_SNDBUF, size);
                return;
            } catch (SocketException ignored) {
                // Try half as much.
            }
        }
    }

    InetSocketAddress local() {
        return local;
    }

    /** Who sent the datagram that was received last. */
    InetSocketAddress sender() {
        return (InetSocketAddress) Objects.requireNonNull(sender);
    }

    /** What the network has said of a datagram that was sent; empty if nothing since one arrived. */
    String complaint() {
        return complaint;
    }

    /** Nanoseconds from the first to the last time that the peer's port refused a datagram, since one arrived. */
    long refusedFor() {
        return refused ? lastRefusal - firstRefusal : 0;
    }

    void send(InetSocketAddress to, Bytes data) {
        buffer.clear().put(data.array(), data.offset(), data.length()).flip();
        for (int tries = 0; tries < PAUSES; tries++) {
            try {
                if (channel.send(buffer, to) > 0 || data.length() == 0) {
                    return;
                }
                LockSupport.parkNanos(PAUSE);
            } catch (PortUnreachableException e) {
                // That was about an earlier datagram; this one has not gone yet.
                complain(e);
            } catch (IOException e) {
                throw unsent(LinkSettings.of(to), FileProblems.cause(e));
            }
        }
        throw unsent(LinkSettings.of(to), "the system's queue stays full");
    }

    /** The next datagram, valid until the next call; null if none has arrived. */
    @Nullable
    Bytes receive() {
        try {
            sender = channel.receive(buffer.clear());
        } catch (IOException e) {
            complain(e);
            return null;
        }
        if (sender == null) {
            return null;
        }
        complaint = "";
        refused = false;
        buffer.get(0, array, 0, buffer.position());
        return received.wrap(array, 0, buffer.position());
    }

    @Override
    public void close() {
        Resources.closeQuietly(channel);
    }

    /** Such errors pass, as when a peer starts late, so it is for others to decide when to give up. */
    private void complain(IOException e) {
        if (e instanceof PortUnreachableException) {
            lastRefusal = System.nanoTime();
            firstRefusal = refused ? firstRefusal : lastRefusal;
            refused = true;
        }
        complaint = e instanceof PortUnreachableException ? "nothing listens there" : FileProblems.cause(e);
    }
}

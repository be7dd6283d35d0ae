package dev.bowfin.stacks.live.internal.wire;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.live.internal.LinkSettings;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetSocketAddress;
import java.nio.channels.Selector;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/**
 * A UDP socket on every address of a Linux host. A caller takes answers only from the address that it called, and
 * Java's sockets can neither tell nor choose that address; this one uses IP_PKTINFO (ip(7), and RFC 3542 6).
 */
final class WildcardSocket implements AutoCloseable {
    private static final int SOL_SOCKET = 1;
    private static final int SO_SNDBUF = 7;
    private static final int SO_RCVBUF = 8;
    private static final int IPPROTO_IP = 0;
    private static final int IP_PKTINFO = 8;
    private static final int IPPROTO_IPV6 = 41;
    private static final int IPV6_V6ONLY = 26;
    private static final int IPV6_RECVPKTINFO = 49;
    private static final int MSG_DONTWAIT = 0x40;
    private static final int SHUT_RDWR = 2;
    private static final int POLLIN = 1;
    private static final int EINTR = 4;
    private static final int POLL_MILLIS = 1000;

    // One block holds a struct msghdr and all that it points to.
    private static final int NAME_LENGTH = 8;
    private static final int VECTORS = 16;
    private static final int CONTROLS = 32;
    private static final int CONTROL_LENGTH = 40;
    private static final int VECTOR = 64;
    private static final int NAME = 96;
    private static final int CONTROL = 128;
    private static final int DATA = 192;

    /** The size of a struct cmsghdr, which the pktinfo follows. */
    private static final int INFO = 16;

    private final Memory block = new Memory(DATA + (1 << 16));
    private final byte[] array = new byte[1 << 16];
    private final Bytes received = new Bytes();
    private final Semaphore drained = new Semaphore(0);
    private final Thread watcher;
    private final boolean six;
    private final int socket;
    private final Address local;
    private volatile boolean closed;

    /** A datagram's two ends, and the system's own form of them, with which it is answered. */
    record Way(Address caller, Address called, Bytes name, Bytes control) {}

    record Datagram(Way way, Bytes data) {}

    WildcardSocket(InetSocketAddress where, Selector selector) throws IOException {
        six = where.getAddress() instanceof Inet6Address;
        int family = six ? Libc.AF_INET6 : Libc.AF_INET;
        Bytes name = Bytes.zeros(six ? 28 : 16).putLe(0, 2, family).put(2, 2, where.getPort());
        socket = Libc.checked(Libc.socket(family, Libc.DATAGRAMS, 0));
        try {
            set(SOL_SOCKET, SO_RCVBUF, Datagrams.SOCKET_BUFFER);
            set(SOL_SOCKET, SO_SNDBUF, Datagrams.SOCKET_BUFFER);
            if (six) {
                set(IPPROTO_IPV6, IPV6_V6ONLY, 0);
            }
            set(six ? IPPROTO_IPV6 : IPPROTO_IP, six ? IPV6_RECVPKTINFO : IP_PKTINFO, 1);
            Libc.checked(Libc.bind(socket, name.array(), name.length()));
            Libc.checked(Libc.getsockname(socket, name.array(), new int[] {name.length()}));
        } catch (IOException e) {
            Libc.close(socket);
            throw e;
        }
        local = LinkSettings.of(where).withPort(name.u16(2));
        block.clear();
        block.setPointer(0, block.share(NAME));
        block.setPointer(VECTORS, block.share(VECTOR));
        block.setLong(VECTORS + 8, 1);
        block.setPointer(CONTROLS, block.share(CONTROL));
        block.setPointer(VECTOR, block.share(DATA));
        watcher = new Thread(() -> watch(selector), "bowfin-udp");
        watcher.setDaemon(true);
        watcher.start();
    }

    Address local() {
        return local;
    }

    /** The next datagram, whose data is valid until the next call; null if none has arrived. */
    @Nullable
    Datagram receive() {
        describe(CONTROL - NAME, DATA - CONTROL, array.length);
        int length = (int) Libc.recvmsg(socket, block, MSG_DONTWAIT);
        if (length < 0) {
            if (drained.availablePermits() == 0) {
                drained.release();
            }
            return null;
        }
        block.read(DATA, array, 0, length);
        Bytes name = Bytes.of(block.getByteArray(NAME, block.getInt(NAME_LENGTH)));
        Bytes control = Bytes.of(block.getByteArray(CONTROL, (int) block.getLong(CONTROL_LENGTH)));
        // The route, and not the interface that the call came in by, decides how the answer leaves.
        control.put(six ? INFO + 16 : INFO, 4, 0);
        Address caller = host(name, six ? 8 : 4).withPort(name.u16(2));
        Address called = host(control, six ? INFO : INFO + 4).withPort(local.port());
        return new Datagram(new Way(caller, called, name, control), received.wrap(array, 0, length));
    }

    void send(Way way, Bytes data) throws IOException {
        block.write(NAME, way.name.array(), 0, way.name.length());
        block.write(CONTROL, way.control.array(), 0, way.control.length());
        block.write(DATA, data.array(), data.offset(), data.length());
        describe(way.name.length(), way.control.length(), data.length());
        if (!sent()) {
            // A call to a broadcast address cannot be answered from it.
            describe(way.name.length(), 0, data.length());
            if (!sent()) {
                throw Libc.failure();
            }
        }
    }

    @Override
    public void close() {
        closed = true;
        drained.release();
        Libc.shutdown(socket, SHUT_RDWR);
        try {
            watcher.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        Libc.close(socket);
    }

    private boolean sent() {
        while (Libc.sendmsg(socket, block, 0) < 0) {
            if (Native.getLastError() != EINTR) {
                return false;
            }
        }
        return true;
    }

    private void describe(int name, int control, int data) {
        block.setInt(NAME_LENGTH, name);
        block.setLong(CONTROL_LENGTH, control);
        block.setLong(VECTOR + 8, data);
    }

    /** An IPv6 socket gives IPv4 addresses in their mapped form (RFC 4291 2.5.5.2). */
    private Address host(Bytes bytes, int at) {
        if (six && (bytes.u64(at) != 0 || bytes.u32(at + 8) != 0xFFFF)) {
            return new Address(Address.Kind.IPV6, bytes.u64(at), bytes.u64(at + 8), Address.NO_PORT);
        }
        return Address.ipv4(bytes.u32(six ? at + 12 : at));
    }

    private void set(int level, int option, int value) throws IOException {
        Libc.checked(Libc.setsockopt(socket, level, option, new int[] {value}, Integer.BYTES));
    }

    /** A selector cannot watch this socket, so a thread wakes it when the socket is no longer empty. */
    private void watch(Selector selector) {
        while (!closed) {
            if (Libc.poll(new int[] {socket, POLLIN}, 1, POLL_MILLIS) > 0) {
                selector.wakeup();
                drained.acquireUninterruptibly();
            }
        }
    }
}

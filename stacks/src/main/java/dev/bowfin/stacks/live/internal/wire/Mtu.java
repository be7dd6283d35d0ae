package dev.bowfin.stacks.live.internal.wire;

import com.sun.jna.Memory;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.live.internal.LinkSettings;
import dev.bowfin.stacks.live.internal.LinkSpec;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.nio.charset.StandardCharsets;
import java.util.OptionalInt;

/** How many bytes an interface's frames carry. */
final class Mtu {
    static final int ETHERNET = 1500;
    static final int LARGEST = 65_535;

    private static final long SIOCGIFMTU = 0x8921;
    private static final int IFNAMSIZ = 16;
    private static final int IFREQ = 40;

    private Mtu() {}

    /** What a link sends at most: its own {@code mtu=}, or else the interface's. */
    static int forSending(LinkSpec link, Interface device) {
        OptionalInt known = of(device.name());
        int mtu = LinkSettings.mtu(link, known.orElse(ETHERNET));
        if (mtu > known.orElse(LARGEST)) {
            throw new Problem(
                    Text.printable(device.name()) + " carries at most " + Text.count(known.getAsInt(), "byte")
                            + " in a frame",
                    "Lower mtu=, or raise the interface's MTU");
        }
        return mtu;
    }

    /** Empty if the system does not say. */
    static OptionalInt of(String name) {
        int mtu = Libc.loaded() ? fromKernel(name) : fromJava(name);
        return mtu > 0 ? OptionalInt.of(Math.min(mtu, LARGEST)) : OptionalInt.empty();
    }

    /** On Linux, Java knows only the interfaces that have an IP address. */
    private static int fromKernel(String name) {
        byte[] bytes = name.getBytes(StandardCharsets.UTF_8);
        int socket = Libc.socket(Libc.AF_INET, Libc.DATAGRAMS, 0);
        try (Memory request = new Memory(IFREQ)) {
            request.clear();
            request.write(0, bytes, 0, Math.min(bytes.length, IFNAMSIZ - 1));
            return Libc.ioctl(socket, SIOCGIFMTU, request) < 0 ? 0 : request.getInt(IFNAMSIZ);
        } finally {
            Libc.close(socket);
        }
    }

    private static int fromJava(String name) {
        try {
            NetworkInterface known = NetworkInterface.getByName(name);
            return known == null ? 0 : known.getMTU();
        } catch (SocketException e) {
            return 0;
        }
    }
}

package dev.bowfin.stacks.live.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.internal.Quantities;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The values in a {@link LinkSpec}, and their defaults. */
public final class LinkSettings {
    private static final Pattern HOST_AND_PORT = Pattern.compile("(\\[[^]]+]|[^:\\[\\]\\s]+):(\\d{1,5})");
    private static final int LEAST_MTU = 128;
    private static final int MOST = 65_535;

    private LinkSettings() {}

    /** @throws Problem if a value cannot be read */
    static void check(LinkSpec link) {
        if (link.kind() == LinkSpec.Kind.UDP || link.kind() == LinkSpec.Kind.ETHUDP) {
            split(link.target());
            link.setting("bind").ifPresent(LinkSettings::split);
        } else {
            address(link, "bind");
        }
        if (link.kind() == LinkSpec.Kind.ETHUDP && link.setting("bind").isEmpty()) {
            throw new Problem("It does not say where to receive", "Add ,bind=HOST:PORT");
        }
        address(link, "peer");
        Address own = address(link, "mac");
        if (own != null && own.isMulticast()) {
            throw new Problem(own + " is a group, and no station can have it", "Use one such as 02:00:00:00:00:01");
        }
        mtu(link, MOST);
        link.setting("carrier").ifPresent(Carrier::named);
    }

    /** Looks up {@code HOST:PORT}. */
    public static InetSocketAddress resolve(String hostAndPort) {
        Matcher parts = split(hostAndPort);
        try {
            return new InetSocketAddress(InetAddress.getByName(parts.group(1)), Integer.parseInt(parts.group(2)));
        } catch (UnknownHostException e) {
            throw new LinkProblem(
                    "The host " + Text.printable(parts.group(1)) + " is not known",
                    "Check its name, or give its address",
                    e);
        }
    }

    /** An address of the kind that the link uses; null if the setting was not given. */
    public static @Nullable Address address(LinkSpec link, String name) {
        Address address = link.setting(name).map(Address::parse).orElse(null);
        boolean ip = link.kind() == LinkSpec.Kind.IP;
        if (address != null && ip == (address.kind() == Address.Kind.MAC)) {
            throw new Problem(
                    name + " must be " + (ip ? "an IP" : "a MAC") + " address",
                    "Write it like " + (ip ? "192.0.2.2" : "02:00:00:00:00:02"));
        }
        return address;
    }

    /** The most bytes that the link's frames or datagrams carry. */
    public static int mtu(LinkSpec link, int otherwise) {
        long mtu = link.setting("mtu").map(Quantities::number).orElse((long) otherwise);
        if (mtu < LEAST_MTU || mtu > MOST) {
            throw new Problem("An mtu of " + mtu + " is out of range", "Give one from " + LEAST_MTU + " to " + MOST);
        }
        return (int) mtu;
    }

    /** Ethernet II or SNAP: the user's choice, or else the one that the protocol prefers. */
    public static Carrier ethernet(LinkSpec link, Stack stack) {
        List<Carrier> both = List.of(Carrier.ETHERNET, Carrier.ETHERNET_SNAP);
        Carrier carrier = link.setting("carrier")
                .map(Carrier::named)
                .or(() -> stack.carriers().stream().filter(both::contains).findFirst())
                .orElse(Carrier.ETHERNET);
        if (!both.contains(carrier)) {
            throw new Problem("An Ethernet link cannot carry " + carrier.word(), "Use ethernet or ethernet-snap");
        }
        return carrier;
    }

    /** The station address for a link that has none of its own. Two Bowfins that face each other get different ones. */
    public static Address standardMac(Role role, int link) {
        return Carrier.ETHERNET.address((role == Role.INITIATOR ? 1 : 2) + 256 * link);
    }

    public static Address of(InetAddress address) {
        Bytes bytes = Bytes.of(address.getAddress());
        return bytes.length() == 4
                ? Address.ipv4(bytes.u32(0))
                : new Address(Address.Kind.IPV6, bytes.u64(0), bytes.u64(8), Address.NO_PORT);
    }

    public static Address of(InetSocketAddress address) {
        return of(address.getAddress()).withPort(address.getPort());
    }

    public static InetAddress inet(Address address) {
        Bytes bytes = address.kind() == Address.Kind.IPV6
                ? Bytes.zeros(16).put(0, 8, address.high()).put(8, 8, address.low())
                : Bytes.zeros(4).put(0, 4, address.low());
        try {
            return InetAddress.getByAddress(bytes.array());
        } catch (UnknownHostException e) {
            throw new IllegalStateException(e);
        }
    }

    private static Matcher split(String hostAndPort) {
        Matcher parts = HOST_AND_PORT.matcher(hostAndPort);
        if (!parts.matches() || Integer.parseInt(parts.group(2)) > MOST) {
            throw new Problem(
                    "\"" + Text.printable(hostAndPort) + "\" is not a host and port",
                    "Write it like 192.0.2.7:4000 or [2001:db8::7]:4000");
        }
        return parts;
    }
}

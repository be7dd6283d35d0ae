package dev.bowfin.dissectors.link;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.link.internal.Framing;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Binding;
import dev.bowfin.dissectors.packet.Binding.Selector;
import dev.bowfin.dissectors.packet.Protocol;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A way to put a protocol's message on a link. Every frame that it makes dissects with no Decode As rule. */
public enum Carrier {
    /** Ethernet II, padded to 60 bytes. */
    ETHERNET(LinkType.ETHERNET, 1500),
    /** IEEE 802.3 with LLC and SNAP. */
    ETHERNET_SNAP(LinkType.ETHERNET, 1492),
    FDDI(LinkType.FDDI, 4470),
    TOKEN_RING(LinkType.TOKEN_RING, 4464),
    /** On Ethernet, unfragmented. */
    IPV4(LinkType.ETHERNET, 1480),
    /** On Ethernet, unfragmented. */
    IPV6(LinkType.ETHERNET, 1460),
    /** One message a datagram, recorded as an exported PDU with its addresses and ports. */
    UDP(LinkType.EXPORTED_PDU, 65_507),
    /** An ATM signalling channel. */
    SUNATM(LinkType.SUNATM, 65_535),
    /** A circuit that carries one protocol and no header, recorded with its padding and trailer. */
    AAL5(LinkType.EXPORTED_PDU, 65_535),
    /** The LLC encapsulation of RFC 1483. */
    AAL5_LLC(LinkType.SUNATM, 65_527),
    LANE_8023(LinkType.SUNATM, 9210),
    LANE_DIX(LinkType.SUNATM, 1492),
    LANE_8025(LinkType.SUNATM, 18_166),
    FIBRE_CHANNEL(LinkType.IP_OVER_FC, Carrier.FILE_LIMIT),
    HIPPI_FP(LinkType.EXPORTED_PDU, Carrier.FILE_LIMIT),
    HIPPI_6400(LinkType.EXPORTED_PDU, Carrier.FILE_LIMIT);

    /** These links take more, but a frame with its headers must fit the 256 KiB that capture files allow. */
    private static final int FILE_LIMIT = 262_000;

    private static final int UDP_PORTS = 40_000;
    private static final long DOCUMENTATION_V6 = 0x2001_0DB8L << 32;

    private final int linkType;
    private final int maxMessage;

    Carrier(int linkType, int maxMessage) {
        this.linkType = linkType;
        this.maxMessage = maxMessage;
    }

    /** @throws Problem with the nearest word, if no carrier has this one */
    public static Carrier named(String word) {
        String typed = word.strip().toLowerCase(Locale.ROOT).replaceAll("[-_. ]", "");
        for (Carrier carrier : values()) {
            if (carrier.word().replace("-", "").equals(typed)) {
                return carrier;
            }
        }
        throw new Problem(
                "There is no carrier \"" + Text.printable(word) + "\"",
                Text.suggestion(word, Stream.of(values()).map(Carrier::word).toList()));
    }

    /** Its name as users type it, such as {@code token-ring}. */
    public String word() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public int linkType() {
        return linkType;
    }

    /** The largest message, in bytes. */
    public int maxMessage() {
        return maxMessage;
    }

    /** Whether it has a way to announce a protocol. */
    public boolean carries(Protocol protocol) {
        return number(protocol) >= 0;
    }

    /** A default address for a host, counted from 1. On a circuit the first host is the DTE and any other the DCE. */
    public Address address(int host) {
        return switch (this) {
            case IPV4 -> Address.ipv4(0xC000_0200L + host);
            case IPV6 -> new Address(Address.Kind.IPV6, DOCUMENTATION_V6, host, Address.NO_PORT);
            case UDP -> IPV4.address(host).withPort(UDP_PORTS + host);
            case SUNATM, AAL5, AAL5_LLC ->
                new Address(
                        Address.Kind.CIRCUIT,
                        0,
                        this == SUNATM ? Framing.SIGNALLING_VCI : Framing.DATA_VCI,
                        host == 1 ? 0 : 1);
            default -> Address.mac(0x0200_0000_0000L + host);
        };
    }

    /**
     * A default multicast address for a group, counted from 1.
     *
     * @throws Problem if the carrier is a circuit between two ends
     */
    public Address group(int n) {
        return switch (this) {
            case IPV4 -> Address.ipv4(0xE9FC_0000L + n);
            case IPV6 -> new Address(Address.Kind.IPV6, 0xFF05L << 48, 0x0DB8_0000_0000L + n, Address.NO_PORT);
            case UDP -> IPV4.group(n).withPort(UDP_PORTS);
            case SUNATM, AAL5, AAL5_LLC ->
                throw new Problem(
                        "The carrier " + word() + " has no multicast", "Use ethernet, ipv4 or another shared link");
            default -> Address.mac(0x0300_0000_0000L + n);
        };
    }

    /**
     * A new frame that holds a copy of the message.
     *
     * @param time nanoseconds since 1970 UTC
     * @throws Problem if the message is too large, or the carrier cannot announce the protocol
     */
    public Frame wrap(Protocol protocol, Address from, Address to, Bytes message, long time) {
        int number = number(protocol);
        if (number < 0) {
            throw new Problem(
                    protocol.label() + " has no mapping to " + word(),
                    "Use one of "
                            + Stream.of(values())
                                    .filter(each -> each.carries(protocol))
                                    .map(Carrier::word)
                                    .collect(Collectors.joining(", ")));
        }
        if (message.length() > maxMessage) {
            throw new Problem(
                    "A message of " + Text.count(message.length(), "byte") + " does not fit " + word(),
                    "Send at most " + Text.count(maxMessage, "byte"));
        }
        Bytes bytes = switch (this) {
            case ETHERNET -> Framing.ethernet(from.low(), to.low(), number, message);
            case IPV4, IPV6 -> Framing.ipOnEthernet(Framing.macOf(from), Framing.macOf(to), from, to, number, message);
            case UDP -> Framing.exportedDatagram(protocol.name(), from, to, message);
            case SUNATM -> Framing.signalling(from, message);
            case AAL5 -> Framing.exportedAal5(protocol.name(), from, message);
            case AAL5_LLC -> Framing.atmLlc(from, Framing.snap(number, message));
            case LANE_DIX -> Framing.laneDix(from.low(), to.low(), number, message);
            default -> onLan(from.low(), to.low(), Framing.snap(number, message));
        };
        return Frame.of(linkType, time, bytes).pseudoHeaderLength(linkType == LinkType.SUNATM ? 4 : 0);
    }

    private Bytes onLan(long from, long to, Bytes llc) {
        return switch (this) {
            case FDDI -> Framing.fddi(from, to, llc);
            case TOKEN_RING -> Framing.tokenRing(from, to, llc);
            case LANE_8023 -> Framing.lane(from, to, Framing.ieee8023(from, to, llc));
            case LANE_8025 -> Framing.lane(from, to, Framing.tokenRing(from, to, llc));
            case FIBRE_CHANNEL -> Framing.fibreChannel(from, to, llc);
            case HIPPI_FP -> Framing.exportedHippiFp(from, to, llc);
            case HIPPI_6400 -> Framing.exportedHippi6400(from, to, llc);
            default -> Framing.ieee8023(from, to, llc);
        };
    }

    /** The number that announces a protocol; 0 if its name does; negative if nothing can. */
    private int number(Protocol protocol) {
        if (this == UDP || this == AAL5) {
            return 0;
        }
        Selector selector = switch (this) {
            case IPV4, IPV6 -> Selector.IP_PROTOCOL;
            case SUNATM -> Selector.ATM_VCI;
            default -> Selector.ETHER_TYPE;
        };
        for (Binding binding : protocol.bindings()) {
            if (binding.selector() == selector) {
                return binding.key();
            }
        }
        return -1;
    }
}

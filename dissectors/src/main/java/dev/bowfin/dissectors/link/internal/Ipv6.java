package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.internal.Addresses;
import dev.bowfin.dissectors.internal.InternetChecksum;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Binding.Selector;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.trace.LinkType;
import org.jspecify.annotations.Nullable;

/** IPv6 with its extension headers, and reassembly. */
public final class Ipv6 extends CarrierProtocol {
    static final String NAME = "ipv6";
    static final int HEADER = 40;

    private static final int HOP_BY_HOP = 0;
    private static final int ROUTING = 43;
    private static final int FRAGMENT = 44;
    private static final int DESTINATION_OPTIONS = 60;
    private static final int FRAGMENT_HEADER = 8;
    private static final int OFFSET_BITS = 0xFFF8;

    private static final FieldSet ALL = new FieldSet(NAME, "Internet Protocol Version 6", "RFC 8200 3");
    private static final Field VERSION =
            ALL.unsigned("ipv6.version", "Version").at(0, 1).mask(0xF0).declare("Always 6");
    private static final Field CLASS = ALL.unsigned("ipv6.tclass", "Traffic class")
            .at(0, 4)
            .hex()
            .declare("Differentiated services and congestion notification");
    private static final Field FLOW = ALL.unsigned("ipv6.flow", "Flow label")
            .at(1, 3)
            .mask(0xFFFFF)
            .hex()
            .declare("Marks packets that belong together");
    private static final Field LENGTH =
            ALL.unsigned("ipv6.plen", "Payload length").at(4, 2).declare("Bytes after this header");
    private static final Field NEXT = ALL.unsigned("ipv6.nxt", "Next header")
            .at(6, 1)
            .labels(Numbers.IP_PROTOCOLS)
            .declare("The protocol number of what follows");
    private static final Field HOPS =
            ALL.unsigned("ipv6.hlim", "Hop limit").at(7, 1).declare("Hops left");
    static final Field SOURCE =
            ALL.field(FieldType.IPV6, "ipv6.src", "Source address").at(8, 16).declare("The host that sent the packet");
    static final Field DESTINATION = ALL.field(FieldType.IPV6, "ipv6.dst", "Destination address")
            .at(24, 16)
            .declare("The host or group that the packet is for");
    static final Field ADDRESS =
            ALL.field(FieldType.IPV6, "ipv6.addr", "Address").at(0, 16).declare("The source or the destination");
    private static final Field HOP_HEADER = ALL.group("ipv6.hopopts", "Hop-by-Hop Options")
            .clause("RFC 8200 4.3")
            .declare("Options for every router");
    private static final Field ROUTING_HEADER =
            ALL.group("ipv6.routing", "Routing Header").clause("RFC 8200 4.4").declare("Nodes to visit on the way");
    private static final Field OPTIONS_HEADER = ALL.group("ipv6.dstopts", "Destination Options")
            .clause("RFC 8200 4.6")
            .declare("Options for the destination");
    private static final Field FRAGMENT_HEADING = ALL.group("ipv6.fraghdr", "Fragment Header")
            .clause("RFC 8200 4.5")
            .declare("Says which part of a larger packet this is");
    private static final Field[] FRAGMENT_PARTS = {
        ALL.unsigned("ipv6.fraghdr.nxt", "Next header")
                .at(0, 1)
                .labels(Numbers.IP_PROTOCOLS)
                .clause("RFC 8200 4.5")
                .declare("The protocol number of the fragmented part"),
        ALL.unsigned("ipv6.fraghdr.offset", "Offset")
                .at(2, 2)
                .mask(OFFSET_BITS)
                .clause("RFC 8200 4.5")
                .declare("Where the fragment belongs, in units of 8 bytes"),
        ALL.flag("ipv6.fraghdr.more", "More fragments")
                .at(2, 2)
                .mask(1)
                .clause("RFC 8200 4.5")
                .declare("This is not the last fragment"),
        ALL.unsigned("ipv6.fraghdr.ident", "Identification")
                .at(4, 4)
                .hex()
                .clause("RFC 8200 4.5")
                .declare("What the fragments of one packet share")
    };
    private static final FragmentFields FRAGMENTS = new FragmentFields(ALL, "ipv6.reassembled.in");

    public Ipv6() {
        super(ALL, "IPv6", etherType(Numbers.IPV6), ipProtocol(41), linkType(LinkType.IPV6));
    }

    /** The sum of the two addresses, for a pseudo-header; negative if they are not known. */
    static int addressSum(Layer layer) {
        // A routing header holds the final destination, which is the one that counts.
        return layer.protocol() instanceof Ipv6 && layer.bytes().u8(6) != ROUTING
                ? InternetChecksum.sum(layer.bytes(), 8, 32)
                : -1;
    }

    /** The memo is where the payload starts times 256, plus its protocol; 0 if that was not reached. */
    @Override
    public void parse(Layer layer) {
        if (!layer.require(HEADER, "the header")) {
            return;
        }
        Bytes bytes = layer.bytes();
        if (bytes.u8(0) >> 4 != 6) {
            layer.malformed("The version is " + (bytes.u8(0) >> 4) + ", not 6");
            return;
        }
        layer.packet().source().set(Address.Kind.IPV6, bytes.u64(8), bytes.u64(16), Address.NO_PORT);
        layer.packet().destination().set(Address.Kind.IPV6, bytes.u64(24), bytes.u64(32), Address.NO_PORT);
        int next = bytes.u8(6);
        // A jumbogram gives its length in a hop-by-hop option (RFC 2675).
        if (bytes.u16(4) != 0 || next != HOP_BY_HOP) {
            layer.require(HEADER + bytes.u16(4), "its payload length");
            layer.trim(HEADER + bytes.u16(4));
        }
        int at = HEADER;
        boolean fragment = false;
        while (!fragment && heading(next) != null) {
            if (!layer.require(at + 8L, "an extension header")
                    || !layer.require((long) at + size(bytes, next, at), "an extension header")) {
                return;
            }
            fragment = next == FRAGMENT && (bytes.u16(at + 2) & (OFFSET_BITS | 1)) != 0;
            int size = size(bytes, next, at);
            next = bytes.u8(at);
            at += size;
        }
        layer.memo((long) at << 8 | next);
        if (fragment) {
            Fragments.Key key = new Fragments.Key(
                    bytes.u64(8), bytes.u64(16), bytes.u64(24), bytes.u64(32), 1L << 32 | bytes.u32(at - 4));
            int place = bytes.u16(at - 6);
            Fragments.carry(layer, key, next, at, place & OFFSET_BITS, (place & 1) != 0);
        } else {
            layer.carry(Selector.IP_PROTOCOL, next, at, layer.wireLength());
        }
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        Bytes bytes = layer.bytes();
        if (out.labelled() && bytes.has(0, HEADER)) {
            StringBuilder note = Addresses.ipv6(new StringBuilder(", Src: "), bytes.u64(8), bytes.u64(16));
            out.note(Addresses.ipv6(note.append(", Dst: "), bytes.u64(24), bytes.u64(32))
                    .toString());
        }
        out.add(VERSION);
        if (bytes.has(0, 2)) {
            out.number(CLASS, 0, 2, bytes.u16(0) >> 4 & 0xFF);
        }
        out.add(FLOW);
        out.add(LENGTH);
        Numbers.add(layer, out, NEXT, Selector.IP_PROTOCOL);
        out.add(HOPS);
        addEnd(out, SOURCE, ADDRESS);
        addEnd(out, DESTINATION, ADDRESS);
        int end = payloadStart(layer);
        int at = HEADER;
        int next = at < end ? bytes.u8(6) : -1;
        for (Field heading = heading(next); heading != null && at < end; heading = heading(next)) {
            int size = size(bytes, next, at);
            out.add(heading, at, size);
            if (next == FRAGMENT) {
                out.open();
                for (Field part : FRAGMENT_PARTS) {
                    out.add(part, at);
                }
                out.close();
                FRAGMENTS.describe(layer, out);
            }
            next = bytes.u8(at);
            at += size;
        }
    }

    @Override
    public String label(Layer layer) {
        return payloadStart(layer) == 0 || Fragments.isPart(layer)
                ? label()
                : Numbers.name(Numbers.IP_PROTOCOLS, layer.memo() & 0xFF, label());
    }

    @Override
    public void summarize(Layer layer, StringBuilder out) {
        int at = payloadStart(layer);
        if (at != 0) {
            if (Fragments.isPart(layer)) {
                Fragments.summarize(
                        layer.bytes().u16(at - 6) & OFFSET_BITS, layer.bytes().u32(at - 4), 8, out);
            }
            Numbers.summarizeIpProtocol(layer, (int) layer.memo() & 0xFF, out);
        }
    }

    private static int payloadStart(Layer layer) {
        return (int) (layer.memo() >> 8);
    }

    private static int size(Bytes bytes, int type, int at) {
        return type == FRAGMENT ? FRAGMENT_HEADER : 8 + 8 * bytes.u8(at + 1);
    }

    private static @Nullable Field heading(int type) {
        return switch (type) {
            case HOP_BY_HOP -> HOP_HEADER;
            case ROUTING -> ROUTING_HEADER;
            case FRAGMENT -> FRAGMENT_HEADING;
            case DESTINATION_OPTIONS -> OPTIONS_HEADER;
            default -> null;
        };
    }
}

package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.field.FixedFields;
import dev.bowfin.dissectors.field.Labels;
import dev.bowfin.dissectors.internal.InternetChecksum;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Binding.Selector;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.dissectors.trace.LinkType;
import java.util.List;

/** IPv4, with reassembly. */
public final class Ipv4 extends CarrierProtocol {
    static final String NAME = "ip";
    static final int HEADER = 20;

    private static final int MORE_FRAGMENTS = 0x2000;
    private static final int OFFSET_BITS = 0x1FFF;

    private static final FieldSet ALL = new FieldSet(NAME, "Internet Protocol Version 4", "RFC 791 3.1");
    private static final Field VERSION =
            ALL.unsigned("ip.version", "Version").at(0, 1).mask(0xF0).declare("Always 4");
    private static final Field HEADER_LENGTH = ALL.unsigned("ip.hdr_len", "Header length")
            .unit("bytes")
            .declare("The size of the header with its options");
    private static final Field SERVICES = ALL.unsigned("ip.dsfield", "Differentiated services")
            .at(1, 1)
            .hex()
            .clause("RFC 2474 3")
            .declare("What was once the type of service");
    private static final Field[] SERVICE_BITS = {
        ALL.unsigned("ip.dsfield.dscp", "Codepoint")
                .at(1, 1)
                .mask(0xFC)
                .clause("RFC 2474 3")
                .declare("The treatment asked of routers"),
        ALL.unsigned("ip.dsfield.ecn", "ECN")
                .at(1, 1)
                .mask(0x03)
                .clause("RFC 3168 5")
                .declare("Explicit congestion notification")
    };
    private static final Field LENGTH =
            ALL.unsigned("ip.len", "Total length").at(2, 2).declare("Bytes of header and data");
    private static final Field ID =
            ALL.unsigned("ip.id", "Identification").at(4, 2).hex().declare("What the fragments of one datagram share");
    private static final Field FLAGS =
            ALL.unsigned("ip.flags", "Flags").at(6, 1).mask(0xE0).hex().declare("The fragmentation flags");
    private static final Field[] FLAG_BITS = {
        ALL.flag("ip.flags.rb", "Reserved bit").at(6, 1).mask(0x80).declare("Must be zero"),
        ALL.flag("ip.flags.df", "Don't fragment").at(6, 1).mask(0x40).declare("Routers must not split the datagram"),
        ALL.flag("ip.flags.mf", "More fragments").at(6, 1).mask(0x20).declare("This is not the last fragment")
    };
    private static final Field OFFSET = ALL.unsigned("ip.frag_offset", "Fragment offset")
            .at(6, 2)
            .mask(OFFSET_BITS)
            .declare("Where the fragment belongs, in units of 8 bytes");
    private static final Field TTL =
            ALL.unsigned("ip.ttl", "Time to live").at(8, 1).declare("Hops left");
    private static final Field PROTOCOL = ALL.unsigned("ip.proto", "Protocol")
            .at(9, 1)
            .labels(Numbers.IP_PROTOCOLS)
            .declare("The payload's protocol number");
    private static final Field CHECKSUM = ALL.unsigned("ip.checksum", "Header checksum")
            .at(10, 2)
            .hex()
            .declare("The Internet checksum of the header");
    private static final Field STATUS = ALL.unsigned("ip.checksum.status", "Header checksum status")
            .labels(Labels.CHECKSUM)
            .declare("Whether the checksum is right; offloading spoils it in frames that the capturing host sent");
    static final Field SOURCE =
            ALL.field(FieldType.IPV4, "ip.src", "Source address").at(12, 4).declare("The host that sent the datagram");
    static final Field DESTINATION = ALL.field(FieldType.IPV4, "ip.dst", "Destination address")
            .at(16, 4)
            .declare("The host or group that the datagram is for");
    static final Field ADDRESS =
            ALL.field(FieldType.IPV4, "ip.addr", "Address").at(0, 4).declare("The source or the destination");
    private static final Field OPTIONS = ALL.bytes("ip.options", "Options").declare("The rest of the header");
    private static final FragmentFields FRAGMENTS = new FragmentFields(ALL, "ip.reassembled_in");

    private static final FixedFields FIXED = FixedFields.of(List.of(
            VERSION,
            SERVICES,
            LENGTH,
            ID,
            FLAGS,
            OFFSET,
            TTL,
            PROTOCOL,
            CHECKSUM,
            SOURCE,
            DESTINATION,
            ADDRESS.at(SOURCE.offset()),
            ADDRESS.at(DESTINATION.offset())));

    public Ipv4() {
        super(ALL, "IPv4", etherType(Numbers.IPV4), ipProtocol(4), linkType(LinkType.IPV4));
    }

    /** The sum of the two addresses, for a pseudo-header; negative if the layer is not IPv4. */
    static int addressSum(Layer layer) {
        return layer.protocol() instanceof Ipv4 ? InternetChecksum.sum(layer.bytes(), 12, 8) : -1;
    }

    @Override
    public void parse(Layer layer) {
        if (!layer.require(HEADER, "the header")) {
            return;
        }
        Bytes bytes = layer.bytes();
        int header = headerLength(bytes);
        // Segmentation offload leaves the length at zero.
        int total = bytes.u16(2) == 0 ? layer.wireLength() : bytes.u16(2);
        if (bytes.u8(0) >> 4 != 4) {
            layer.malformed("The version is " + (bytes.u8(0) >> 4) + ", not 4");
            return;
        }
        layer.packet().source().set(Address.Kind.IPV4, 0, bytes.u32(12), Address.NO_PORT);
        layer.packet().destination().set(Address.Kind.IPV4, 0, bytes.u32(16), Address.NO_PORT);
        if (header < HEADER || header > total) {
            layer.malformed("A header of " + header + " bytes is impossible in a datagram of " + total);
            return;
        }
        layer.require(total, "its total length");
        layer.trim(total);
        int place = bytes.u16(6);
        if (!isFragment(bytes)) {
            layer.carry(Selector.IP_PROTOCOL, bytes.u8(9), header, total - header);
        } else {
            Fragments.Key key = new Fragments.Key(0, bytes.u32(12), 0, bytes.u32(16), bytes.u8(9) << 16 | bytes.u16(4));
            Fragments.carry(layer, key, bytes.u8(9), header, 8 * (place & OFFSET_BITS), (place & MORE_FRAGMENTS) != 0);
        }
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        Bytes bytes = layer.bytes();
        if (!bytes.has(0, 1) || out.satisfiedBy(FIXED, 0)) {
            return;
        }
        int header = headerLength(bytes);
        noteEnds(layer, out, SOURCE, DESTINATION);
        out.add(VERSION);
        out.number(HEADER_LENGTH, 0, 1, header);
        addParts(out, SERVICES, SERVICE_BITS);
        out.add(LENGTH);
        out.add(ID);
        addParts(out, FLAGS, FLAG_BITS);
        out.add(OFFSET);
        out.add(TTL);
        Numbers.add(layer, out, PROTOCOL, Selector.IP_PROTOCOL);
        out.add(CHECKSUM);
        if (out.wants(STATUS) && header >= HEADER && bytes.has(0, header)) {
            out.generated(STATUS, InternetChecksum.sum(bytes, 0, header) == InternetChecksum.VALID ? 1 : 0);
        }
        addEnd(out, SOURCE, ADDRESS);
        addEnd(out, DESTINATION, ADDRESS);
        if (header > HEADER) {
            out.add(OPTIONS, HEADER, header - HEADER);
        }
        if (bytes.has(0, HEADER) && isFragment(bytes)) {
            FRAGMENTS.describe(layer, out);
        }
    }

    @Override
    public String label(Layer layer) {
        Bytes bytes = layer.bytes();
        return bytes.has(0, HEADER) && layer.fault() == null && !Fragments.isPart(layer)
                ? Numbers.name(Numbers.IP_PROTOCOLS, bytes.u8(9), label())
                : label();
    }

    @Override
    public void summarize(Layer layer, StringBuilder out) {
        Bytes bytes = layer.bytes();
        if (bytes.has(0, HEADER)) {
            if (Fragments.isPart(layer)) {
                Fragments.summarize(8 * (bytes.u16(6) & OFFSET_BITS), bytes.u16(4), 4, out);
            }
            Numbers.summarizeIpProtocol(layer, bytes.u8(9), out);
        }
    }

    private static int headerLength(Bytes bytes) {
        return 4 * (bytes.u8(0) & 0xF);
    }

    private static boolean isFragment(Bytes bytes) {
        return (bytes.u16(6) & (MORE_FRAGMENTS | OFFSET_BITS)) != 0;
    }
}

package dev.bowfin.dissectors.link.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.field.Labels;
import dev.bowfin.dissectors.internal.InternetChecksum;
import dev.bowfin.dissectors.packet.Binding.Selector;
import dev.bowfin.dissectors.packet.Layer;

/** UDP. A payload that no port announces is recognised by its content. */
public final class Udp extends CarrierProtocol {
    static final String NAME = "udp";

    private static final int NUMBER = 17;
    private static final int HEADER = 8;

    private static final FieldSet ALL = new FieldSet(NAME, "User Datagram Protocol", "RFC 768");
    static final Field SOURCE =
            ALL.unsigned("udp.srcport", "Source port").at(0, 2).declare("The sender's port");
    static final Field DESTINATION =
            ALL.unsigned("udp.dstport", "Destination port").at(2, 2).declare("The receiver's port");
    static final Field PORT = ALL.unsigned("udp.port", "Port").at(0, 2).declare("The source or the destination port");
    private static final Field LENGTH =
            ALL.unsigned("udp.length", "Length").at(4, 2).declare("Bytes of header and data");
    private static final Field CHECKSUM = ALL.unsigned("udp.checksum", "Checksum")
            .at(6, 2)
            .hex()
            .declare("The Internet checksum of pseudo-header, header and data");
    private static final Field STATUS = ALL.unsigned("udp.checksum.status", "Checksum status")
            .labels(Labels.CHECKSUM.and(4, "Illegal"))
            .declare("Whether the checksum is right; offloading spoils it in frames that the capturing host sent");
    private static final Field PAYLOAD = ALL.bytes("udp.payload", "Payload").declare("The data");

    public Udp() {
        super(ALL, "UDP", ipProtocol(NUMBER));
    }

    @Override
    public void parse(Layer layer) {
        if (!layer.require(HEADER, "the header")) {
            return;
        }
        Bytes bytes = layer.bytes();
        int source = bytes.u16(0);
        int destination = bytes.u16(2);
        layer.packet().source().port(source);
        layer.packet().destination().port(destination);
        // Jumbograms and offloaded segments leave the length at zero.
        int length = bytes.u16(4) == 0 ? layer.wireLength() : bytes.u16(4);
        if (length < HEADER) {
            layer.malformed("The length field says " + length + " bytes, which is less than the header");
            return;
        }
        layer.require(length, "its length field");
        layer.trim(length);
        int lower = Math.min(source, destination);
        int higher = Math.max(source, destination);
        int port = rank(layer, higher) > rank(layer, lower) ? higher : lower;
        if (!layer.isBound(Selector.UDP_PORT, port) && layer.carryRecognised(NAME, 0, HEADER, length - HEADER)) {
            layer.number(Selector.UDP_PORT, port);
        } else {
            layer.carry(Selector.UDP_PORT, port, HEADER, length - HEADER);
        }
    }

    /** The user's rule for either port comes before a tunnel's own port. */
    private static int rank(Layer layer, int port) {
        if (!layer.isBound(Selector.UDP_PORT, port)) {
            return 0;
        }
        return layer.packet().dissection().decodeAs().isChosen(Selector.UDP_PORT, port) ? 2 : 1;
    }

    @Override
    public void describe(Layer layer, FieldSink out) {
        noteEnds(layer, out, SOURCE, DESTINATION);
        addEnd(out, SOURCE, PORT);
        addEnd(out, DESTINATION, PORT);
        out.add(LENGTH);
        out.add(CHECKSUM);
        if (out.wants(STATUS) && layer.bytes().has(0, HEADER)) {
            out.generated(STATUS, status(layer));
        }
        if (layer.wireLength() > HEADER) {
            out.add(PAYLOAD, HEADER, layer.wireLength() - HEADER);
            out.hide();
        }
    }

    @Override
    public void summarize(Layer layer, StringBuilder out) {
        Bytes bytes = layer.bytes();
        if (bytes.has(0, HEADER)) {
            appendPayloadLength(
                    layer,
                    out.append("Port ").append(bytes.u16(0)).append(" to ").append(bytes.u16(2)));
        }
    }

    private static int status(Layer layer) {
        Bytes bytes = layer.bytes();
        Layer ip = layer.carrier();
        int addresses = ip == null ? -1 : Math.max(Ipv4.addressSum(ip), Ipv6.addressSum(ip));
        if (bytes.u16(6) == 0) {
            // Only IPv4 lets the sender leave it out (RFC 8200 8.1).
            return ip != null && ip.protocol() instanceof Ipv6 ? 4 : 3;
        }
        if (addresses < 0 || layer.snapped() || layer.fault() != null) {
            return 2;
        }
        long sum = (long) addresses + NUMBER + bytes.length() + InternetChecksum.sum(bytes, 0, bytes.length());
        return InternetChecksum.fold(sum) == InternetChecksum.VALID ? 1 : 0;
    }
}

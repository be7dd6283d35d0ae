package dev.bowfin.dissectors.xtp.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.packet.Address;
import java.util.List;

/**
 * An address segment (2.4.1). An XNS or IPX endpoint is a MAC address whose upper half holds the network. Both
 * endpoints are {@link Address#NONE} in the null format and in formats whose layout is not known.
 */
public record XtpAddress(int domain, int format, Address destination, Address source) {
    public static final int NULL = 0;
    public static final int IPV4 = 1;
    public static final int XNS = 3;
    public static final int IPX = 4;
    public static final int LOCAL = 5;
    public static final int IPV6 = 6;
    /** XTP's own port space, named by its IP protocol number. */
    public static final int XTP_DOMAIN = 36;

    private static final List<Field> IPV4_FIELDS =
            List.of(XtpFields.DSTHOST, XtpFields.SRCHOST, XtpFields.DSTPORT, XtpFields.SRCPORT);
    private static final List<Field> IPV6_FIELDS =
            List.of(XtpFields.DSTHOST6, XtpFields.SRCHOST6, XtpFields.DSTPORT.at(36), XtpFields.SRCPORT.at(38));
    private static final List<Field> XNS_FIELDS = List.of(
            XtpFields.DSTNET,
            XtpFields.DSTNODE,
            XtpFields.DSTPORT.at(14),
            XtpFields.SRCNET,
            XtpFields.SRCNODE,
            XtpFields.SRCPORT.at(26));
    private static final List<Field> NULL_FIELDS = List.of(XtpFields.NULL_ADDRESS);

    /** The segment in the format that suits the destination. */
    public static XtpAddress of(Address destination, Address source) {
        return switch (destination.kind()) {
            case IPV4 -> new XtpAddress(XTP_DOMAIN, IPV4, destination, source);
            case IPV6 -> new XtpAddress(XTP_DOMAIN, IPV6, destination, source);
            case MAC -> new XtpAddress(0, XNS, destination, source);
            default -> new XtpAddress(0, NULL, Address.NONE, Address.NONE);
        };
    }

    /** Reads a segment whose descriptor is there. */
    public static XtpAddress read(Bytes packet, int at) {
        int format = (int) XtpFields.AFORMAT.read(packet, at);
        int domain = (int) XtpFields.ADOMAIN.read(packet, at);
        return new XtpAddress(domain, format, endpoint(packet, at, 0), endpoint(packet, at, 1));
    }

    /** The segment's length in a format; that of a null address if the layout is not known. */
    public static int length(int format) {
        return switch (format) {
            case IPV4 -> 16;
            case XNS, IPX -> 32;
            case IPV6 -> 40;
            default -> 8;
        };
    }

    /** The fields of a format in wire order; none if its layout is not known. */
    static List<Field> fields(int format) {
        return switch (format) {
            case NULL -> NULL_FIELDS;
            case IPV4 -> IPV4_FIELDS;
            case XNS, IPX -> XNS_FIELDS;
            case IPV6 -> IPV6_FIELDS;
            default -> List.of();
        };
    }

    /** The fields of the segment at a position; none if its length does not fit its format. */
    static List<Field> fields(Bytes packet, int at) {
        int format = (int) XtpFields.AFORMAT.read(packet, at);
        return XtpFields.ALEN.read(packet, at) == length(format) ? fields(format) : List.of();
    }

    public int length() {
        return length(format);
    }

    /** Writes the segment over zeros. */
    void write(Bytes packet, int at) {
        XtpFields.ALEN.write(packet, at, length());
        XtpFields.ADOMAIN.write(packet, at, domain);
        XtpFields.AFORMAT.write(packet, at, format);
        write(packet, at, 0, destination);
        write(packet, at, 1, source);
    }

    private void write(Bytes packet, int at, int side, Address endpoint) {
        int port = Math.max(endpoint.port(), 0);
        if (format == IPV4) {
            IPV4_FIELDS.get(side).write(packet, at, endpoint.low());
            IPV4_FIELDS.get(2 + side).write(packet, at, port);
        } else if (format == IPV6) {
            int host = at + IPV6_FIELDS.get(side).offset();
            packet.put(host, 8, endpoint.high()).put(host + 8, 8, endpoint.low());
            IPV6_FIELDS.get(2 + side).write(packet, at, port);
        } else if (format == XNS || format == IPX) {
            XNS_FIELDS.get(3 * side).write(packet, at, endpoint.high());
            XNS_FIELDS.get(3 * side + 1).write(packet, at, endpoint.low());
            XNS_FIELDS.get(3 * side + 2).write(packet, at, port);
        }
    }

    /** @param side 0 for the destination, 1 for the source */
    private static Address endpoint(Bytes packet, int at, int side) {
        List<Field> fields = fields(packet, at);
        int format = (int) XtpFields.AFORMAT.read(packet, at);
        if (format == NULL || fields.isEmpty() || !packet.has(at, length(format))) {
            return Address.NONE;
        }
        if (format == XNS || format == IPX) {
            return new Address(
                    Address.Kind.MAC,
                    fields.get(3 * side).read(packet, at),
                    fields.get(3 * side + 1).read(packet, at),
                    (int) fields.get(3 * side + 2).read(packet, at));
        }
        int port = (int) fields.get(2 + side).read(packet, at);
        int host = at + fields.get(side).offset();
        return format == IPV4
                ? new Address(Address.Kind.IPV4, 0, packet.u32(host), port)
                : new Address(Address.Kind.IPV6, packet.u64(host), packet.u64(host + 8), port);
    }
}

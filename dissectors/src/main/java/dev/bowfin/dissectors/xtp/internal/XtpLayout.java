package dev.bowfin.dissectors.xtp.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.InternetChecksum;
import dev.bowfin.dissectors.internal.Text;
import org.jspecify.annotations.Nullable;

/** Where a packet's segments lie, and whether its lengths agree. Nothing here allocates for a sound packet. */
public final class XtpLayout {
    public static final int VERSION = 1;
    public static final int HEADER = 32;
    public static final int TAG = 8;
    /** Where the common control fields end. */
    public static final int CONTROL_END = 52;

    public static final int SPANS = 56;
    public static final int SPAN = 16;
    /** Where the segments after xkey start. */
    public static final int TRAFFIC_CONTROL_END = 64;
    /** Where a DIAG's message starts. */
    public static final int MESSAGE = 40;
    /** The length, domain or service, and format with which address segments and traffic specifiers start. */
    public static final int DESCRIPTOR = 4;
    /** The position of a segment that the packet lacks, or that cannot be found. */
    public static final int ABSENT = -1;

    private static final int ALIGNMENT = 8;

    private XtpLayout() {}

    /** Null for an unassigned format or another version. The header must be there. */
    public static @Nullable XtpType type(Bytes packet) {
        return XtpFields.VER.readInt(packet) == VERSION ? XtpType.of(XtpFields.PFORMAT.readInt(packet)) : null;
    }

    public static int addressAt(Bytes packet, XtpType type) {
        return switch (type) {
            case FIRST, JOIN -> HEADER;
            case JCNTL -> TRAFFIC_CONTROL_END;
            case DIAG ->
                packet.has(0, MESSAGE) && XtpFields.CODE.read(packet) == XtpDiagnostic.ADDRESS_RESOLUTION
                        ? MESSAGE
                        : ABSENT;
            default -> ABSENT;
        };
    }

    /** @param length the packet's length as it was sent */
    public static int trafficAt(Bytes packet, XtpType type, int length) {
        return switch (type) {
            case TCNTL -> TRAFFIC_CONTROL_END;
            case FIRST, JOIN, JCNTL -> segmentEnd(packet, addressAt(packet, type), length);
            default -> ABSENT;
        };
    }

    /** Where the data segment, tag included, starts. */
    public static int dataAt(Bytes packet, XtpType type, int length) {
        return switch (type) {
            case DATA -> HEADER;
            case FIRST -> segmentEnd(packet, trafficAt(packet, type, length), length);
            default -> ABSENT;
        };
    }

    /** The end of an address segment or traffic specifier, if its length is legal and was captured. */
    public static int segmentEnd(Bytes packet, int at, int length) {
        if (!packet.has(at, DESCRIPTOR)) {
            return ABSENT;
        }
        int size = packet.u16(at);
        return size >= ALIGNMENT && size % ALIGNMENT == 0 && size <= length - at ? at + size : ABSENT;
    }

    /** How many bytes the checksum covers (4.6.1). */
    public static long checked(Bytes packet) {
        return (XtpFields.OPTIONS.readInt(packet) & XtpOptions.NOCHECK) != 0
                ? HEADER
                : HEADER + XtpFields.DLEN.read(packet);
    }

    /** False also when the bytes that it covers are not all there. */
    public static boolean checksumGood(Bytes packet) {
        long covered = checked(packet);
        return covered <= packet.length() && InternetChecksum.sum(packet, 0, (int) covered) == InternetChecksum.VALID;
    }

    /** What is wrong with the payload of a packet that is {@code length} bytes long; null if nothing is. */
    public static @Nullable String fault(Bytes packet, XtpType type, int length) {
        if (length == HEADER) {
            return "dlen is 0";
        }
        return switch (type) {
            case DATA -> tagFault(packet, HEADER, length);
            case CNTL -> length == CONTROL_END || length == SPANS ? null : "dlen is " + (length - HEADER) + ", not 20";
            case ECNTL -> spansFault(packet, length);
            case DIAG ->
                length < MESSAGE
                        ? "dlen is " + (length - HEADER) + ", too short for code and val"
                        : addressFault(packet, type, length);
            default -> segmentsFault(packet, type, length);
        };
    }

    public static @Nullable String addressFault(Bytes packet, XtpType type, int length) {
        int at = addressAt(packet, type);
        String fault = lengthFault(packet, at, length, "alen", "an address segment");
        if (fault != null || !packet.has(at, DESCRIPTOR)) {
            return fault;
        }
        int format = (int) XtpFields.AFORMAT.read(packet, at);
        return format > XtpAddress.IPV4 ? null : sizeFault(packet.u16(at), XtpAddress.length(format), "alen", format);
    }

    public static @Nullable String trafficFault(Bytes packet, XtpType type, int length) {
        int at = trafficAt(packet, type, length);
        String fault = lengthFault(packet, at, length, "tlen", "a traffic specifier");
        if (fault != null || !packet.has(at, DESCRIPTOR)) {
            return fault;
        }
        int format = (int) XtpFields.TFORMAT.read(packet, at);
        return format > XtpTraffic.RATES ? null : sizeFault(packet.u16(at), XtpTraffic.length(format), "tlen", format);
    }

    static @Nullable String spansFault(Bytes packet, int length) {
        if (length < SPANS) {
            return "dlen is " + (length - HEADER) + ", too short for an error control segment";
        }
        if (!packet.has(0, SPANS)) {
            return null;
        }
        long count = XtpFields.NSPAN.read(packet);
        if (count * SPAN != length - SPANS) {
            return "nspan is " + count + ", but " + (length - SPANS) + " bytes of spans follow";
        }
        return count == 0 ? "nspan is 0" : null;
    }

    private static @Nullable String segmentsFault(Bytes packet, XtpType type, int length) {
        String fault = addressFault(packet, type, length);
        if (fault == null) {
            fault = trafficFault(packet, type, length);
        }
        int end = segmentEnd(packet, trafficAt(packet, type, length), length);
        if (fault != null || end == ABSENT) {
            return fault;
        }
        if (type == XtpType.FIRST) {
            return tagFault(packet, end, length);
        }
        return end == length ? null : "The traffic specifier is followed by " + Text.count(length - end, "byte");
    }

    private static @Nullable String tagFault(Bytes packet, int at, int length) {
        boolean tagged = (XtpFields.OPTIONS.readInt(packet) & XtpOptions.BTAG) != 0;
        return tagged && length - at < TAG ? "BTAG is set, but the data segment is shorter than a tag" : null;
    }

    private static @Nullable String lengthFault(Bytes packet, int at, int length, String field, String segment) {
        if (at == ABSENT) {
            return null;
        }
        if (length - at < ALIGNMENT) {
            return "dlen is " + (length - HEADER) + ", too short for " + segment;
        }
        if (!packet.has(at, DESCRIPTOR) || segmentEnd(packet, at, length) != ABSENT) {
            return null;
        }
        int size = packet.u16(at);
        return field + " is " + size
                + (size > length - at
                        ? ", but only " + (length - at) + " bytes remain"
                        : ", not a positive multiple of 8");
    }

    private static @Nullable String sizeFault(int size, int expected, String field, int format) {
        return size == expected
                ? null
                : field + " is " + size + ", but format " + format + " has " + expected + " bytes";
    }
}

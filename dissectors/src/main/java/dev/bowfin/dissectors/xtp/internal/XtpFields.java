package dev.bowfin.dissectors.xtp.internal;

import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSet;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.field.Labels;
import java.util.List;

/**
 * Every XTP field, under Wireshark's name where it has one. Offsets count from the start of the packet, but those of
 * spans, address segments and traffic specifiers from the start of that structure.
 */
public final class XtpFields {
    public static final FieldSet ALL = new FieldSet("xtp", "Xpress Transport Protocol", "XTP 4.0");

    public static final Field KEY = number("xtp.key", "Key", 0, 8, "2.2.1")
            .hex()
            .declare("Names a context: the sender's, or with RTN set the destination's");
    public static final Field RTN = ALL.flag("xtp.key.rtn", "RTN")
            .at(0, 1)
            .mask(0x80)
            .clause("XTP 2.2.1")
            .declare("The key is a return key");
    public static final Field CMD =
            number("xtp.cmd", "Command", 8, 4, "2.2.2").hex().declare("Options and packet type");
    public static final Field OPTIONS =
            number("xtp.cmd.options", "Options", 8, 3, "2.2.2.1").hex().declare("The option bits");
    /** The option bits, from the highest to the lowest. */
    public static final List<Field> FLAGS = List.of(
            flag("xtp.cmd.options.nocheck", "NOCHECK", XtpOptions.NOCHECK, "The checksum covers only the header"),
            flag("xtp.cmd.options.edge", "EDGE", XtpOptions.EDGE, "A change of this bit asks for a control packet"),
            flag("xtp.cmd.options.noerr", "NOERR", XtpOptions.NOERR, "The sender will not retransmit"),
            flag("xtp.cmd.options.multi", "MULTI", XtpOptions.MULTI, "The association is multicast"),
            flag("xtp.cmd.options.res", "RES", XtpOptions.RES, "alloc must stand for the client's own buffers"),
            flag("xtp.cmd.options.sort", "SORT", XtpOptions.SORT, "The sort field holds a priority"),
            flag("xtp.cmd.options.noflow", "NOFLOW", XtpOptions.NOFLOW, "The sender ignores alloc"),
            flag("xtp.cmd.options.fastnak", "FASTNAK", XtpOptions.FASTNAK, "Gaps are to be reported at once"),
            flag("xtp.cmd.options.sreq", "SREQ", XtpOptions.SREQ, "Asks for a control packet now"),
            flag("xtp.cmd.options.dreq", "DREQ", XtpOptions.DREQ, "Asks for a control packet after delivery"),
            flag("xtp.cmd.options.rclose", "RCLOSE", XtpOptions.RCLOSE, "The sender's incoming stream is closed"),
            flag("xtp.cmd.options.wclose", "WCLOSE", XtpOptions.WCLOSE, "The sender will write no more data"),
            flag("xtp.cmd.options.eom", "EOM", XtpOptions.EOM, "The packet ends a message"),
            flag("xtp.cmd.options.end", "END", XtpOptions.END, "The sending context is being released"),
            flag("xtp.cmd.options.btag", "BTAG", XtpOptions.BTAG, "The data segment starts with a tag"));

    public static final Field PTYPE =
            number("xtp.cmd.ptype", "Packet type", 11, 1, "2.2.2.2").hex().declare("Version and packet format");
    public static final Field VER = number("xtp.cmd.ptype.ver", "Version", 11, 1, "2.2.2.2")
            .mask(0xE0)
            .labels(Labels.from(1, "XTP version 4.0"))
            .declare("The protocol version");
    public static final Field PFORMAT = number("xtp.cmd.ptype.pformat", "Format", 11, 1, "2.2.2.2")
            .mask(0x1F)
            .labels(Labels.of(List.of(XtpType.values()), XtpType::pformat, XtpType::name)
                    .alias(XtpType.JOIN.pformat(), "JOIN<obsolete>"))
            .declare("The kind of packet");
    public static final Field DLEN =
            number("xtp.dlen", "Data length", 12, 4, "2.2.3").unit("bytes").declare("Bytes after the header");
    public static final Field CHECK = number("xtp.checksum", "Checksum", 16, 2, "2.2.4")
            .hex()
            .declare("Internet checksum of the packet, or with NOCHECK of the header");
    public static final Field CHECK_STATUS = ALL.unsigned("xtp.checksum.status", "Checksum status")
            .labels(Labels.CHECKSUM)
            .clause("XTP 4.6.1")
            .declare("Whether the checksum is right");
    public static final Field BAD_CHECKSUM =
            heading("xtp.bad_checksum", "Bad checksum", "4.6.1", "The checksum is wrong");
    public static final Field SORT =
            number("xtp.sort", "Sort", 18, 2, "2.2.5").declare("Priority; higher is more urgent");
    public static final Field SYNC = number("xtp.sync", "Synchronizing handshake", 20, 4, "2.2.6")
            .declare("Counts the sender's packets with SREQ");
    public static final Field SEQ = number("xtp.seq", "Sequence number", 24, 8, "2.2.7")
            .declare("First byte of the payload, or next new byte; in FIRST the return stream's allocation");

    public static final Field CNTL_SEGMENT =
            heading("xtp.cntl", "Common Control Segment", "2.3.1", "The payload of CNTL");
    public static final Control CNTL = control("xtp.cntl.rseq", "xtp.cntl.alloc", "xtp.cntl.echo");
    public static final Field ECNTL_SEGMENT =
            heading("xtp.ecntl", "Error Control Segment", "2.3.2", "The payload of ECNTL");
    public static final Control ECNTL = control("xtp.ecntl.rseq", "xtp.ecntl.alloc", "xtp.ecntl.echo");
    public static final Field NSPAN =
            number("xtp.ecntl.nspan", "Number of spans", 52, 4, "2.3.2.1").declare("How many spans follow");
    public static final Field SPAN_LEFT = number("xtp.ecntl.span_le", "Span left edge", 0, 8, "2.3.2.2")
            .declare("First byte of a run that was received");
    public static final Field SPAN_RIGHT = number("xtp.ecntl.span_re", "Span right edge", 8, 8, "2.3.2.2")
            .declare("One past the last byte of a run that was received");
    public static final Field SPANS_BAD =
            heading("xtp.spans_bad", "Number of spans incorrect", "2.3.2.1", "nspan is zero or does not fit dlen");
    public static final Field TCNTL_SEGMENT =
            heading("xtp.tcntl", "Traffic Control Segment", "2.3.3", "The payload of TCNTL and JCNTL");
    public static final Control TCNTL = control("xtp.tcntl.rseq", "xtp.tcntl.alloc", "xtp.tcntl.echo");
    public static final Field RSVD =
            number("xtp.tcntl.rsvd", "Reserved", 52, 4, "2.3.3.1").declare("Must be zero");
    public static final Field XKEY = number("xtp.tcntl.xkey", "Exchange key", 56, 8, "2.3.3.2")
            .hex()
            .declare("The sender's own key with RTN set, or zero");
    /** The same three fields under one name in every kind of control packet. */
    public static final Control CONTROL = control("xtp.rseq", "xtp.alloc", "xtp.echo");

    public static final Field TSPEC =
            heading("xtp.tspec", "Traffic Specifier", "2.3.4", "The service and the shape of the traffic");
    public static final Field TLEN = number("xtp.tspec.tlen", "Length", 0, 2, "2.3.4.1")
            .unit("bytes")
            .declare("Length of the traffic specifier");
    public static final Field SERVICE = number("xtp.tspec.service", "Service", 2, 1, "2.3.4.2")
            .labels(Labels.from(
                    0,
                    "Unspecified",
                    "Traditional Unacknowledged Datagram Service",
                    "Acknowledged Datagram Service",
                    "Transaction Service",
                    "Traditional Reliable Unicast Stream Service",
                    "Unacknowledged Multicast Stream Service",
                    "Reliable Multicast Stream Service"))
            .declare("The service profile");
    public static final Field TFORMAT = number("xtp.tspec.format", "Format", 3, 1, "2.3.4.3")
            .labels(Labels.from(0, "No traffic shaping", "Rate control", "TU Berlin quality of service"))
            .declare("The layout of the traffic field");
    public static final Field TRAFFIC =
            number("xtp.tspec.traffic", "Traffic", 4, 4, "2.3.4.3").declare("The unused word of format 0");
    public static final Field MAXDATA = number("xtp.tspec.maxdata", "Maxdata", 4, 4, "2.3.4.3")
            .unit("bytes")
            .declare("The largest information segment that the sender expects to send");
    public static final Field INRATE = number("xtp.tspec.inrate", "Incoming rate", 8, 4, "4.5")
            .unit("bytes/s")
            .declare("Rate of the sender's incoming stream; zero stops it");
    public static final Field INBURST = number("xtp.tspec.inburst", "Incoming burst size", 12, 4, "4.5")
            .unit("bytes")
            .declare("Burst of the sender's incoming stream; zero is no limit");
    public static final Field OUTRATE = number("xtp.tspec.outrate", "Outgoing rate", 16, 4, "4.5")
            .unit("bytes/s")
            .declare("Rate proposed for the sender's outgoing stream");
    public static final Field OUTBURST = number("xtp.tspec.outburst", "Outgoing burst size", 20, 4, "4.5")
            .unit("bytes")
            .declare("Burst proposed for the sender's outgoing stream");
    public static final Field TRAFFIC_BODY = ALL.bytes("xtp.tspec.body", "Traffic")
            .clause("XTP 2.3.4.3")
            .declare("A traffic field whose layout is not known");

    public static final Field ASEG =
            heading("xtp.aseg", "Address Segment", "2.4.1", "The destination and source endpoints");
    public static final Field ALEN =
            number("xtp.aseg.alen", "Length", 0, 2, "2.4.1.3").unit("bytes").declare("Length of the address segment");
    public static final Field ADOMAIN = number("xtp.aseg.adomain", "Domain", 2, 1, "2.4.1.2")
            .labels(Labels.NONE.and(6, "TCP").and(17, "UDP").and(36, "XTP"))
            .declare("Whose port numbers are meant");
    public static final Field AFORMAT = number("xtp.aseg.aformat", "Format", 3, 1, "2.4.1.1")
            .labels(Labels.from(
                    0,
                    "Null Address",
                    "Internet Protocol Address",
                    "ISO Connectionless Network Layer Protocol Address",
                    "Xerox Network System Address",
                    "IPX Address",
                    "Local Address",
                    "Internet Protocol Version 6 Address"))
            .declare("The layout of the address field");
    public static final Field NULL_ADDRESS =
            number("xtp.aseg.address", "Null address", 4, 4, "2.4.1.4").declare("Must be zero");
    public static final Field DSTHOST = host(FieldType.IPV4, "xtp.aseg.dsthost", "Destination host", 4, 4, "IPv4");
    public static final Field SRCHOST = host(FieldType.IPV4, "xtp.aseg.srchost", "Source host", 8, 4, "IPv4");
    public static final Field DSTPORT =
            number("xtp.aseg.dstport", "Destination port", 12, 2, "2.4.1.4").declare("Destination port or socket");
    public static final Field SRCPORT =
            number("xtp.aseg.srcport", "Source port", 14, 2, "2.4.1.4").declare("Source port or socket");
    public static final Field DSTHOST6 = host(FieldType.IPV6, "xtp.aseg.dsthost6", "Destination host", 4, 16, "IPv6");
    public static final Field SRCHOST6 = host(FieldType.IPV6, "xtp.aseg.srchost6", "Source host", 20, 16, "IPv6");
    public static final Field DSTNET = number("xtp.aseg.dstnet", "Destination network", 4, 4, "2.4.1.4")
            .hex()
            .declare("XNS or IPX destination network");
    public static final Field DSTNODE = host(FieldType.MAC, "xtp.aseg.dstnode", "Destination host", 8, 6, "XNS or IPX");
    public static final Field SRCNET =
            number("xtp.aseg.srcnet", "Source network", 16, 4, "2.4.1.4").hex().declare("XNS or IPX source network");
    public static final Field SRCNODE = host(FieldType.MAC, "xtp.aseg.srcnode", "Source host", 20, 6, "XNS or IPX");
    public static final Field ADDRESS_BODY = ALL.bytes("xtp.aseg.body", "Address")
            .clause("XTP 2.4.1.4")
            .declare("An address field whose layout is not known");

    public static final Field BTAG = number("xtp.data.btag", "Beginning tag", 0, 8, "2.4.2.2")
            .hex()
            .declare("Eight bytes for the application, outside its data");
    public static final Field DATA =
            ALL.bytes("xtp.data", "Data").clause("XTP 2.4.2.1").declare("User data");
    public static final Field DATA_LENGTH = ALL.unsigned("xtp.data.len", "User data length")
            .unit("bytes")
            .clause("XTP 2.4.2.1")
            .declare("Bytes of user data, without address, traffic specifier and tag");

    public static final Field DIAG_SEGMENT = heading("xtp.diag", "Diagnostic Segment", "2.4.3", "The payload of DIAG");
    public static final Field CODE = number("xtp.diag.code", "Diagnostic code", 32, 4, "2.4.3.1")
            .labels(XtpDiagnostic.CODES)
            .declare("The kind of error");
    public static final Field VAL = number("xtp.diag.val", "Diagnostic value", 36, 4, "2.4.3.2")
            .labels(XtpDiagnostic.VALUES)
            .declare("The cause of the error; with code 7 a size");
    public static final Field SIZE = number("xtp.diag.size", "Diagnostic value", 36, 4, "4.6.4")
            .unit("bytes")
            .declare("The value that goes with code 7: the largest information segment");
    public static final Field MESSAGE =
            ALL.text("xtp.diag.msg", "Message").clause("XTP 2.4.3.3").declare("The error in words");

    private XtpFields() {}

    /** The fields with which every control segment starts. */
    public record Control(Field rseq, Field alloc, Field echo) {}

    /** The names that those fields have in one type of control packet. */
    static Control control(XtpType type) {
        return type == XtpType.CNTL ? CNTL : type == XtpType.ECNTL ? ECNTL : TCNTL;
    }

    private static Control control(String rseq, String alloc, String echo) {
        return new Control(
                number(rseq, "Received sequence number", 32, 8, "2.3.1.1").declare("Next byte expected in order"),
                number(alloc, "Allocation", 40, 8, "2.3.1.2")
                        .declare("First sequence number that the peer may not send"),
                number(echo, "Synchronizing handshake echo", 48, 4, "2.3.1.3").declare("Highest sync received"));
    }

    private static Field.Builder number(String name, String title, int offset, int size, String clause) {
        return ALL.unsigned(name, title).at(offset, size).clause("XTP " + clause);
    }

    private static Field flag(String name, String title, int mask, String description) {
        return ALL.flag(name, title).at(8, 3).mask(mask).clause("XTP 2.2.2.1").declare(description);
    }

    private static Field heading(String name, String title, String clause, String description) {
        return ALL.group(name, title).clause("XTP " + clause).declare(description);
    }

    private static Field host(FieldType type, String name, String title, int offset, int size, String family) {
        return ALL.field(type, name, title)
                .at(offset, size)
                .clause("XTP 2.4.1.4")
                .declare(title + " in the " + family + " format");
    }
}

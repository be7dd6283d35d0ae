package dev.bowfin.dissectors.xtp.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldSink;
import dev.bowfin.dissectors.field.FixedFields;
import dev.bowfin.dissectors.internal.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** A packet's field tree. Throughout, {@code length} is the packet's length as it was sent. */
final class XtpDetail {
    private static final int BAD = 0;
    private static final int GOOD = 1;
    private static final int UNVERIFIED = 2;

    private static final FixedFields HEADER = FixedFields.of(header());

    private XtpDetail() {}

    static void describe(Bytes packet, int length, FieldSink out) {
        boolean whole = packet.has(0, XtpLayout.HEADER);
        if (whole && XtpFields.VER.read(packet) == XtpLayout.VERSION && out.satisfiedBy(HEADER, 0)) {
            return;
        }
        XtpType type = whole ? XtpLayout.type(packet) : null;
        command(packet, out);
        if (XtpFields.VER.fits(packet, 0) && XtpFields.VER.read(packet) != XtpLayout.VERSION) {
            return;
        }
        out.add(XtpFields.DLEN);
        out.add(XtpFields.CHECK);
        if (whole && (out.wants(XtpFields.CHECK_STATUS) || out.wants(XtpFields.BAD_CHECKSUM))) {
            checksum(packet, out);
        }
        out.add(XtpFields.SORT);
        out.add(XtpFields.SYNC);
        out.add(XtpFields.SEQ);
        if (type == XtpType.FIRST) {
            out.note(" (allocation for the return stream)");
        } else if (type == XtpType.JOIN && out.labelled() && XtpFields.KEY.read(packet) == 0) {
            out.note(" (the joiner's return key, " + Text.hex(XtpFields.SEQ.read(packet), 16) + ")");
        }
        if (type != null) {
            payload(packet, type, length, out);
        } else if (whole && length > XtpLayout.HEADER) {
            out.add(XtpFields.DATA, XtpLayout.HEADER, length - XtpLayout.HEADER);
        }
    }

    /** A DIAG's text without the NULs that C programs leave at its end. */
    static String message(Bytes packet) {
        int end = packet.length();
        while (end > XtpLayout.MESSAGE && packet.u8(end - 1) == 0) {
            end--;
        }
        return end > XtpLayout.MESSAGE ? packet.latin1(XtpLayout.MESSAGE, end - XtpLayout.MESSAGE) : "";
    }

    private static List<Field> header() {
        List<Field> fields = new ArrayList<>(XtpFields.FLAGS);
        Collections.addAll(fields, XtpFields.KEY, XtpFields.RTN, XtpFields.CMD, XtpFields.OPTIONS, XtpFields.PTYPE);
        Collections.addAll(fields, XtpFields.VER, XtpFields.PFORMAT, XtpFields.DLEN, XtpFields.CHECK);
        Collections.addAll(fields, XtpFields.SORT, XtpFields.SYNC, XtpFields.SEQ);
        return fields;
    }

    private static void command(Bytes packet, FieldSink out) {
        out.add(XtpFields.KEY);
        if (XtpFields.KEY.fits(packet, 0)) {
            out.open();
            out.add(XtpFields.RTN);
            out.close();
        }
        if (!XtpFields.CMD.fits(packet, 0)) {
            return;
        }
        out.add(XtpFields.CMD);
        out.open();
        out.add(XtpFields.OPTIONS);
        int options = XtpFields.OPTIONS.readInt(packet) & ~XtpOptions.UNUSED;
        if (options != 0 && out.labelled()) {
            out.note(" [" + XtpOptions.names(options) + "]");
        }
        out.open();
        add(XtpFields.FLAGS, 0, out);
        out.close();
        out.add(XtpFields.PTYPE);
        out.open();
        out.add(XtpFields.VER);
        out.add(XtpFields.PFORMAT);
        out.close();
        out.close();
    }

    private static void checksum(Bytes packet, FieldSink out) {
        long covered = XtpLayout.checked(packet);
        int status = covered > packet.length() ? UNVERIFIED : XtpLayout.checksumGood(packet) ? GOOD : BAD;
        if (status == BAD && out.labelled()) {
            Bytes right = packet.copy();
            XtpEncoder.seal(right);
            out.note(" (should be " + Text.hex(XtpFields.CHECK.read(right), 4) + ")");
        } else if (covered == XtpLayout.HEADER) {
            out.note(" (header only)");
        }
        out.generated(XtpFields.CHECK_STATUS, status);
        if (status == BAD) {
            out.generated(XtpFields.BAD_CHECKSUM);
        }
    }

    private static void payload(Bytes packet, XtpType type, int length, FieldSink out) {
        if (type.isControl() && packet.length() > XtpLayout.HEADER) {
            control(packet, type, length, out);
        } else if (type == XtpType.DIAG && packet.length() > XtpLayout.HEADER) {
            diagnostic(packet, length, out);
        }
        int address = XtpLayout.addressAt(packet, type);
        if (packet.has(address, XtpLayout.DESCRIPTOR)) {
            address(packet, address, length, out);
        }
        int traffic = XtpLayout.trafficAt(packet, type, length);
        if (packet.has(traffic, XtpLayout.DESCRIPTOR)) {
            traffic(packet, traffic, length, out);
        }
        int data = XtpLayout.dataAt(packet, type, length);
        if (data == XtpLayout.ABSENT) {
            return;
        }
        if ((XtpFields.OPTIONS.readInt(packet) & XtpOptions.BTAG) != 0 && length - data >= XtpLayout.TAG) {
            out.add(XtpFields.BTAG, data);
            data += XtpLayout.TAG;
        }
        if (data < length) {
            out.add(XtpFields.DATA, data, length - data);
        }
        out.generated(XtpFields.DATA_LENGTH, length - data);
    }

    private static void control(Bytes packet, XtpType type, int length, FieldSink out) {
        if (type == XtpType.CNTL) {
            out.add(XtpFields.CNTL_SEGMENT, XtpLayout.HEADER, length - XtpLayout.HEADER);
            out.note(length == XtpLayout.SPANS ? " (padded to 24 bytes)" : "");
        } else if (type == XtpType.ECNTL) {
            out.add(XtpFields.ECNTL_SEGMENT, XtpLayout.HEADER, length - XtpLayout.HEADER);
        } else {
            out.add(XtpFields.TCNTL_SEGMENT, XtpLayout.HEADER, XtpLayout.TRAFFIC_CONTROL_END - XtpLayout.HEADER);
        }
        out.open();
        XtpFields.Control named = XtpFields.control(type);
        withAlias(named.rseq(), XtpFields.CONTROL.rseq(), out);
        withAlias(named.alloc(), XtpFields.CONTROL.alloc(), out);
        withAlias(named.echo(), XtpFields.CONTROL.echo(), out);
        if (type == XtpType.ECNTL) {
            spans(packet, length, out);
        } else if (type != XtpType.CNTL) {
            out.add(XtpFields.RSVD);
            out.add(XtpFields.XKEY);
        }
        out.close();
    }

    private static void withAlias(Field field, Field alias, FieldSink out) {
        out.add(field);
        out.add(alias);
        out.hide();
    }

    private static void spans(Bytes packet, int length, FieldSink out) {
        out.add(XtpFields.NSPAN);
        if (out.wants(XtpFields.SPANS_BAD) && XtpLayout.spansFault(packet, length) != null) {
            out.generated(XtpFields.SPANS_BAD);
        }
        for (int at = XtpLayout.SPANS; packet.has(at, XtpLayout.SPAN); at += XtpLayout.SPAN) {
            out.add(XtpFields.SPAN_LEFT, at);
            if (out.labelled()) {
                long before = at == XtpLayout.SPANS
                        ? XtpFields.CONTROL.rseq().read(packet)
                        : XtpFields.SPAN_RIGHT.read(packet, at - XtpLayout.SPAN);
                long gap = XtpFields.SPAN_LEFT.read(packet, at) - before;
                out.note(gap > 0 ? " (after a gap of " + Text.count(gap, "byte") + ")" : "");
            }
            out.add(XtpFields.SPAN_RIGHT, at);
        }
    }

    private static void diagnostic(Bytes packet, int length, FieldSink out) {
        out.add(XtpFields.DIAG_SEGMENT, XtpLayout.HEADER, length - XtpLayout.HEADER);
        out.open();
        out.add(XtpFields.CODE);
        long code = XtpFields.CODE.fits(packet, 0) ? XtpFields.CODE.read(packet) : 0;
        if (code == XtpDiagnostic.PACKET_SIZE_ERROR) {
            withAlias(XtpFields.SIZE, XtpFields.VAL, out);
        } else {
            out.add(XtpFields.VAL);
        }
        if (code != XtpDiagnostic.ADDRESS_RESOLUTION
                && packet.length() > XtpLayout.MESSAGE
                && out.wants(XtpFields.MESSAGE)) {
            out.text(XtpFields.MESSAGE, XtpLayout.MESSAGE, packet.length() - XtpLayout.MESSAGE, message(packet));
        }
        out.close();
    }

    private static void address(Bytes packet, int at, int length, FieldSink out) {
        List<Field> fields = XtpAddress.fields(packet, at);
        int size = segmentSize(packet, at, length);
        out.add(XtpFields.ASEG, at, size);
        // The specification gives these formats' fields but not their widths.
        out.note(!fields.isEmpty() && XtpFields.AFORMAT.read(packet, at) > XtpAddress.IPV4 ? " (layout assumed)" : "");
        out.open();
        out.add(XtpFields.ALEN, at);
        out.add(XtpFields.ADOMAIN, at);
        out.add(XtpFields.AFORMAT, at);
        body(fields, XtpFields.ADDRESS_BODY, at, size, out);
        out.close();
    }

    private static void traffic(Bytes packet, int at, int length, FieldSink out) {
        int size = segmentSize(packet, at, length);
        out.add(XtpFields.TSPEC, at, size);
        out.open();
        out.add(XtpFields.TLEN, at);
        out.add(XtpFields.SERVICE, at);
        out.add(XtpFields.TFORMAT, at);
        body(XtpTraffic.fields(packet, at), XtpFields.TRAFFIC_BODY, at, size, out);
        out.close();
    }

    /** A segment whose length is illegal takes the rest of the packet. */
    private static int segmentSize(Bytes packet, int at, int length) {
        int end = XtpLayout.segmentEnd(packet, at, length);
        return (end == XtpLayout.ABSENT ? length : end) - at;
    }

    private static void body(List<Field> fields, Field unknown, int at, int size, FieldSink out) {
        add(fields, at, out);
        if (fields.isEmpty()) {
            out.add(unknown, at + XtpLayout.DESCRIPTOR, size - XtpLayout.DESCRIPTOR);
        }
    }

    private static void add(List<Field> fields, int base, FieldSink out) {
        for (int i = 0; i < fields.size(); i++) {
            out.add(fields.get(i), base);
        }
    }
}

package dev.bowfin.dissectors.xtp.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.internal.Text;

/** A packet's Info line: its type, its options, then the numbers that matter for that type. */
final class XtpSummary {
    private static final int SPANS_SHOWN = 3;

    private XtpSummary() {}

    static void summarize(Bytes packet, int length, StringBuilder out) {
        XtpType type = packet.has(0, XtpLayout.HEADER) ? XtpLayout.type(packet) : null;
        if (type == null) {
            return;
        }
        out.append(type.name());
        int options = XtpFields.OPTIONS.readInt(packet) & ~XtpOptions.UNUSED;
        if (options != 0) {
            XtpOptions.print(out.append(" ["), options).append(']');
        }
        switch (type) {
            case DATA -> {
                number(" Seq=", XtpFields.SEQ, packet, out);
                number(" Len=", XtpFields.DLEN, packet, out);
            }
            case FIRST -> {
                destination(packet, type, out);
                number(" Len=", XtpFields.DLEN, packet, out);
                number(" Alloc=", XtpFields.SEQ, packet, out);
            }
            case JOIN -> {
                destination(packet, type, out);
                if (XtpFields.KEY.read(packet) == 0) {
                    out.append(" Request");
                } else {
                    number(" Seq=", XtpFields.SEQ, packet, out);
                }
            }
            case DIAG -> diagnostic(packet, out);
            default -> control(packet, type, length, out);
        }
        if ((options & XtpOptions.SREQ) != 0) {
            number(" Sync=", XtpFields.SYNC, packet, out);
        }
        if ((options & XtpOptions.SORT) != 0) {
            number(" Sort=", XtpFields.SORT, packet, out);
        }
    }

    private static void control(Bytes packet, XtpType type, int length, StringBuilder out) {
        if (XtpFields.SEQ.read(packet) != 0) {
            number(" Seq=", XtpFields.SEQ, packet, out);
        }
        number(" Rseq=", XtpFields.CONTROL.rseq(), packet, out);
        if (type == XtpType.ECNTL) {
            int count = Math.max(0, packet.length() - XtpLayout.SPANS) / XtpLayout.SPAN;
            for (int i = 0; i < Math.min(count, SPANS_SHOWN); i++) {
                int at = XtpLayout.SPANS + i * XtpLayout.SPAN;
                Text.unsigned(out.append(i == 0 ? " Spans=" : ","), XtpFields.SPAN_LEFT.read(packet, at));
                Text.unsigned(out.append('-'), XtpFields.SPAN_RIGHT.read(packet, at));
            }
            if (count > SPANS_SHOWN) {
                out.append(",+").append((length - XtpLayout.SPANS) / XtpLayout.SPAN - SPANS_SHOWN);
            }
        }
        number(" Alloc=", XtpFields.CONTROL.alloc(), packet, out);
        number(" Echo=", XtpFields.CONTROL.echo(), packet, out);
    }

    private static void diagnostic(Bytes packet, StringBuilder out) {
        if (!packet.has(0, XtpLayout.MESSAGE)) {
            return;
        }
        long code = XtpFields.CODE.read(packet);
        long value = XtpFields.VAL.read(packet);
        boolean resolution = code == XtpDiagnostic.ADDRESS_RESOLUTION && XtpDiagnostic.isDefined(code, value);
        if (!resolution || !packet.has(XtpLayout.MESSAGE, XtpLayout.DESCRIPTOR)) {
            XtpDiagnostic.print(out.append(' '), code, value);
        } else if (value == XtpDiagnostic.RESOLUTION_REQUEST) {
            XtpAddress.read(packet, XtpLayout.MESSAGE)
                    .destination()
                    .printHost(out.append(" Who has "))
                    .append('?');
        } else {
            XtpAddress.read(packet, XtpLayout.MESSAGE).source().printHost(out.append(" Here is "));
        }
    }

    private static void destination(Bytes packet, XtpType type, StringBuilder out) {
        int at = XtpLayout.addressAt(packet, type);
        if (!packet.has(at, XtpLayout.DESCRIPTOR)) {
            return;
        }
        for (Field field : XtpAddress.fields(packet, at)) {
            if (field.equals(XtpFields.DSTPORT) && field.fits(packet, at)) {
                out.append(" Port=").append(field.read(packet, at));
            }
        }
    }

    private static void number(String label, Field field, Bytes packet, StringBuilder out) {
        if (field.fits(packet, 0)) {
            Text.unsigned(out.append(label), field.read(packet));
        }
    }
}

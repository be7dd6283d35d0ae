package dev.bowfin.dissectors.xtp.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.field.Draft;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.packet.Composer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Builds XTP packets from field values. A segment's format follows from the fields that are given. */
public final class XtpComposer implements Composer {
    private static final int MOST_FILLER = 65_535;

    XtpComposer() {}

    @Override
    public List<Template> templates() {
        return Stream.of(XtpType.values()).map(XtpComposer::template).toList();
    }

    @Override
    public Bytes build(Draft draft) {
        Bytes header = Bytes.zeros(XtpLayout.HEADER);
        XtpFields.VER.write(header, XtpLayout.VERSION);
        draft.write(
                header,
                0,
                XtpFields.KEY,
                XtpFields.RTN,
                XtpFields.CMD,
                XtpFields.OPTIONS,
                XtpFields.PTYPE,
                XtpFields.VER,
                XtpFields.PFORMAT,
                XtpFields.SORT,
                XtpFields.SYNC,
                XtpFields.SEQ);
        XtpType type = Objects.requireNonNullElse(XtpType.of(XtpFields.PFORMAT.readInt(header)), XtpType.DATA);
        if (type.bearsData() && draft.has(XtpFields.BTAG)) {
            XtpFields.OPTIONS.write(header, XtpFields.OPTIONS.read(header) | XtpOptions.BTAG);
        }
        draft.write(header, 0, XtpFields.FLAGS.toArray(Field[]::new));
        Bytes packet = switch (type) {
            case DATA -> join(header, data(draft));
            case FIRST -> join(header, address(draft), traffic(draft), data(draft));
            case JOIN -> join(header, address(draft), traffic(draft));
            case CNTL -> control(header, type, draft, XtpLayout.CONTROL_END);
            case ECNTL -> errorControl(header, draft);
            case TCNTL -> join(trafficControl(header, draft), traffic(draft));
            case JCNTL -> join(trafficControl(header, draft), address(draft), traffic(draft));
            case DIAG -> diagnostic(header, draft);
        };
        XtpFields.DLEN.write(packet, draft.number(XtpFields.DLEN, packet.length() - XtpLayout.HEADER));
        XtpEncoder.seal(packet);
        draft.write(packet, 0, XtpFields.CHECK);
        return packet;
    }

    private static Template template(XtpType type) {
        List<Field> fields = new ArrayList<>(List.of(XtpFields.KEY));
        List<Field> derived = new ArrayList<>(List.of(XtpFields.VER, XtpFields.DLEN, XtpFields.CHECK));
        fields.addAll(XtpFields.FLAGS);
        fields.addAll(List.of(XtpFields.SORT, XtpFields.SYNC, XtpFields.SEQ));
        if (type.isControl()) {
            XtpFields.Control named = XtpFields.control(type);
            fields.addAll(List.of(named.rseq(), named.alloc(), named.echo()));
        }
        if (type == XtpType.ECNTL) {
            fields.addAll(List.of(XtpFields.SPAN_LEFT, XtpFields.SPAN_RIGHT));
            derived.add(XtpFields.NSPAN);
        } else if (type == XtpType.TCNTL || type == XtpType.JCNTL) {
            fields.add(XtpFields.XKEY);
            derived.add(XtpFields.RSVD);
        } else if (type == XtpType.DIAG) {
            fields.addAll(List.of(XtpFields.CODE, XtpFields.VAL, XtpFields.MESSAGE));
        }
        boolean addressed = type == XtpType.FIRST || type == XtpType.JOIN || type == XtpType.JCNTL;
        if (addressed) {
            fields.addAll(XtpAddress.fields(XtpAddress.IPV4));
            derived.addAll(List.of(XtpFields.ALEN, XtpFields.ADOMAIN, XtpFields.AFORMAT));
        }
        if (addressed || type == XtpType.TCNTL) {
            fields.add(XtpFields.SERVICE);
            fields.addAll(XtpTraffic.fields(XtpTraffic.RATES));
            derived.addAll(List.of(XtpFields.TLEN, XtpFields.TFORMAT));
        }
        if (type.bearsData()) {
            fields.addAll(List.of(XtpFields.BTAG, XtpFields.DATA));
        }
        return new Template(
                type.name(),
                new Draft().add(XtpFields.PFORMAT, type.pformat()),
                List.copyOf(fields),
                List.copyOf(derived));
    }

    private static Bytes control(Bytes header, XtpType type, Draft draft, int length) {
        Bytes packet = Bytes.zeros(length).put(0, header);
        for (XtpFields.Control names : List.of(XtpFields.CONTROL, XtpFields.control(type))) {
            draft.write(packet, 0, names.rseq(), names.alloc(), names.echo());
        }
        return packet;
    }

    private static Bytes errorControl(Bytes header, Draft draft) {
        long[] left = draft.numbers(XtpFields.SPAN_LEFT);
        long[] right = draft.numbers(XtpFields.SPAN_RIGHT);
        if (left.length != right.length) {
            throw new Problem(
                    "A span needs both its edges", "Give xtp.ecntl.span_le and xtp.ecntl.span_re equally often");
        }
        Bytes packet = control(header, XtpType.ECNTL, draft, XtpLayout.SPANS + left.length * XtpLayout.SPAN);
        XtpFields.NSPAN.write(packet, draft.number(XtpFields.NSPAN, left.length));
        for (int i = 0; i < left.length; i++) {
            XtpFields.SPAN_LEFT.write(packet, XtpLayout.SPANS + i * XtpLayout.SPAN, left[i]);
            XtpFields.SPAN_RIGHT.write(packet, XtpLayout.SPANS + i * XtpLayout.SPAN, right[i]);
        }
        return packet;
    }

    private static Bytes trafficControl(Bytes header, Draft draft) {
        Bytes packet = control(header, XtpType.TCNTL, draft, XtpLayout.TRAFFIC_CONTROL_END);
        draft.write(packet, 0, XtpFields.RSVD, XtpFields.XKEY);
        return packet;
    }

    private static Bytes diagnostic(Bytes header, Draft draft) {
        Bytes start = Bytes.zeros(XtpLayout.MESSAGE).put(0, header);
        draft.write(start, 0, XtpFields.CODE, XtpFields.VAL);
        boolean resolution = XtpFields.CODE.read(start) == XtpDiagnostic.ADDRESS_RESOLUTION;
        return join(start, resolution ? address(draft) : draft.bytes(XtpFields.MESSAGE));
    }

    private static Bytes address(Draft draft) {
        int implied = XtpAddress.IPV4;
        if (hasAny(draft, XtpFields.DSTHOST6, XtpFields.SRCHOST6)) {
            implied = XtpAddress.IPV6;
        } else if (hasAny(draft, XtpFields.DSTNET, XtpFields.DSTNODE, XtpFields.SRCNET, XtpFields.SRCNODE)) {
            implied = XtpAddress.XNS;
        } else if (hasAny(draft, XtpFields.NULL_ADDRESS)) {
            implied = XtpAddress.NULL;
        }
        int format = (int) draft.number(XtpFields.AFORMAT, implied);
        Bytes segment = segment(draft, XtpAddress.length(format), XtpAddress.fields(format), XtpFields.ADDRESS_BODY);
        XtpFields.ADOMAIN.write(
                segment, format == XtpAddress.IPV4 || format == XtpAddress.IPV6 ? XtpAddress.XTP_DOMAIN : 0);
        XtpFields.AFORMAT.write(segment, format);
        draft.write(segment, 0, XtpFields.ALEN, XtpFields.ADOMAIN);
        return segment;
    }

    private static Bytes traffic(Draft draft) {
        boolean rates = hasAny(draft, XtpTraffic.fields(XtpTraffic.RATES).toArray(Field[]::new));
        int format = (int) draft.number(XtpFields.TFORMAT, rates ? XtpTraffic.RATES : XtpTraffic.UNSHAPED);
        Bytes segment = segment(draft, XtpTraffic.length(format), XtpTraffic.fields(format), XtpFields.TRAFFIC_BODY);
        XtpFields.TFORMAT.write(segment, format);
        draft.write(segment, 0, XtpFields.TLEN, XtpFields.SERVICE);
        return segment;
    }

    /** An address segment or traffic specifier with its length and body; both keep their length in the same place. */
    private static Bytes segment(Draft draft, int length, List<Field> fields, Field rawBody) {
        Bytes segment;
        if (draft.has(rawBody)) {
            segment = join(Bytes.zeros(XtpLayout.DESCRIPTOR), draft.bytes(rawBody));
        } else {
            segment = Bytes.zeros(length);
            draft.write(segment, 0, fields.toArray(Field[]::new));
        }
        XtpFields.ALEN.write(segment, segment.length());
        return segment;
    }

    /** The tag and the data; a length with no data gives that many zeros. */
    private static Bytes data(Draft draft) {
        Bytes tag = Bytes.zeros(draft.has(XtpFields.BTAG) ? XtpLayout.TAG : 0);
        draft.write(tag, 0, XtpFields.BTAG);
        long filler = draft.number(XtpFields.DATA_LENGTH, 0);
        if (filler < 0 || filler > MOST_FILLER) {
            throw new Problem("xtp.data.len is too large", "Give at most " + MOST_FILLER);
        }
        return join(tag, draft.has(XtpFields.DATA) ? draft.bytes(XtpFields.DATA) : Bytes.zeros((int) filler));
    }

    /** Looks without asking, so that a field which the format then has no place for is still reported. */
    private static boolean hasAny(Draft draft, Field... fields) {
        return !Collections.disjoint(draft.fields(), List.of(fields));
    }

    private static Bytes join(Bytes... parts) {
        Bytes whole = Bytes.zeros(Stream.of(parts).mapToInt(Bytes::length).sum());
        int at = 0;
        for (Bytes part : parts) {
            whole.put(at, part);
            at += part.length();
        }
        return whole;
    }
}

package dev.bowfin.dissectors.xtp.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.InternetChecksum;

/** Writes one packet at a time into its own buffer: the header, the segments in wire order, then {@link #finish}. */
public final class XtpEncoder {
    private final Bytes buffer;
    private final Bytes packet = new Bytes();
    private int end;

    /** @param capacity the longest packet, header included */
    public XtpEncoder(int capacity) {
        buffer = Bytes.zeros(capacity);
    }

    public XtpEncoder header(XtpType type, long key, int options, int sort, int sync, long seq) {
        end = XtpLayout.HEADER;
        XtpFields.KEY.write(buffer, key);
        XtpFields.OPTIONS.write(buffer, options);
        XtpFields.VER.write(buffer, XtpLayout.VERSION);
        XtpFields.PFORMAT.write(buffer, type.pformat());
        XtpFields.SORT.write(buffer, sort);
        XtpFields.SYNC.write(buffer, sync);
        XtpFields.SEQ.write(buffer, seq);
        return this;
    }

    public XtpEncoder control(long rseq, long alloc, int echo) {
        XtpFields.CONTROL.rseq().write(buffer, rseq);
        XtpFields.CONTROL.alloc().write(buffer, alloc);
        XtpFields.CONTROL.echo().write(buffer, echo);
        end = XtpLayout.CONTROL_END;
        return this;
    }

    /** Adds a span to an ECNTL and counts it in nspan. */
    public XtpEncoder span(long start, long stop) {
        end = Math.max(end, XtpLayout.SPANS);
        XtpFields.SPAN_LEFT.write(buffer, end, start);
        XtpFields.SPAN_RIGHT.write(buffer, end, stop);
        end += XtpLayout.SPAN;
        XtpFields.NSPAN.write(buffer, (end - XtpLayout.SPANS) / XtpLayout.SPAN);
        return this;
    }

    public XtpEncoder xkey(long xkey) {
        XtpFields.RSVD.write(buffer, 0);
        XtpFields.XKEY.write(buffer, xkey);
        end = XtpLayout.TRAFFIC_CONTROL_END;
        return this;
    }

    public XtpEncoder address(XtpAddress address) {
        address.write(buffer.clear(end, address.length()), end);
        end += address.length();
        return this;
    }

    public XtpEncoder traffic(XtpTraffic traffic) {
        traffic.write(buffer.clear(end, traffic.length()), end);
        end += traffic.length();
        return this;
    }

    public XtpEncoder diagnostic(int code, long value) {
        XtpFields.CODE.write(buffer, code);
        XtpFields.VAL.write(buffer, value);
        end = XtpLayout.MESSAGE;
        return this;
    }

    public XtpEncoder append(Bytes bytes) {
        buffer.put(end, bytes);
        end += bytes.length();
        return this;
    }

    /** Fills in dlen and the checksum. The packet is valid until the next header is written. */
    public Bytes finish() {
        packet.wrap(buffer, 0, end);
        XtpFields.DLEN.write(packet, end - XtpLayout.HEADER);
        seal(packet);
        return packet;
    }

    /** Stores the checksum of as much of the packet as dlen and NOCHECK call for. */
    public static void seal(Bytes packet) {
        XtpFields.CHECK.write(packet, 0);
        int covered = (int) Math.min(XtpLayout.checked(packet), packet.length());
        XtpFields.CHECK.write(packet, InternetChecksum.complement(InternetChecksum.sum(packet, 0, covered)));
    }
}

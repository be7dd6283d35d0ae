package dev.bowfin.dissectors.xtp.internal;

import dev.bowfin.dissectors.Bytes;
import org.jspecify.annotations.Nullable;

/** Reads a packet in place. It holds a position and no values; a segment's accessors need a sound layout. */
public final class XtpView {
    private final Bytes bytes = new Bytes();
    private int length;

    /** A view of nothing. */
    public XtpView() {}

    /**
     * Moves to a message and leaves out whatever follows dlen.
     *
     * @param sent its length before any capture cut it
     * @return whether the header is there and all of dlen was sent
     */
    public boolean wrap(Bytes message, int sent) {
        if (!message.has(0, XtpLayout.HEADER) || XtpFields.DLEN.read(message) > sent - XtpLayout.HEADER) {
            return false;
        }
        length = XtpLayout.HEADER + XtpFields.DLEN.readInt(message);
        bytes.wrap(message, 0, Math.min(length, message.length()));
        return true;
    }

    public Bytes bytes() {
        return bytes;
    }

    /** The header and dlen. */
    public int length() {
        return length;
    }

    /** Null for an unassigned format or another version. */
    public @Nullable XtpType type() {
        return XtpLayout.type(bytes);
    }

    public long key() {
        return XtpFields.KEY.read(bytes);
    }

    public int options() {
        return XtpFields.OPTIONS.readInt(bytes);
    }

    /** Whether any of these options is set. */
    public boolean has(int options) {
        return (options() & options) != 0;
    }

    public int dlen() {
        return length - XtpLayout.HEADER;
    }

    public int sort() {
        return XtpFields.SORT.readInt(bytes);
    }

    public int sync() {
        return XtpFields.SYNC.readInt(bytes);
    }

    public long seq() {
        return XtpFields.SEQ.read(bytes);
    }

    public long rseq() {
        return XtpFields.CONTROL.rseq().read(bytes);
    }

    public long alloc() {
        return XtpFields.CONTROL.alloc().read(bytes);
    }

    public int echo() {
        return XtpFields.CONTROL.echo().readInt(bytes);
    }

    /** The spans of an ECNTL that were captured. */
    public int spans() {
        return Math.max(0, bytes.length() - XtpLayout.SPANS) / XtpLayout.SPAN;
    }

    public long spanStart(int index) {
        return XtpFields.SPAN_LEFT.read(bytes, XtpLayout.SPANS + index * XtpLayout.SPAN);
    }

    public long spanEnd(int index) {
        return XtpFields.SPAN_RIGHT.read(bytes, XtpLayout.SPANS + index * XtpLayout.SPAN);
    }

    public long xkey() {
        return XtpFields.XKEY.read(bytes);
    }

    public long code() {
        return XtpFields.CODE.read(bytes);
    }

    public long val() {
        return XtpFields.VAL.read(bytes);
    }

    /** A DIAG's text, unescaped. */
    public String message() {
        return XtpDetail.message(bytes);
    }

    public XtpAddress address(XtpType type) {
        return XtpAddress.read(bytes, XtpLayout.addressAt(bytes, type));
    }

    public XtpTraffic traffic(XtpType type) {
        return XtpTraffic.read(bytes, XtpLayout.trafficAt(bytes, type, length));
    }

    /** Where the data segment, tag included, starts. */
    public int dataAt(XtpType type) {
        return XtpLayout.dataAt(bytes, type, length);
    }
}

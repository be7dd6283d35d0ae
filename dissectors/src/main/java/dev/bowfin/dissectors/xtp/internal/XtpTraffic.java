package dev.bowfin.dissectors.xtp.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Field;
import java.util.List;

/** A traffic specifier (2.3.4). "In" and "out" are seen from its sender; only {@link #RATES} has the five numbers. */
public record XtpTraffic(
        int service, int format, long maxdata, long inrate, long inburst, long outrate, long outburst) {
    public static final int UNSHAPED = 0;
    public static final int RATES = 1;

    private static final List<Field> UNSHAPED_FIELDS = List.of(XtpFields.TRAFFIC);
    private static final List<Field> RATE_FIELDS =
            List.of(XtpFields.MAXDATA, XtpFields.INRATE, XtpFields.INBURST, XtpFields.OUTRATE, XtpFields.OUTBURST);

    public static XtpTraffic unshaped(int service) {
        return new XtpTraffic(service, UNSHAPED, 0, 0, 0, 0, 0);
    }

    /** Reads a specifier whose descriptor is there. */
    public static XtpTraffic read(Bytes packet, int at) {
        int service = (int) XtpFields.SERVICE.read(packet, at);
        int format = (int) XtpFields.TFORMAT.read(packet, at);
        if (format != RATES || !packet.has(at, length(RATES))) {
            return new XtpTraffic(service, format == RATES ? UNSHAPED : format, 0, 0, 0, 0, 0);
        }
        return new XtpTraffic(
                service,
                format,
                XtpFields.MAXDATA.read(packet, at),
                XtpFields.INRATE.read(packet, at),
                XtpFields.INBURST.read(packet, at),
                XtpFields.OUTRATE.read(packet, at),
                XtpFields.OUTBURST.read(packet, at));
    }

    public static int length(int format) {
        return format == RATES ? 24 : 8;
    }

    /** The fields of a format in wire order; none if its layout is not known. */
    static List<Field> fields(int format) {
        return format == RATES ? RATE_FIELDS : format == UNSHAPED ? UNSHAPED_FIELDS : List.of();
    }

    /** The fields of the specifier at a position; none if its length does not fit its format. */
    static List<Field> fields(Bytes packet, int at) {
        int format = (int) XtpFields.TFORMAT.read(packet, at);
        return XtpFields.TLEN.read(packet, at) == length(format) ? fields(format) : List.of();
    }

    public int length() {
        return length(format);
    }

    /** Writes the specifier over zeros. */
    void write(Bytes packet, int at) {
        XtpFields.TLEN.write(packet, at, length());
        XtpFields.SERVICE.write(packet, at, service);
        XtpFields.TFORMAT.write(packet, at, format);
        if (format == RATES) {
            XtpFields.MAXDATA.write(packet, at, maxdata);
            XtpFields.INRATE.write(packet, at, inrate);
            XtpFields.INBURST.write(packet, at, inburst);
            XtpFields.OUTRATE.write(packet, at, outrate);
            XtpFields.OUTBURST.write(packet, at, outburst);
        }
    }
}

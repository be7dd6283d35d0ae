package dev.bowfin.dissectors.xtp.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.Recogniser;
import dev.bowfin.dissectors.packet.Sample;

/** Knows XTP by its version, a dlen that fits and the checksum, which together leave no doubt in one packet. */
final class XtpRecogniser implements Recogniser {
    /** A packet whose checksum the capture cut off. */
    private static final int UNCHECKED = 24;

    /** A wrong checksum with the key of the packet before: a new implementation may get every one wrong. */
    private static final int SAME_KEY = 16;

    private static final int KEY = 0;

    @Override
    public int weigh(Sample sample) {
        Bytes packet = sample.bytes();
        if (sample.wireLength() <= XtpLayout.HEADER) {
            return FOREIGN;
        }
        if (!XtpFields.DLEN.fits(packet, 0)) {
            return 0;
        }
        long length = XtpLayout.HEADER + XtpFields.DLEN.read(packet);
        XtpType type = XtpLayout.type(packet);
        if (type == null || !sample.isFilledBy(length) || XtpLayout.fault(packet, type, (int) length) != null) {
            return FOREIGN;
        }
        boolean sameKey = sample.own(KEY) == XtpFields.KEY.read(packet);
        sample.note(KEY, XtpFields.KEY.read(packet));
        if (XtpLayout.checked(packet) > packet.length()) {
            return UNCHECKED;
        }
        return XtpLayout.checksumGood(packet) ? PROOF : sameKey ? SAME_KEY : 1;
    }
}

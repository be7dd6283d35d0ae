package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.trace.CaptureInterface;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import java.io.IOException;
import java.io.OutputStream;
import java.util.function.BooleanSupplier;

/** pcap. It has no place for interfaces, directions or comments. */
final class PcapEncoder extends Encoder {
    private static final String REMEDY = "Write pcapng instead";

    private final BooleanSupplier microseconds;
    private int tick = 1;
    private int linkType = -1;
    private int fcsLength;
    private boolean started;

    PcapEncoder(OutputStream out, BooleanSupplier microseconds) {
        super(out);
        this.microseconds = microseconds;
    }

    @Override
    public void declare(int id, CaptureInterface description) {
        if (linkType < 0) {
            linkType = description.linkType();
        }
    }

    @Override
    public void write(Frame frame) throws IOException {
        if (!started) {
            linkType = frame.linkType();
            fcsLength = frame.fcsLength();
            writeHeader(true);
        }
        if (frame.linkType() != linkType) {
            throw new Problem(
                    "A pcap file has one link type, but frame " + frame.number() + " has type " + frame.linkType()
                            + " and those before it have " + linkType,
                    REMEDY);
        }
        if (fcsLength != 0 && frame.fcsLength() != fcsLength) {
            throw new Problem(
                    "A pcap file has one FCS length, but frame " + frame.number() + " differs from those before it",
                    REMEDY);
        }
        long time = frame.time() == Frame.NO_TIME ? 0 : frame.time();
        long seconds = time / FileFormat.SECOND;
        if (time < 0 || seconds > 0xFFFF_FFFFL) {
            throw new Problem(
                    "A pcap file has times from 1970 to 2106, and frame " + frame.number() + " is outside them",
                    REMEDY);
        }
        int nanos = (int) (time % FileFormat.SECOND);
        if (nanos % tick != 0) {
            throw new Problem(
                    "This pcap file counts microseconds, and frame " + frame.number() + " has a finer time",
                    "Write nsecpcap or pcapng instead");
        }
        room(16).putInt((int) seconds).putInt(nanos / tick);
        buffer.putInt(frame.bytes().length()).putInt(frame.wireLength());
        put(linkType == LinkType.ERF ? ErfFormat.stamped(frame.bytes(), time) : frame.bytes());
    }

    @Override
    void writeHeader(boolean last) throws IOException {
        if (started || (linkType < 0 && !last)) {
            return;
        }
        started = true;
        int fcs = fcsLength == 0 ? 0 : PcapFormat.HAS_FCS | (fcsLength / 2) << 28;
        tick = microseconds.getAsBoolean() ? 1000 : 1;
        room(24).putInt(tick == 1 ? PcapFormat.NANOSECONDS : PcapFormat.MICROSECONDS)
                .putShort((short) 2)
                .putShort((short) 4)
                .putLong(0);
        buffer.putInt(SNAP_LENGTH).putInt((linkType < 0 ? LinkType.ETHERNET : linkType) | fcs);
    }
}

package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.trace.CaptureInterface;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import java.io.IOException;

/** Endace's Extensible Record Format: records with no file header. Metadata records are frames, as in Wireshark. */
final class ErfFormat extends FileFormat {
    private static final int HEADER = 16;
    private static final int MORE_HEADERS = 0x80;
    private static final int LAST_TYPE = 29;
    private static final int PAD = 48;
    private static final int RECORDS_TO_RECOGNISE = 8;
    private static final long YEAR = 365L * 24 * 3600;

    ErfFormat() {
        interfaces.add(CaptureInterface.of("", LinkType.ERF));
    }

    /** There is no magic number, so the first records must be plausible and follow on from each other. */
    static boolean recognises(Cursor in) throws IOException {
        long position = 0;
        long before = -1;
        for (int i = 0; i < RECORDS_TO_RECOGNISE; i++) {
            // Two records are proof enough not to keep a slow pipe waiting for more.
            int at = i >= 2 && !in.holds(position + HEADER) ? -1 : in.load(position, HEADER);
            if (at < 0) {
                return i >= 2 || (i == 1 && in.load(position - 1, 1) >= 0);
            }
            int type = in.u8(at + 8) & ~MORE_HEADERS;
            int length = in.u16(at + 10, true);
            if (length < HEADER || type == 0 || (type > LAST_TYPE && type != PAD)) {
                return i > 2;
            }
            if (type != PAD) {
                long seconds = in.u32(at + 4, false);
                if (before >= 0 && Math.abs(seconds - before) > YEAR) {
                    return i > 2;
                }
                before = seconds;
            }
            position += length;
        }
        return true;
    }

    /** Takes time and lengths from the record header that starts a frame, and drops the record's padding. */
    static void applyHeader(Frame frame) {
        Bytes bytes = frame.bytes();
        if (bytes.length() < HEADER) {
            return;
        }
        int headers = HEADER;
        for (int flag = 8; (bytes.u8(flag) & MORE_HEADERS) != 0 && bytes.has(headers, 8); headers += 8) {
            flag = headers;
        }
        headers = Math.min(bytes.length(), headers + subheader(bytes.u8(8) & ~MORE_HEADERS));
        int wire = headers + bytes.u16(14);
        long stamped = bytes.u32le(4) * SECOND + ((bytes.u32le(0) * SECOND + (1L << 31)) >>> 32);
        frame.time(stamped).wireLength(wire).pseudoHeaderLength(headers);
        if (countsLosses(bytes.u8(8) & ~MORE_HEADERS)) {
            frame.dropCount(bytes.u16(12));
        }
        bytes.wrap(bytes, 0, Math.min(wire, bytes.length()));
    }

    @Override
    String name() {
        return "ERF";
    }

    @Override
    long start() {
        return 0;
    }

    @Override
    long scan(Cursor in, long position, FrameIndex index) throws IOException {
        long end = position + length(in, position);
        in.need(end - 1, 1);
        index.add(position);
        return end;
    }

    @Override
    void read(Cursor in, long position, int number, Frame frame) throws IOException {
        int length = length(in, position);
        fill(frame.reset(number, 0, LinkType.ERF, length), in, in.need(position, length), length);
    }

    private static int length(Cursor in, long position) throws IOException {
        int length = in.u16(in.need(position, HEADER) + 10, true);
        if (length < HEADER) {
            throw new Damage("a record claims " + length + " bytes, fewer than its header has");
        }
        return length;
    }

    /** The other types keep a colour or a hash where the loss counter would be. */
    private static boolean countsLosses(int type) {
        return switch (type) {
            case 10, 11, 15, 16, 17, 19, 20 -> false;
            default -> true;
        };
    }

    /** Ethernet types have two bytes before the frame; multichannel and AAL2 types have four. */
    private static int subheader(int type) {
        return switch (type) {
            case 2, 11, 16, 20 -> 2;
            case 5, 6, 7, 8, 9, 12, 17, 18 -> 4;
            default -> 0;
        };
    }
}

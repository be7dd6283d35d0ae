package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.trace.CaptureInterface;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import java.io.IOException;

/** Endace's Extensible Record Format: records with no file header. As in Wireshark, metadata is a frame and padding is not. */
final class ErfFormat extends FileFormat {
    private static final int HEADER = 16;
    private static final int MORE_HEADERS = 0x80;
    private static final int LAST_TYPE = 29;
    private static final int PAD = 48;
    private static final int RECORDS_TO_RECOGNISE = 8;
    private static final int PORT = 0x03;
    private static final int CELL = 48;
    private static final int CELL_HEADER = 4;

    /** Each port's interface, numbered as the ports appear. It is set before a frame of that port is published. */
    private final int[] interfaceIds = {-1, -1, -1, -1};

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

    /** Takes lengths, losses and any missing time from the header that starts a frame, and drops its padding. */
    static void applyHeader(Frame frame) {
        Bytes bytes = frame.bytes();
        if (bytes.length() < HEADER) {
            return;
        }
        int headers = HEADER;
        for (int flag = 8; (bytes.u8(flag) & MORE_HEADERS) != 0 && bytes.has(headers, 8); headers += 8) {
            flag = headers;
        }
        int type = bytes.u8(8) & ~MORE_HEADERS;
        // Some writers do not count an ATM record's cell header in its wire length.
        int uncounted = isAtm(type) && bytes.u16(14) % CELL == 0 ? CELL_HEADER : 0;
        headers = Math.min(bytes.length(), headers + subheader(type) + uncounted);
        int wire = headers + bytes.u16(14);
        frame.time(frame.time() == Frame.NO_TIME ? stamp(bytes) : frame.time())
                .wireLength(wire)
                .pseudoHeaderLength(headers);
        if (countsLosses(type)) {
            frame.dropCount(bytes.u16(12));
        }
        bytes.wrap(bytes, 0, Math.min(wire, bytes.length()));
    }

    /** A record whose own time is this one. A reader of pcap goes by that, and a reader of pcapng does not. */
    static Bytes stamped(Bytes record, long time) {
        if (record.length() < HEADER || stamp(record) == time) {
            return record;
        }
        return record.copy().putLe(0, 4, ((time % SECOND) << 32) / SECOND).putLe(4, 4, time / SECOND);
    }

    private static long stamp(Bytes record) {
        return record.u32le(4) * SECOND + ((record.u32le(0) * SECOND + (1L << 31)) >>> 32);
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
        int at = in.need(position, HEADER);
        int port = in.u8(at + 9) & PORT;
        boolean padding = (in.u8(at + 8) & ~MORE_HEADERS) == PAD;
        in.need(end - 1, 1);
        if (interfaceIds[port] < 0) {
            interfaceIds[port] = interfaces.size();
            String name = "Port " + (char) ('A' + port) + " (ERF Interface " + port + ")";
            interfaces.add(CaptureInterface.of(name, LinkType.ERF).withDescription(name));
        }
        if (!padding) {
            index.add(position);
        }
        return end;
    }

    @Override
    void read(Cursor in, long position, int number, Frame frame) throws IOException {
        int length = length(in, position);
        int at = in.need(position, length);
        frame.reset(number, Frame.NO_TIME, LinkType.ERF, length)
                .interfaceId(Math.max(0, interfaceIds[in.u8(at + 9) & PORT]));
        fill(frame, in, at, length);
    }

    private static int length(Cursor in, long position) throws IOException {
        int length = in.u16(in.need(position, HEADER) + 10, true);
        if (length < HEADER) {
            throw new Damage("a record claims " + length + " bytes, fewer than its header has");
        }
        return length;
    }

    /** Cells and AAL5 frames, plain and multichannel. */
    private static boolean isAtm(int type) {
        return type == 3 || type == 4 || type == 7 || type == 9;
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

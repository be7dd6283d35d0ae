package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.trace.CaptureInterface;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import java.io.IOException;

/** pcap, in either byte order, with micro- or nanoseconds, and the modified variant with longer record headers. */
final class PcapFormat extends FileFormat {
    static final int NANOSECONDS = 0xA1B23C4D;
    static final int HAS_FCS = 1 << 26;

    private static final int MICROSECONDS = 0xA1B2C3D4;
    private static final int MODIFIED = 0xA1B2CD34;
    private static final int FILE_HEADER = 24;
    private static final int LINUX_ATM_CLIP = 106;

    private final boolean big;
    private final int recordHeader;
    private final int tick;
    private final int linkType;
    private final int fcsLength;
    private final boolean lengthsMayBeSwapped;

    PcapFormat(Cursor in) throws IOException {
        int at = in.need(0, FILE_HEADER);
        big = isMagic(in.s32(at, true));
        int magic = in.s32(at, big);
        recordHeader = magic == MODIFIED ? 24 : 16;
        tick = magic == NANOSECONDS ? 1 : 1000;
        int major = in.u16(at + 4, big);
        if (major != 2 && major != 543) {
            throw new Damage("it claims pcap version " + major);
        }
        // Before version 2.4, and on DG/UX (543), the two lengths of a record could be in either order.
        lengthsMayBeSwapped = major == 543 || in.u16(at + 6, big) < 4;
        int link = in.s32(at + 20, big);
        linkType = portable(link & 0xFFFF);
        fcsLength = (link & HAS_FCS) == 0 ? 0 : 2 * (link >>> 28);
        interfaces.add(CaptureInterface.of("", linkType).withSnapLength(clamped(in.u32(at + 16, big))));
    }

    static boolean isMagic(int word) {
        return word == MICROSECONDS || word == NANOSECONDS || word == MODIFIED;
    }

    @Override
    String name() {
        return "pcap";
    }

    @Override
    long start() {
        return FILE_HEADER;
    }

    @Override
    long scan(Cursor in, long position, FrameIndex index) throws IOException {
        long end = position + recordHeader + captured(in, in.need(position, recordHeader));
        in.need(end - 1, 1);
        index.add(position);
        return end;
    }

    @Override
    void read(Cursor in, long position, int number, Frame frame) throws IOException {
        int captured = captured(in, in.need(position, recordHeader));
        int at = in.need(position, recordHeader + captured);
        long time = in.u32(at, big) * SECOND + in.u32(at + 4, big) * tick;
        long wire = in.u32(at + 12, big);
        if (lengthsMayBeSwapped) {
            wire = Math.max(wire, in.u32(at + 8, big));
        }
        frame.reset(number, time, linkType, clamped(wire)).fcsLength(fcsLength);
        fill(frame, in, at + recordHeader, captured);
    }

    private int captured(Cursor in, int at) throws Damage {
        long length = in.u32(at + 8, big);
        return limited(lengthsMayBeSwapped ? Math.min(length, in.u32(at + 12, big)) : length);
    }

    /** Old files carry the capturing system's own number for these link types. */
    private static int portable(int linkType) {
        return switch (linkType) {
            case 11 -> LinkType.ATM_RFC1483;
            case 12, 14 -> LinkType.RAW;
            case 16, 18, 19 -> LINUX_ATM_CLIP;
            default -> linkType;
        };
    }
}

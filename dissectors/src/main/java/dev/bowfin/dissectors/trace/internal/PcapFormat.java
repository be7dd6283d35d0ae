package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.trace.CaptureInterface;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import java.io.IOException;

/** pcap, in either byte order, with micro- or nanoseconds, and the variants with longer record headers. */
final class PcapFormat extends FileFormat {
    static final int NANOSECONDS = 0xA1B23C4D;
    static final int HAS_FCS = 1 << 26;
    static final int MICROSECONDS = 0xA1B2C3D4;

    private static final int MODIFIED = 0xA1B2CD34;
    private static final int FILE_HEADER = 24;
    private static final int LINUX_ATM_CLIP = 106;

    private static final int NOKIA_ATM = 13;
    private static final int RECORDS_TO_TRY = 8;

    /** Variants that share a magic number differ only in the size of a record's header. */
    private enum Variant {
        STANDARD("pcap", 16),
        NOKIA("Nokia pcap", 20),
        RED_HAT("Red Hat 6.1 pcap", 24),
        MODIFIED("pcap", 24),
        SUSE("SuSE 6.3 pcap", 28);

        final String title;
        final int recordHeader;

        Variant(String title, int recordHeader) {
            this.title = title;
            this.recordHeader = recordHeader;
        }
    }

    private final Variant variant;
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
        tick = magic == NANOSECONDS ? 1 : 1000;
        int major = in.u16(at + 4, big);
        if (major != 2 && major != 543) {
            throw new Damage("it claims pcap version " + major);
        }
        // Before version 2.4, and on DG/UX (543), the two lengths of a record could be in either order.
        lengthsMayBeSwapped = major == 543 || in.u16(at + 6, big) < 4;
        int link = in.s32(at + 20, big);
        int snapLength = clamped(in.u32(at + 16, big));
        if (magic == MODIFIED) {
            variant = likeliest(in, Variant.MODIFIED, Variant.SUSE);
        } else {
            variant = tick == 1 ? Variant.STANDARD : likeliest(in, Variant.STANDARD, Variant.NOKIA, Variant.RED_HAT);
        }
        recordHeader = variant.recordHeader;
        linkType = variant == Variant.NOKIA && link == NOKIA_ATM ? LinkType.SUNATM : portable(link & 0xFFFF);
        fcsLength = (link & HAS_FCS) == 0 ? 0 : 2 * (link >>> 28);
        interfaces.add(CaptureInterface.of("", linkType).withSnapLength(snapLength));
    }

    static boolean isMagic(int word) {
        return word == MICROSECONDS || word == NANOSECONDS || word == MODIFIED;
    }

    @Override
    String name() {
        return variant.title;
    }

    @Override
    boolean inMicroseconds() {
        return tick != 1 && linkType != LinkType.ERF;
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
        if (linkType == LinkType.ERF) {
            // The record's own time is finer.
            time = Frame.NO_TIME;
        }
        long wire = in.u32(at + 12, big);
        if (lengthsMayBeSwapped) {
            wire = Math.max(wire, in.u32(at + 8, big));
        }
        frame.reset(number, time, linkType, clamped(wire)).fcsLength(fcsLength);
        fill(frame, in, at + recordHeader, captured);
    }

    /** The usual variant, unless its records do not follow on from each other and another's do. */
    private Variant likeliest(Cursor in, Variant usual, Variant... others) throws IOException {
        if (soundRecords(in, usual) < 0) {
            for (Variant other : others) {
                if (soundRecords(in, other) >= 2) {
                    return other;
                }
            }
        }
        return usual;
    }

    /**
     * How many of the first records look right, counting a clean end of the file as one; negative if one does not. A
     * pipe is not kept waiting.
     */
    private int soundRecords(Cursor in, Variant tried) throws IOException {
        long position = FILE_HEADER;
        long first = -1;
        for (int count = 0; count < RECORDS_TO_TRY; count++) {
            if (!in.holds(position + 4)) {
                return in.holds(position) && !in.holds(position + 1) ? count + 1 : count;
            }
            long seconds = in.u32(in.need(position, 4), big);
            first = count == 0 ? seconds : first;
            if (Math.abs(seconds - first) > YEAR) {
                return -1;
            }
            if (!in.holds(position + 16)) {
                return count;
            }
            int at = in.need(position, 16);
            long captured = Math.min(in.u32(at + 8, big), in.u32(at + 12, big));
            if (in.u32(at + 4, big) > 1_000_000
                    || captured == 0
                    || captured > Opener.MAX_RECORD
                    || (!lengthsMayBeSwapped && captured != in.u32(at + 8, big))) {
                return -1;
            }
            position += tried.recordHeader + captured;
        }
        return RECORDS_TO_TRY;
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

package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.trace.CaptureInterface;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import java.io.IOException;

/** Sun snoop (RFC 1761). Its ATM frames start with the same four bytes as pcap's SunATM. */
final class SnoopFormat extends FileFormat {
    private static final int FILE_HEADER = 16;
    private static final int RECORD_HEADER = 24;

    private final int linkType;

    SnoopFormat(Cursor in) throws IOException {
        int at = in.need(0, FILE_HEADER);
        long version = in.u32(at + 8, true);
        if (version < 2 || version > 5) {
            throw new Damage("it claims snoop version " + version);
        }
        int datalink = in.s32(at + 12, true);
        linkType = switch (datalink) {
            case 0, 4 -> LinkType.ETHERNET;
            case 2 -> LinkType.TOKEN_RING;
            case 8 -> LinkType.FDDI;
            case 18 -> LinkType.SUNATM;
            default ->
                throw new Problem(
                        "snoop datalink type " + Integer.toUnsignedString(datalink)
                                + " is not Ethernet, Token Ring, FDDI or ATM",
                        "Try converting the file with editcap -F pcapng");
        };
        interfaces.add(CaptureInterface.of("", linkType));
    }

    @Override
    String name() {
        return "snoop";
    }

    @Override
    boolean inMicroseconds() {
        return true;
    }

    @Override
    long start() {
        return FILE_HEADER;
    }

    @Override
    long scan(Cursor in, long position, FrameIndex index) throws IOException {
        int at = in.need(position, RECORD_HEADER);
        int captured = limited(in.u32(at + 4, true));
        int length = limited(in.u32(at + 8, true));
        if (length < RECORD_HEADER + captured) {
            throw new Damage("a record of " + length + " bytes claims to hold a frame of " + captured);
        }
        in.need(position + RECORD_HEADER + captured - 1, 1);
        index.add(position);
        in.need(position + length - 1, 1);
        return position + length;
    }

    @Override
    void read(Cursor in, long position, int number, Frame frame) throws IOException {
        int captured = limited(in.u32(in.need(position, RECORD_HEADER) + 4, true));
        int at = in.need(position, RECORD_HEADER + captured);
        long time = in.u32(at + 16, true) * SECOND + in.u32(at + 20, true) * 1000;
        frame.reset(number, time, linkType, clamped(in.u32(at, true)));
        fill(frame, in, at + RECORD_HEADER, captured);
    }
}

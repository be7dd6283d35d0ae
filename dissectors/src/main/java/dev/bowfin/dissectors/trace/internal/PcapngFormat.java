package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.trace.CaptureInterface;
import dev.bowfin.dissectors.trace.Frame;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** pcapng. Interfaces are numbered through all sections, and blocks that hold no frame are passed over. */
final class PcapngFormat extends FileFormat {
    private static final int MAX_DECLARATIONS = 65_536;
    private static final int EMPTY_BLOCK = 12;
    private static final int PACKET_DATA = 28;
    private static final int SIMPLE_DATA = 12;

    private record Section(long start, boolean big, int firstInterface) {}

    private record Link(int type, int snapLength, int fcsLength, PcapngClock clock) {}

    // A slot is filled before any frame that needs it is published.
    private volatile Link[] links = new Link[4];
    private volatile Section[] sections = new Section[4];
    private volatile int sectionCount;
    private Section current;
    private int linkCount;
    private long textBytes;
    private final long start;

    PcapngFormat(Cursor in) throws IOException {
        current = new Section(0, false, 0);
        start = scanSection(in, 0);
    }

    @Override
    String name() {
        return "pcapng";
    }

    @Override
    long start() {
        return start;
    }

    @Override
    long scan(Cursor in, long position, FrameIndex index) throws IOException {
        boolean big = current.big;
        int type = in.s32(in.need(position, EMPTY_BLOCK), big);
        if (type == Pcapng.SECTION) {
            return scanSection(in, position);
        }
        int length = blockLength(in, position, big);
        int at = wholeBlock(in, position, length, big);
        if (type == Pcapng.ENHANCED_PACKET || type == Pcapng.SIMPLE_PACKET || type == Pcapng.OBSOLETE_PACKET) {
            long id = interfaceOf(in, at, length, type, big);
            if (id >= linkCount - current.firstInterface) {
                throw new Damage("a frame names interface " + id + ", which its section has not described");
            }
            index.add(position);
        } else if (type == Pcapng.INTERFACE) {
            scanInterface(in, at, length, big);
        } else if (type == Pcapng.STATISTICS && length >= 24) {
            long lost = 0;
            for (int option = at + 20;
                    isOption(in, option, at + length - 4, big);
                    option = nextOption(in, option, big)) {
                int code = in.u16(option, big);
                if ((code == Pcapng.ISB_IFDROP || code == Pcapng.ISB_OSDROP) && in.u16(option + 2, big) == 8) {
                    lost += Math.max(0, in.s64(option + 4, big));
                }
            }
            if (in.u32(at + 8, big) < linkCount - current.firstInterface) {
                dropped.put(current.firstInterface + in.s32(at + 8, big), lost);
            }
        }
        return position + length;
    }

    @Override
    void read(Cursor in, long position, int number, Frame frame) throws IOException {
        Section section = sectionAt(position);
        boolean big = section.big;
        int length = blockLength(in, position, big);
        int at = in.need(position, length);
        int type = in.s32(at, big);
        long id = section.firstInterface + interfaceOf(in, at, length, type, big);
        Link[] known = links;
        Link link = id < known.length ? known[(int) id] : null;
        if (link == null) {
            throw new Damage("a frame names an unknown interface");
        }
        if (type == Pcapng.SIMPLE_PACKET) {
            int wire = clamped(in.u32(at + 8, big));
            int captured = Math.min(wire, length - SIMPLE_DATA - 4);
            frame.reset(number, Frame.NO_TIME, link.type, wire)
                    .interfaceId((int) id)
                    .fcsLength(link.fcsLength);
            fill(frame, in, at + SIMPLE_DATA, link.snapLength == 0 ? captured : Math.min(captured, link.snapLength));
            return;
        }
        long time = link.clock.nanos(in.u32(at + 12, big) << 32 | in.u32(at + 16, big));
        int captured = in.s32(at + 20, big);
        frame.reset(number, time, link.type, clamped(in.u32(at + 24, big)))
                .interfaceId((int) id)
                .fcsLength(link.fcsLength);
        fill(frame, in, at + PACKET_DATA, captured);
        readOptions(in, at + PACKET_DATA + Pcapng.padded(captured), at + length - 4, big, frame);
    }

    private static void readOptions(Cursor in, int first, int end, boolean big, Frame frame) {
        List<String> comments = null;
        for (int at = first; isOption(in, at, end, big); at = nextOption(in, at, big)) {
            int code = in.u16(at, big);
            if (code == Pcapng.OPT_COMMENT) {
                comments = comments == null ? new ArrayList<>() : comments;
                comments.add(text(in, at, big));
            } else if (code == Pcapng.EPB_DROPCOUNT && in.u16(at + 2, big) == 8) {
                frame.dropCount(Math.max(0, in.s64(at + 4, big)));
            } else if (code == Pcapng.EPB_FLAGS && in.u16(at + 2, big) == 4) {
                int flags = in.s32(at + 4, big);
                frame.direction(
                        switch (flags & 3) {
                            case 1 -> Frame.Direction.INBOUND;
                            case 2 -> Frame.Direction.OUTBOUND;
                            default -> Frame.Direction.UNKNOWN;
                        });
                int fcs = (flags >>> Pcapng.FCS_SHIFT) & 0xF;
                frame.fcsLength(fcs == 0 ? frame.fcsLength() : fcs);
            }
        }
        if (comments != null) {
            frame.comments(comments);
        }
    }

    private long scanSection(Cursor in, long position) throws IOException {
        int at = in.need(position, 16);
        boolean big = in.s32(at + 8, true) == Pcapng.BYTE_ORDER;
        if (in.s32(at + 8, big) != Pcapng.BYTE_ORDER) {
            throw new Damage("a section header has no byte-order mark");
        }
        if (in.u16(at + 12, big) != 1) {
            throw new Damage("a section claims pcapng version " + in.u16(at + 12, big));
        }
        int length = blockLength(in, position, big);
        at = wholeBlock(in, position, length, big);
        for (int option = at + 24; isOption(in, option, at + length - 4, big); option = nextOption(in, option, big)) {
            if (in.u16(option, big) == Pcapng.OPT_COMMENT) {
                withinLimit(comments.size(), "file comments");
                comments.add(keptText(in, option, big));
            }
        }
        int count = withinLimit(sectionCount, "sections");
        current = new Section(position, big, linkCount);
        sections = with(sections, count, current);
        sectionCount = count + 1;
        return position + length;
    }

    private void scanInterface(Cursor in, int block, int length, boolean big) throws Damage {
        if (length < 20) {
            throw new Damage("an interface description has only " + length + " bytes");
        }
        String name = "";
        String description = "";
        int resolution = 6;
        int fcs = 0;
        long offset = 0;
        for (int at = block + 16; isOption(in, at, block + length - 4, big); at = nextOption(in, at, big)) {
            int size = in.u16(at + 2, big);
            switch (in.u16(at, big)) {
                case Pcapng.IF_NAME -> name = keptText(in, at, big);
                case Pcapng.IF_DESCRIPTION -> description = keptText(in, at, big);
                case Pcapng.IF_TSRESOL -> resolution = size == 1 ? in.u8(at + 4) : resolution;
                case Pcapng.IF_FCSLEN -> fcs = size == 1 ? in.u8(at + 4) : fcs;
                case Pcapng.IF_TSOFFSET -> offset = size == 8 ? in.s64(at + 4, big) : offset;
                default -> {}
            }
        }
        // if_fcslen is defined in bits, but writers also give it in bytes.
        Link link = new Link(
                in.u16(block + 8, big),
                clamped(in.u32(block + 12, big)),
                fcs < 8 ? fcs : fcs / 8,
                new PcapngClock(resolution, offset));
        links = with(links, withinLimit(linkCount, "interfaces"), link);
        linkCount++;
        interfaces.add(CaptureInterface.of(name, link.type)
                .withDescription(description)
                .withSnapLength(link.snapLength));
    }

    private Section sectionAt(long position) {
        int high = sectionCount - 1;
        Section[] known = sections;
        int low = 0;
        while (low < high) {
            int middle = (low + high + 1) >>> 1;
            if (known[middle].start <= position) {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        return known[low];
    }

    /** The interface of a packet block within its section, once the block's lengths are seen to agree. */
    private static long interfaceOf(Cursor in, int at, int length, int type, boolean big) throws Damage {
        boolean simple = type == Pcapng.SIMPLE_PACKET;
        int room = length - 4 - (simple ? SIMPLE_DATA : PACKET_DATA);
        if (room < 0 || (!simple && in.u32(at + 20, big) > room)) {
            throw new Damage("a block of " + length + " bytes is too short for its frame");
        }
        return simple ? 0 : type == Pcapng.OBSOLETE_PACKET ? in.u16(at + 8, big) : in.u32(at + 8, big);
    }

    /** Early writers left the padding out of a block's length. */
    private static int blockLength(Cursor in, long position, boolean big) throws IOException {
        int length = limited(in.u32(in.need(position, EMPTY_BLOCK) + 4, big));
        if (length < EMPTY_BLOCK) {
            throw new Damage("a block claims " + length + " bytes, fewer than its header has");
        }
        return Pcapng.padded(length);
    }

    private static int wholeBlock(Cursor in, long position, int length, boolean big) throws IOException {
        int at = in.need(position, length);
        if (Pcapng.padded(in.s32(at + length - 4, big)) != length) {
            throw new Damage("the lengths at the two ends of a block differ");
        }
        return at;
    }

    private static boolean isOption(Cursor in, int at, int end, boolean big) {
        return at + 4 <= end && in.u16(at, big) != Pcapng.OPT_END && at + 4 + in.u16(at + 2, big) <= end;
    }

    private static int nextOption(Cursor in, int at, boolean big) {
        return at + 4 + Pcapng.padded(in.u16(at + 2, big));
    }

    private String keptText(Cursor in, int option, boolean big) throws Damage {
        textBytes += in.u16(option + 2, big);
        if (textBytes > Opener.MAX_RECORD) {
            throw new Damage("its interface names and file comments pass the limit of 16 MiB");
        }
        return text(in, option, big);
    }

    private static String text(Cursor in, int option, boolean big) {
        int length = in.u16(option + 2, big);
        while (length > 0 && in.u8(option + 3 + length) == 0) {
            length--;
        }
        return new String(in.array(), option + 4, length, StandardCharsets.UTF_8);
    }

    private static int withinLimit(int count, String what) throws Damage {
        if (count == MAX_DECLARATIONS) {
            throw new Damage("it passes the limit of " + MAX_DECLARATIONS + " " + what);
        }
        return count;
    }

    private static <T> T[] with(T[] array, int index, T element) {
        T[] result = index < array.length ? array : Arrays.copyOf(array, 2 * index);
        result[index] = element;
        return result;
    }
}

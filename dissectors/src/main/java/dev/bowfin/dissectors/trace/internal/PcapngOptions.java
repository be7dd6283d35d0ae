package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Bytes;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** Walks the options of a pcapng block that a cursor holds. An option is named by its place in the cursor. */
final class PcapngOptions {
    private static final int CUSTOM_TEXT = 2988;
    private static final int CUSTOM_BYTES = 2989;
    private static final int LOCAL_USE = 0x8000;
    private static final int UNCOPIED_TEXT = 19_372;
    private static final int UNCOPIED_BYTES = 19_373;

    private PcapngOptions() {}

    static boolean isOption(Cursor in, int at, int end, boolean big) {
        return at + 4 <= end && in.u16(at, big) != Pcapng.OPT_END && at + 4 + in.u16(at + 2, big) <= end;
    }

    static int next(Cursor in, int at, boolean big) {
        return at + 4 + Pcapng.padded(in.u16(at + 2, big));
    }

    static String text(Cursor in, int option, boolean big) {
        int length = in.u16(option + 2, big);
        while (length > 0 && in.u8(option + 3 + length) == 0) {
            length--;
        }
        return new String(in.array(), option + 4, length, StandardCharsets.UTF_8);
    }

    /** Adds an option of a block of this type to those that a saved copy keeps, unless the format forbids that. */
    static void keep(Cursor in, int at, boolean big, int block, List<Option> kept) {
        int code = in.u16(at, big);
        if (code == UNCOPIED_TEXT || code == UNCOPIED_BYTES || code >= LOCAL_USE) {
            return;
        }
        Bytes value = Bytes.of(in.array(), at + 4, in.u16(at + 2, big)).copy();
        int size = numberSize(block, code);
        // A verdict's number follows a byte that gives its kind.
        int start = block == Pcapng.ENHANCED_PACKET && code == Pcapng.EPB_VERDICT ? 1 : 0;
        if (big && size != 0 && value.has(start, size)) {
            value.putLe(start, size, value.number(start, size));
        }
        kept.add(new Option(code, value));
    }

    /** The body of a name resolution block, whose records are laid out as options are. */
    static Bytes names(Cursor in, int first, int end, boolean big) {
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        int at = first;
        for (int list = 0; list < 2; list++, at += 4) {
            List<Option> kept = new ArrayList<>();
            for (; isOption(in, at, end, big); at = next(in, at, big)) {
                keep(in, at, big, Pcapng.NAMES, kept);
            }
            kept.forEach(each -> each.appendTo(body));
            if (list == 0 || !kept.isEmpty()) {
                body.writeBytes(new byte[4]);
            }
        }
        return Bytes.of(body.toByteArray());
    }

    private static int numberSize(int block, int code) {
        if (code == CUSTOM_TEXT || code == CUSTOM_BYTES) {
            return 4;
        }
        return switch (block) {
            case Pcapng.INTERFACE ->
                switch (code) {
                    case Pcapng.IF_SPEED, Pcapng.IF_TXSPEED, Pcapng.IF_RXSPEED -> 8;
                    case Pcapng.IF_TZONE -> 4;
                    default -> 0;
                };
            case Pcapng.ENHANCED_PACKET ->
                switch (code) {
                    case Pcapng.EPB_PACKETID, Pcapng.EPB_VERDICT -> 8;
                    case Pcapng.EPB_QUEUE -> 4;
                    default -> 0;
                };
            case Pcapng.STATISTICS -> code >= Pcapng.ISB_IFRECV && code <= Pcapng.ISB_USRDELIV ? 8 : 0;
            default -> 0;
        };
    }
}

package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.TextFiles;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** Recognises the files that Bowfin does not index as they are. */
final class ForeignFormats {
    static final String NETMON = "NetMon";

    private static final int SAMPLE = 512;

    private ForeignFormats() {}

    /** The name of the trace format, if it is one that editcap reads. */
    static @Nullable String convertible(Cursor in) throws IOException {
        String head = head(in);
        if (head.startsWith("TRSNIFF data")) {
            return "Sniffer";
        }
        if (head.startsWith("XCP\0") || head.startsWith("VL\0\0")) {
            return "NetXray";
        }
        return head.startsWith("GMBU") || head.startsWith("RTSS") ? NETMON : null;
    }

    /** The conversion for a protocol tester's log; null if the file is none. */
    static @Nullable Conversion log(Scanner in) throws IOException {
        String head = head(in);
        if (head.startsWith(K12Recording.MAGIC)) {
            return new K12Recording(in);
        }
        // An editor may have put UTF-8's byte order mark in front.
        String text = head.replaceFirst("^\357\273\277", "").stripLeading();
        if (text.startsWith(Dct2000Log.TITLE)) {
            return new Dct2000Log(in);
        }
        return text.startsWith(K12Text.RULE) || text.contains("\n" + K12Text.RULE) ? new K12Text(in) : null;
    }

    /** Throws if the file is plainly something else. ERF has no magic number, so this is asked first. */
    static void refuseKnown(Cursor in) throws IOException {
        String head = head(in);
        if (head.isEmpty()) {
            throw new Problem("it is empty", "Check that the capture or copy finished");
        }
        refusePacked(head, "PK\3\4", "a zip archive", "unzip");
        refusePacked(head, "7z\274\257", "a 7-Zip archive", "7z x");
        refusePacked(head, "\2!L\30", "in the legacy format of lz4", "unlz4");
        Compression inner = Compression.of(head.getBytes(StandardCharsets.ISO_8859_1));
        if (inner != null) {
            refusePacked(head, "", "compressed twice, or compressed and still being written", inner.command);
        }
        refusePacked(head.substring(Math.min(257, head.length())), "ustar", "a tar archive", "tar xf");
        if (isText(head)) {
            throw text();
        }
    }

    static Problem text() {
        return new Problem(
                "it is text, not a pcap, pcapng, snoop or ERF trace",
                "If it holds messages in hex, import it as hex in the window, or add --hex PROTOCOL");
    }

    static Problem unknown() {
        return new Problem(
                "it is not a pcap, pcapng, snoop or ERF trace",
                "If Wireshark opens it, convert it with: editcap -F pcapng FILE OUT.pcapng");
    }

    private static void refusePacked(String head, String magic, String what, String command) {
        if (head.startsWith(magic)) {
            throw new Problem("it is " + what, "Unpack it with " + command + " and open the trace inside");
        }
    }

    private static boolean isText(String head) {
        String text = TextFiles.decode(head.getBytes(StandardCharsets.ISO_8859_1));
        return text.chars().allMatch(c -> c >= ' ' || Character.isWhitespace(c))
                && text.chars().filter(c -> c <= '~').count() > text.length() / 2;
    }

    /** The first bytes, without waiting on a pipe for more than a record header. */
    private static String head(Cursor in) throws IOException {
        in.load(0, 16);
        int length = SAMPLE;
        while (length > 0 && !in.holds(length)) {
            length--;
        }
        int at = in.need(0, length);
        return new String(in.array(), at, length, StandardCharsets.ISO_8859_1);
    }
}

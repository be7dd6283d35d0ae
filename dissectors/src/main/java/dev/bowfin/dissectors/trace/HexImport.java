package dev.bowfin.dissectors.trace;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.link.internal.Framing;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.trace.internal.HexText;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Makes frames of hex as people paste it from logs: plain, spaced, with {@code 0x} or other punctuation, or a dump
 * with offsets and a text column. A blank line, a title or an offset of zero starts the next message.
 */
public final class HexImport {
    private static final int USUAL_WRAP = 16;
    private static final long MICROSECOND = 1000;

    private HexImport() {}

    /**
     * One exported PDU for each message, a microsecond apart, with its title as a comment. They name the protocol, so
     * a saved copy opens without Decode As.
     *
     * @param protocol the filter name of what each message starts with, such as {@code eth}
     * @throws dev.bowfin.dissectors.Problem if the protocol is unknown, or with the line if the hex cannot be read
     */
    public static List<Frame> frames(String text, String protocol) {
        String name = Catalog.standard().protocol(protocol).name();
        List<Frame> frames = new ArrayList<>();
        for (HexText.Paragraph paragraph : HexText.parse(text)) {
            List<String> title = paragraph.title().isEmpty() ? List.of() : List.of(paragraph.title());
            for (byte[] message : messages(paragraph, name)) {
                Frame frame = Frame.of(
                        LinkType.EXPORTED_PDU, frames.size() * MICROSECOND, Framing.exported(name, Bytes.of(message)));
                frames.add(frame.comments(title).number(frames.size() + 1));
                title = List.of();
            }
        }
        return frames;
    }

    /** Lines that follow each other are one wrapped message, or a message each: their shape and the protocol decide. */
    private static List<byte[]> messages(HexText.Paragraph paragraph, String protocol) {
        List<byte[]> lines = paragraph.lines();
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        lines.forEach(all::writeBytes);
        List<byte[]> joined = List.of(all.toByteArray());
        if (lines.size() == 1 || paragraph.continuous()) {
            return joined;
        }
        int width = lines.get(0).length;
        boolean wrapped = width >= USUAL_WRAP
                && lines.get(lines.size() - 1).length <= width
                && lines.subList(0, lines.size() - 1).stream().allMatch(line -> line.length == width);
        List<byte[]> likely = wrapped ? joined : lines;
        List<byte[]> other = wrapped ? lines : joined;
        return !wellFormed(likely, protocol) && wellFormed(other, protocol) ? other : likely;
    }

    private static boolean wellFormed(List<byte[]> messages, String protocol) {
        List<Frame> frames = messages.stream()
                .map(bytes -> Frame.of(LinkType.EXPORTED_PDU, 0, Framing.exported(protocol, Bytes.of(bytes))))
                .toList();
        Packet packet = Dissection.of(Trace.of("hex", frames)).packet();
        return IntStream.rangeClosed(1, frames.size())
                .allMatch(n -> packet.read(n).malformed() == null);
    }
}

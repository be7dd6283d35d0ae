package dev.bowfin.app.cli.print;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.trace.Frame;

/** {@code -T text}: a frame's summary line, field tree and bytes, laid out as tshark does. */
public final class TextPrinter implements FramePrinter {
    private static final int BYTES_A_LINE = 16;

    private final SummaryLine line;
    private final boolean summary;
    private final boolean tree;
    private final boolean hex;
    private final StringBuilder text = new StringBuilder();

    public TextPrinter(TimeColumn time, boolean summary, boolean tree, boolean hex) {
        this.line = new SummaryLine(time);
        this.summary = summary;
        this.tree = tree;
        this.hex = hex;
    }

    @Override
    public void print(Packet packet, Utf8Buffer out) {
        if (summary) {
            line.print(packet, out);
        }
        if (tree) {
            out.take(text.append(packet.tree()).append('\n'));
        }
        if (hex) {
            Frame frame = packet.frame();
            int header = Math.min(frame.pseudoHeaderLength(), frame.bytes().length());
            printBytes(
                    frame.bytes().slice(header, frame.bytes().length() - header),
                    summary && !tree ? text.append('\n') : text);
            out.take(text);
        }
    }

    private static void printBytes(Bytes bytes, StringBuilder out) {
        int digits =
                Math.max(4, Integer.toHexString(Math.max(0, bytes.length() - 1)).length());
        for (int line = 0; line < bytes.length(); line += BYTES_A_LINE) {
            int count = Math.min(BYTES_A_LINE, bytes.length() - line);
            Text.hexDigits(out, line, digits).append(' ');
            for (int i = 0; i < count; i++) {
                Text.hexDigits(out.append(' '), bytes.u8(line + i), 2);
            }
            out.append("   ".repeat(BYTES_A_LINE - count + 1));
            for (int i = 0; i < count; i++) {
                int c = bytes.u8(line + i);
                out.append(c >= ' ' && c <= '~' ? (char) c : '.');
            }
            out.append('\n');
        }
        out.append('\n');
    }
}

package dev.bowfin.app.cli.print;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.packet.internal.FrameFields;
import dev.bowfin.dissectors.trace.Frame;

/** {@code -T text}: a frame's summary line, field tree and bytes, laid out as tshark does. */
public final class TextPrinter implements FramePrinter {
    private static final int NUMBER_WIDTH = 5;
    private static final int TIME_WIDTH = 10;
    private static final int ADDRESS_WIDTH = 12;
    private static final int BYTES_A_LINE = 16;
    private static final String SPACES = " ".repeat(ADDRESS_WIDTH);

    private final TimeColumn time;
    private final boolean summary;
    private final boolean tree;
    private final boolean hex;
    private final StringBuilder cell = new StringBuilder();

    public TextPrinter(TimeColumn time, boolean summary, boolean tree, boolean hex) {
        this.time = time;
        this.summary = summary;
        this.tree = tree;
        this.hex = hex;
    }

    @Override
    public void print(Packet packet, StringBuilder out) {
        if (summary) {
            printSummary(packet, out);
        }
        if (tree) {
            out.append(packet.tree()).append('\n');
        }
        if (hex) {
            Frame frame = packet.frame();
            int header = Math.min(frame.pseudoHeaderLength(), frame.bytes().length());
            printBytes(
                    frame.bytes().slice(header, frame.bytes().length() - header),
                    summary && !tree ? out.append('\n') : out);
        }
    }

    private void printSummary(Packet packet, StringBuilder out) {
        cell.append(packet.frame().number());
        alignRight(NUMBER_WIDTH, out).append(' ');
        time.append(packet, cell);
        alignRight(TIME_WIDTH, out).append(' ');
        packet.source().get().printHost(cell);
        alignRight(ADDRESS_WIDTH, out).append(" → ");
        int end = out.length() + ADDRESS_WIDTH;
        packet.destination().get().printHost(out);
        pad(end - out.length(), out).append(' ');
        out.append(packet.label())
                .append(' ')
                .append(FrameFields.length(packet.frame()))
                .append(' ');
        packet.summarize(out).append('\n');
    }

    private StringBuilder alignRight(int width, StringBuilder out) {
        pad(width - cell.length(), out).append(cell.toString());
        cell.setLength(0);
        return out;
    }

    private static StringBuilder pad(int spaces, StringBuilder out) {
        return spaces > 0 ? out.append(SPACES, 0, spaces) : out;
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

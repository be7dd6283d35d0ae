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
    private static final String[] SPACES = spaces();

    private final TimeColumn time;
    private final boolean summary;
    private final boolean tree;
    private final boolean hex;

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
        int cell = out.length();
        alignRight(cell, NUMBER_WIDTH, out.append(packet.frame().number()));
        cell = out.append(' ').length();
        time.append(packet, out);
        alignRight(cell, TIME_WIDTH, out);
        cell = out.append(' ').length();
        alignRight(cell, ADDRESS_WIDTH, packet.source().get().printHost(out));
        cell = out.append(" → ").length();
        packet.destination().get().printHost(out);
        out.append(SPACES[1 + Math.max(0, cell + ADDRESS_WIDTH - out.length())]);
        out.append(packet.label())
                .append(' ')
                .append(FrameFields.length(packet.frame()))
                .append(' ');
        packet.summarize(out).append('\n');
    }

    /** Widens the cell that starts there and ends the text. */
    private static void alignRight(int cell, int width, StringBuilder out) {
        int missing = cell + width - out.length();
        if (missing > 0) {
            out.insert(cell, SPACES[missing]);
        }
    }

    private static String[] spaces() {
        String[] spaces = new String[ADDRESS_WIDTH + 2];
        for (int i = 0; i < spaces.length; i++) {
            spaces[i] = " ".repeat(i);
        }
        return spaces;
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

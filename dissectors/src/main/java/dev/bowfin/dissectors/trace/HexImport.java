package dev.bowfin.dissectors.trace;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.link.internal.Framing;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.trace.internal.HexText;
import dev.bowfin.dissectors.trace.internal.HexText.Kind;
import dev.bowfin.dissectors.trace.internal.HexText.Paragraph;
import dev.bowfin.dissectors.trace.internal.HexText.Piece;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Makes frames of hex as people paste it from logs: plain, spaced, with {@code 0x} or other punctuation, or a dump
 * with offsets and a text column. Text that could be read in two ways is refused.
 */
public final class HexImport {
    private static final int NARROWEST_WRAP = 16;
    private static final int WIDEST_LOG_WRAP = 32;
    private static final Set<Integer> USUAL_WRAPS = Set.of(16, 20, 24, 28, 30, 32, 40, 64);

    /** That a frame is well formed proves nothing if it is read no further than these. */
    private static final Set<String> TAKE_ANYTHING = Set.of("data", "eth", "llc", "exported_pdu");

    private static final long MICROSECOND = 1000;

    private final String protocol;
    private final List<Frame> frames = new ArrayList<>();
    private final List<Taken> taken = new ArrayList<>();
    private final Packet packet = Dissection.of(Trace.of("hex", List.of())).packet();

    /** The characters from {@code start} up to {@code end} are bytes of the frame with this number. */
    public record Taken(int start, int end, int frame) {}

    private HexImport(String protocol) {
        this.protocol = Catalog.standard().protocol(protocol).name();
    }

    /**
     * One exported PDU for each message, a microsecond apart, with its title as a comment. They name the protocol, so
     * a saved copy opens without Decode As.
     *
     * @param protocol the filter name of what each message starts with, such as {@code eth}
     * @throws Problem if the protocol is unknown, or with the line if the hex cannot be read
     */
    public static List<Frame> frames(String text, String protocol) {
        return of(text, protocol).frames();
    }

    /** Reads the text as {@link #frames(String, String)} does, and keeps where the bytes came from. */
    public static HexImport of(String text, String protocol) {
        HexImport result = new HexImport(protocol);
        for (Paragraph paragraph : HexText.parse(text)) {
            result.messages(paragraph).forEach(result::add);
        }
        return result;
    }

    public List<Frame> frames() {
        return List.copyOf(frames);
    }

    /** In the order of the text. */
    public List<Taken> taken() {
        return List.copyOf(taken);
    }

    private void add(Piece message) {
        int number = frames.size() + 1;
        frames.add(frame(message)
                .time(frames.size() * MICROSECOND)
                .comments(message.title().isEmpty() ? List.of() : List.of(message.title()))
                .number(number));
        message.spans().forEach(span -> taken.add(new Taken(span.start(), span.end(), number)));
    }

    private List<Piece> messages(Paragraph paragraph) {
        List<Piece> pieces = paragraph.pieces();
        if (pieces.size() == 1) {
            return pieces;
        }
        if (paragraph.kind() == Kind.WORDS) {
            if (!wellFormed(pieces.subList(0, 1)) && wellFormed(pieces.subList(1, 2))) {
                throw HexText.unknownOrder(pieces.get(0));
            }
            return pieces.subList(0, 1);
        }
        return paragraph.kind() == Kind.WHOLE ? joined(pieces) : wrappedOrNot(pieces, paragraph.kind());
    }

    /** Lines that follow each other are one wrapped message, or a message each: their shape and the protocol decide. */
    private List<Piece> wrappedOrNot(List<Piece> lines, Kind kind) {
        List<Piece> joined = joined(lines);
        int width = lines.get(0).bytes().length;
        int last = lines.get(lines.size() - 1).bytes().length;
        boolean wrapped = width >= NARROWEST_WRAP
                && last <= width
                && lines.subList(0, lines.size() - 1).stream().allMatch(line -> line.bytes().length == width);
        if (kind == Kind.LABELLED) {
            if (wrapped
                    && last < width
                    && width <= WIDEST_LOG_WRAP
                    && USUAL_WRAPS.contains(width)
                    && !provenApart(lines)
                    && wellFormed(joined)) {
                throw twoWays(lines, "Put a blank line between messages, or take the label off the lines that go on");
            }
            return lines;
        }
        if (!wrapped) {
            return !wellFormed(lines) && wellFormed(joined) ? joined : lines;
        }
        if (!wellFormed(joined)) {
            return wellFormed(lines) ? lines : joined;
        }
        if (provenApart(lines) && (!USUAL_WRAPS.contains(width) || (last == width && areOfOneType(lines)))) {
            throw twoWays(lines, "Put a blank line between messages, or join the lines of one");
        }
        return joined;
    }

    private static Problem twoWays(List<Piece> lines, String remedy) {
        return new Problem("it could be a new message, or the rest of the line before", remedy)
                .at("Line " + lines.get(1).line());
    }

    private static List<Piece> joined(List<Piece> lines) {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        lines.forEach(line -> all.writeBytes(line.bytes()));
        Piece first = lines.get(0);
        return List.of(new Piece(
                first.title(),
                all.toByteArray(),
                first.line(),
                lines.stream().flatMap(line -> line.spans().stream()).toList()));
    }

    private boolean wellFormed(List<Piece> messages) {
        return messages.stream().allMatch(message -> dissect(message).malformed() == null);
    }

    private boolean provenApart(List<Piece> lines) {
        return wellFormed(lines)
                && lines.stream()
                        .noneMatch(line -> TAKE_ANYTHING.contains(
                                dissect(line).top().protocol().name()));
    }

    private boolean areOfOneType(List<Piece> lines) {
        return lines.stream()
                        .map(line -> dissect(line).summary().split(" ", 2)[0])
                        .distinct()
                        .count()
                == 1;
    }

    private Packet dissect(Piece message) {
        return packet.parse(frame(message));
    }

    private Frame frame(Piece message) {
        return Frame.of(LinkType.EXPORTED_PDU, 0, Framing.exported(protocol, Bytes.of(message.bytes())));
    }
}

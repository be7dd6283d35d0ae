package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The text that a K12 or K15 exports. A frame starts with a line that has the time of day, perhaps the source, and the
 * lowest protocol. Rows such as {@code |10  |0a|00|} follow, each with its offset and bytes.
 */
final class K12Text extends Conversion {
    static final String RULE = "+---------+";

    private static final Pattern HEADING = Pattern.compile("\\|? ?(\\d\\d):(\\d\\d):(\\d\\d),(\\d{3}),(\\d{3})");
    private static final Pattern PROTOCOL = Pattern.compile("(?<![\\w-])(SSCOP|ETHER|MTP-L2|HDLC|SSCF)(?![\\w-])");
    private static final Pattern ROW = Pattern.compile("\\|(?=[\\p{XDigit} ]{4}\\|)(\\p{XDigit}{1,4}) *\\|");
    private static final int MAX_NAME = 200;
    private static final long DAY = 86_400 * FileFormat.SECOND;

    /** The text has no date. Wireshark takes 1 January 2000 in Central Europe. */
    private static final long FIRST_MIDNIGHT = 946_681_200L * FileFormat.SECOND;

    private record Heading(long timeOfDay, String source, String protocol) {}

    private final K12Links links = new K12Links();
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    private Lines lines;
    private @Nullable Heading heading;
    private boolean surveyed;
    private long midnight = FIRST_MIDNIGHT;
    private long lastTime;

    K12Text(Scanner log) {
        super(log);
        lines = new Lines(log);
    }

    @Override
    String name() {
        return "K12 text";
    }

    @Override
    String place() {
        return lines.place();
    }

    @Override
    boolean next() throws IOException {
        if (!surveyed) {
            surveyed = true;
            findSources();
        }
        String line = lines.next();
        Heading next = line == null ? null : heading(line);
        if (line == null || next != null) {
            finishFrame();
            heading = next;
        } else if (heading != null) {
            readRow(line);
        }
        return line != null;
    }

    /** Which two sources are a link depends on which others there are. */
    private void findSources() throws IOException {
        boolean any = false;
        for (String line; (line = lines.next()) != null; ) {
            Heading found = heading(line);
            if (found != null) {
                any = true;
                links.add(new K12Links.Source(found.source, found.protocol));
            }
        }
        if (!any) {
            throw ForeignFormats.text();
        }
        lines = new Lines(log);
    }

    private static @Nullable Heading heading(String line) {
        Matcher time = HEADING.matcher(line);
        if (!time.lookingAt()) {
            return null;
        }
        long seconds = 0;
        for (int part = 1; part <= 3; part++) {
            seconds = 60 * seconds + Integer.parseInt(time.group(part));
        }
        long nanos = seconds * FileFormat.SECOND + 1000L * Integer.parseInt(time.group(4) + time.group(5));
        String rest = line.substring(time.end(), Math.min(line.length(), time.end() + MAX_NAME))
                .replace('|', ' ');
        Matcher protocol = PROTOCOL.matcher(rest);
        return protocol.find()
                ? new Heading(nanos, rest.substring(0, protocol.start()).strip(), protocol.group())
                : new Heading(nanos, "", "");
    }

    private void readRow(String line) throws IOException {
        Matcher row = ROW.matcher(line);
        if (!row.lookingAt()) {
            return;
        }
        int offset = Integer.parseInt(row.group(1), 16);
        if (offset != bytes.size()) {
            throw new FileFormat.Damage(
                    "the row's offset does not follow on from the " + bytes.size() + " bytes before");
        }
        if (!line.endsWith("|")) {
            throw new EOFException();
        }
        for (String cell : line.substring(row.end()).split("\\|", -1)) {
            if (cell.length() == 2 && cell.chars().allMatch(HexFormat::isHexDigit)) {
                bytes.write(HexFormat.fromHexDigits(cell));
            } else if (!cell.isBlank()) {
                throw new FileFormat.Damage("a byte is not two hex digits");
            }
        }
    }

    private void finishFrame() throws IOException {
        Heading ended = heading;
        if (ended == null) {
            return;
        }
        if (bytes.size() == 0) {
            if (ended.protocol.isEmpty()) {
                return;
            }
            throw new Problem(
                    "the frame that ends at " + place() + " has no bytes in hex",
                    "Export it again with the packet view");
        }
        midnight += lastTime - ended.timeOfDay > DAY / 2 ? DAY : 0;
        lastTime = ended.timeOfDay;
        long time = midnight + lastTime;
        Bytes content = Bytes.of(bytes.toByteArray());
        bytes.reset();
        Frame frame = switch (ended.protocol) {
            case "SSCOP" -> sscop(time, content);
            case "ETHER" -> Frame.of(LinkType.ETHERNET, time, content);
            default -> Frame.of(LinkType.USER0, time, content);
        };
        if (ended.source.isEmpty()) {
            emit("", ended.protocol, frame);
        } else {
            K12Links.End end = links.end(new K12Links.Source(ended.source, ended.protocol));
            emit(end.link(), ended.protocol, frame.direction(end.direction()));
        }
    }
}

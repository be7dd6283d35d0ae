package dev.bowfin.dissectors.trace.internal;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import java.io.EOFException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A Catapult DCT2000 .out file: a title, the local time at which it starts, and then lines such as {@code
 * iub.1/saaluni_sscop/1/ s tm 1.5000 $0000000101000040}, with context and port, protocol, direction, time and bytes.
 */
final class Dct2000Log extends Conversion {
    static final String TITLE = "Session Transcript";

    private static final int MAX_REMARK = 16_000;
    private static final Pattern NAMES = Pattern.compile("([^/]{1,200})/([^/]{0,200})/");
    private static final Pattern TIME = Pattern.compile("(?:([sr]) {1,9})?tm {1,9}(\\d{1,9})\\.(\\d{1,9})");
    private static final DateTimeFormatter START = new DateTimeFormatterBuilder()
            .appendPattern("MMMM d, uuuu H:m:s")
            .appendFraction(ChronoField.NANO_OF_SECOND, 0, 9, true)
            .toFormatter(Locale.ENGLISH);

    private final Lines lines;
    private long start = Frame.NO_TIME;

    Dct2000Log(Scanner log) {
        super(log);
        lines = new Lines(log);
    }

    @Override
    String name() {
        return "DCT2000";
    }

    @Override
    String place() {
        return lines.place();
    }

    @Override
    boolean next() throws IOException {
        if (start == Frame.NO_TIME) {
            start = readStart();
        }
        String line = lines.next();
        if (line == null) {
            return false;
        }
        Matcher names = NAMES.matcher(line);
        Matcher time = TIME.matcher(line);
        if (!names.lookingAt()) {
            return true;
        }
        int data = time.find(names.end()) ? line.indexOf('$', time.end()) : -1;
        if (data < 0) {
            // The tester logs other events too, but a PDU that was passed over would look like a loss.
            if (isSscop(names.group(2))) {
                throw new FileFormat.Damage("an SSCOP message has no time or no bytes");
            }
            return true;
        }
        long nanos = start
                + Long.parseLong(time.group(2)) * FileFormat.SECOND
                + Long.parseLong((time.group(3) + "00000000").substring(0, 9));
        Frame frame = frame(names.group(2), nanos, line.substring(data + 1));
        if (time.group(1) != null) {
            frame.direction(time.group(1).equals("s") ? Frame.Direction.OUTBOUND : Frame.Direction.INBOUND);
        }
        emit(names.group(1), names.group(2), frame);
        return true;
    }

    private long readStart() throws IOException {
        lines.next();
        String line = lines.next();
        if (line == null) {
            throw new EOFException();
        }
        try {
            LocalDateTime local = LocalDateTime.parse(line.replaceAll("\\s+", " "), START);
            if (local.getYear() >= 1970 && local.getYear() <= 2200) {
                return Instant.EPOCH.until(local.atZone(ZoneId.systemDefault()).toInstant(), ChronoUnit.NANOS);
            }
        } catch (DateTimeException ignored) {
            // The message below says what is wanted.
        }
        throw new FileFormat.Damage("it is not a time such as October 5, 2006 14:15:16.1234");
    }

    private static Frame frame(String protocol, long time, String data) throws IOException {
        int linkType = switch (protocol) {
            case "ethernet" -> LinkType.ETHERNET;
            case "ip", "sctp", "gre", "mipv6", "igmp" -> LinkType.RAW;
            default -> LinkType.USER0;
        };
        if (data.length() % 2 == 0 && data.chars().allMatch(HexFormat::isHexDigit) && !protocol.isEmpty()) {
            return isSscop(protocol) ? sscop(time, Bytes.hex(data)) : Frame.of(linkType, time, Bytes.hex(data));
        }
        if (isSscop(protocol) || linkType != LinkType.USER0) {
            throw new FileFormat.Damage("the message is not pairs of hex digits");
        }
        // A remark of the test script.
        return Frame.of(LinkType.USER0, time, Bytes.of(data.getBytes(StandardCharsets.ISO_8859_1)))
                .comments(List.of(data.substring(0, Math.min(data.length(), MAX_REMARK))));
    }

    private static boolean isSscop(String protocol) {
        return protocol.endsWith("sscop");
    }
}

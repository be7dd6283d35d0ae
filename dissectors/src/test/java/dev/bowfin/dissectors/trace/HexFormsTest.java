package dev.bowfin.dissectors.trace;

import static dev.bowfin.dissectors.trace.HexImportTest.messages;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Problem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Random messages, written in random forms, come back as they were. -Dbowfin.hex.runs makes a longer run. */
class HexFormsTest {
    private static final int RUNS = Integer.getInteger("bowfin.hex.runs", 600);
    private static final List<String> PREFIXES = List.of(
            "",
            "",
            "\t",
            "> ",
            "> > ",
            "[  412.000016] saal tx ",
            "Jul 20 10:11:12 host kernel: ",
            "DBG(81440)> XQ PACKET: ",
            "2009-07-20T10:11:12.345Z DEBUG [12] ");
    private static final List<String> OFFSETS = List.of(
            "%04x  ", "%04X ", "%06x   ", "%08x: ", "0x%04x:  ", "%4d: ", "%04x - ", "[%04x] ", "%08xh: ", "%04x | ");
    private static final List<String> TITLES = List.of(
            "",
            "Sent 40 bytes to 10.11.12.13",
            "10:11:12.000001 02:00:00:00:00:01 > 08:00:2b:00:00:0a, ethertype 0x8041, length 63:",
            "          00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F",
            "Offset  0  1  2  3  4  5  6  7   8  9  A  B  C  D  E  F\n------ ------------",
            "dst: 08:00:2B:00:00:0A  src: 02:00:00:00:00:01  len: 14  crc: 8A18CE1E");
    private static final List<String> LABELS = List.of(
            "", "TX: ", "10:11:12 ", "pdu - hexdump(len=%d): ", "[%d] ", "rx %d bytes ", "len=%d ", "PDU #%d: ");

    private final Random random = new Random(16);

    @Test
    void dumpsGiveTheirMessages() {
        for (int run = 0; run < RUNS; run++) {
            List<byte[]> sent = List.of(message(), message());
            Form form = form();
            String title = pick(TITLES);
            String text =
                    sent.stream().map(bytes -> title + "\n" + form.write(bytes)).collect(Collectors.joining());
            List<String> read = read(text);
            // A text column that is all dots leaves xxd -g4 and xxd -e alike.
            boolean likeXxd = form.group == 4 && form.offset.matches("%08xh?: ") && !form.column.isEmpty();
            if (likeXxd && read.get(0).contains("either byte order")) {
                assertThat(sent.get(0))
                        .as(text)
                        .matches(bytes -> hex(List.of(bytes)).get(0).matches("(0[01])+"));
            } else {
                assertThat(read).as(text).isEqualTo(hex(sent));
            }
        }
    }

    @Test
    void aDumpThatLacksARowOrHasASlipIsRefused() {
        for (int run = 0; run < RUNS; run++) {
            byte[] bytes = new byte[130 + random.nextInt(30)];
            random.nextBytes(bytes);
            Form form = form();
            List<String> rows = new ArrayList<>(form.write(bytes).lines().toList());
            if (random.nextBoolean()) {
                rows.remove(1 + random.nextInt(rows.size() - 2));
            } else {
                int row = random.nextInt(rows.size());
                int at = form.lead(row * form.width).length() + random.nextInt(2);
                rows.set(
                        row,
                        rows.get(row).substring(0, at) + "O" + rows.get(row).substring(at + 1));
            }
            String text = String.join("\n", rows);
            assertThat(read(text).get(0)).as(text).startsWith("Line ");
        }
    }

    @Test
    void linesWithoutOffsetsGiveTheirMessages() {
        for (int run = 0; run < RUNS; run++) {
            List<byte[]> sent = List.of(message(), message());
            int style = random.nextInt(7);
            String label = pick(LABELS);
            String text = sent.stream()
                    .map(bytes -> plain(bytes, style, String.format(Locale.ROOT, label, bytes.length)))
                    .collect(Collectors.joining("\n\n"));
            assertThat(read(text)).as(text).isEqualTo(hex(sent));
        }
    }

    private static String plain(byte[] bytes, int style, String label) {
        String digits = HexFormat.of().formatHex(bytes);
        return switch (style) {
            case 0 -> label + HexFormat.ofDelimiter(" ").formatHex(bytes);
            case 1 -> label + HexFormat.ofDelimiter(":").formatHex(bytes);
            case 2 -> label + digits;
            case 3 -> digits.replaceAll(".{60}(?=.)", "$0\n");
            case 4 -> "value '" + digits.toUpperCase(Locale.ROOT).replaceAll(".{24}(?=.)", "$0\n    ") + "'H,";
            case 5 -> "char pkt[] = { " + digits.replaceAll("..", "0x$0, ").replaceAll(".{42}", "$0\n") + "};";
            default -> digits.replaceAll("..", "\\\\x$0").replaceAll(".{1,40}", "\"$0\"\n");
        };
    }

    private static List<String> read(String text) {
        try {
            return messages(text, "data");
        } catch (Problem refused) {
            return List.of(refused.getMessage());
        }
    }

    private static List<String> hex(List<byte[]> messages) {
        return messages.stream().map(HexFormat.of()::formatHex).toList();
    }

    /** Noise, zeros, or text that looks like hex. */
    private byte[] message() {
        byte[] bytes = new byte[8 + random.nextInt(70)];
        random.nextBytes(bytes);
        String alphabet = pick(List.of("", "", "\0\0\0\0\1", "0123456789abcdef", "ab12  ", "00: |.*>#;"));
        for (int i = 0; i < bytes.length && !alphabet.isEmpty(); i++) {
            bytes[i] = (byte) alphabet.charAt(random.nextInt(alphabet.length()));
        }
        return bytes;
    }

    private Form form() {
        return new Form(
                pick(PREFIXES),
                pick(OFFSETS),
                pick(List.of(8, 16, 16, 32)),
                pick(List.of(1, 1, 2, 4)),
                pick(List.of("", " %s", "  %s", "   %s", "  |%s|", "  >%s<")),
                random.nextBoolean());
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private record Form(String prefix, String offset, int width, int group, String column, boolean halved) {
        String lead(int at) {
            // Without a mark, an offset must be wider than a group to be told from one.
            return prefix + String.format(Locale.ROOT, group > 1 && offset.equals("%04X ") ? "%04X: " : offset, at);
        }

        String write(byte[] bytes) {
            StringBuilder out = new StringBuilder();
            for (int at = 0; at < bytes.length; at += width) {
                byte[] row = Arrays.copyOfRange(bytes, at, Math.min(bytes.length, at + width));
                StringBuilder shown = new StringBuilder();
                out.append(lead(at));
                for (int i = 0; i < width; i++) {
                    out.append(i == 0 || i % group != 0 ? "" : halved && i == width / 2 ? "  " : " ");
                    out.append(i < row.length ? HexFormat.of().toHexDigits(row[i]) : "  ");
                    if (i < row.length) {
                        shown.append(row[i] >= ' ' && row[i] <= '~' ? (char) row[i] : '.');
                    }
                }
                out.append(column.replace("%s", shown)).append('\n');
            }
            return out.toString();
        }
    }
}

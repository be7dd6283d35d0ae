package dev.bowfin.dissectors.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.TextFiles;
import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.testing.Dissect;
import dev.bowfin.dissectors.testing.OnPublicTraces;
import dev.bowfin.dissectors.testing.Outside;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HexImportTest {
    private static final String BGN = "0000000301000080";
    private static final String BGAK = "0000000002000080";

    /** "Hello, world! abcd" and an SD trailer: its text column ends in what looks like hex. */
    private static final String SD = "48656c6c6f2c20776f726c64212061626364000088000018";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0000000301000080",
                "00 00 00 03 01 00 00 80",
                "0000 0003 0100 0080",
                "00000003 01000080",
                "0x00000003 0x01000080",
                "0x0000000301000080",
                "0x0, 0x0, 0x00, 0X03, 0x1, 0x00, 0x00, 0x80",
                "00:00:00:03:01:00:00:80",
                "00-00-00-03-01-00-00-80",
                "\"\\x00\\x00\\x00\\x03\" \\\n\"\\x01\\x00\\x00\\x80\"",
                "\u201c00\u00a000\u00a000\u00a003\t01 00 00 80\u201d",
                "\ufeffBGN from the switch\r\n\r\n00 00 00 03 01 00 00 80\r\n",
                "2009-07-20 10:11:12.345\nLength: 8\n00 00 00 03 01 00 00 80 // BGN",
                "10:11:12 00 00 00 03 01 00 00 80",
                "Jul 20 10:11:12 sscop[12]: TX: 00 00 00 03 01 00 00 80",
                "static const unsigned char pkt1[8] = {\n0x00, 0x00, 0x00, 0x03, /* .... */\n0x01, 0x00, 0x00, 0x80 /* .... */\n};",
                "0000  00 00 00 03 01 00 00 80   ........",
                "0000 00 00 00 03\n0004 01 00 00 80",
                "00 00 00 03 01 00 00 80   ........",
                "c0a81230: 00000003 01000080"
            })
    void readsOneMessageHoweverItIsWritten(String text) {
        assertThat(messages(text)).containsExactly(BGN);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "xxd",
                "xxd -p",
                "xxd -p -c 16",
                "xxd -i",
                "xxd -g1 -u",
                "xxd -c 6",
                "xxd -a",
                "od -Ax -tx1z",
                "od -tx1",
                "od -Ad -tx1",
                "od -x"
            })
    void readsWhatDumpProgramsPrint(String program, @TempDir Path folder) throws IOException {
        String hex = SD + "00".repeat(90) + "2031322061206162" + "7c2e7c" + "08000001";
        Path file = Files.write(folder.resolve("pdu"), Bytes.hex(hex).toArray());
        List<String> command = new ArrayList<>(List.of(program.split(" ")));
        command.add(file.toString());
        Outside.require(command.get(0));
        assertThat(messages(String.join("\n", Outside.run(command)))).containsExactly(hex);
    }

    @Test
    void aTextColumnThatLooksLikeHexIsNotData() {
        assertThat(messages("""
                0000   48 65 6c 6c 6f 2c 20 77 6f 72 6c 64 21 20 61 62   Hello, world! ab
                0010   63 64 31 32                                       cd12

                00000000  48 65 6c 6c 6f 2c 20 77  6f 72 6c 64 21 20 61 62  |Hello, world! ab|
                00000010  63 64                                             |cd|
                00000012
                10:11:12.000001 IP 10.0.0.1 > 10.0.0.2:  ip-proto-36 4
                \t0x0000:  4865 6c6c 6f2c 2077 6f72 6c64 2120 6162  Hello,.world!.ab
                \t0x0010:  6364 3132                                cd12
                """))
                .containsExactly(SD.substring(0, 36) + "3132", SD.substring(0, 36), SD.substring(0, 36) + "3132");
    }

    @Test
    void tellsAMessageALineFromAWrappedMessage() {
        assertThat(messages(BGN + "\n" + BGAK + "\n" + SD)).containsExactly(BGN, BGAK, SD);
        assertThat(messages(SD.substring(0, 32) + "\n" + SD.substring(32))).containsExactly(SD);
        assertThat(messages("TX: " + SD + "\nRX: " + BGAK)).containsExactly(SD, BGAK);
    }

    @Test
    void theProtocolOverrulesTheShapeOfTheLines() {
        assertThat(messages(SD.replaceAll(".{12}", "$0\n"))).containsExactly(SD);
    }

    @Test
    void namesTheLineOfASlip() {
        assertThatThrownBy(() -> messages("BGN\n00 00 0O 03 01 00 00 80"))
                .hasMessageStartingWith("Line 2: \"0O\" is not hex");
        assertThatThrownBy(() -> messages("TX: 00 00 00 03 0l 00 00 80"))
                .hasMessageStartingWith("Line 1: \"0l\" is not hex");
        assertThatThrownBy(() -> messages("000000030100008")).hasMessageContaining("odd number of hex digits");
        assertThatThrownBy(() -> messages("0000  00 00 00 03\n0008  01 00 00 80"))
                .hasMessageStartingWith("Line 2: offset 0008");
        assertThatThrownBy(() -> messages("0000  00 00\n*\n7ffffff0  01 00")).hasMessageStartingWith("Line 3: offset");
        assertThatThrownBy(() -> messages("Nothing here")).hasMessageStartingWith("The text holds no hex");
        assertThatThrownBy(() -> messages("00\n".repeat(200_001))).hasMessageContaining("over the limit");
        assertThatThrownBy(() -> HexImport.frames(BGN, "sscp")).hasMessageContaining("sscop");
    }

    @Test
    @OnPublicTraces
    void publishedMessagesGiveTheirPrintedValuesHereAndInTshark(@TempDir Path folder) {
        List<Frame> frames =
                HexImport.frames(TextFiles.read(Outside.shared("traces/protocols/sscop-published-hex.txt")), "SSCOP");
        Path file = folder.resolve("pasted.pcapng");
        try (TraceWriter out = TraceWriter.create(file)) {
            frames.forEach(out::write);
            out.commit();
        }
        List<String> fields = List.of("sscop.type", "sscop.sq", "sscop.mr", "sscop.s", "sscop.pad_length");
        List<String> ours = frames.stream()
                .map(frame -> Dissection.of(frame, DecodeAs.standard()))
                .map(packet -> fields.stream()
                        .map(field -> Dissect.value(packet, field))
                        .collect(Collectors.joining("\t")))
                .toList();
        assertThat(ours).containsExactly("0x01\t3\t128\t\t0", "0x02\t\t128\t\t0", "0x08\t\t\t24\t3");
        assertThat(frames.get(1).comments()).containsExactly("BGAK N(MR)=128, 3 ms later, other direction");
        assertThat(Outside.tshark(file, ("-Tfields -e " + String.join(" -e ", fields)).split(" ")))
                .isEqualTo(ours);
    }

    @Test
    void anyTextGivesFramesOrAProblem() {
        Random random = new Random(1);
        String[] pieces = {
            "00", "0000", "0010", "0x", "a", " ", "  ", "\n", ":", "*", "|", ".", "#", "=", "\\", "10:11:12", ";"
        };
        int read = 0;
        for (int i = 0; i < 3000; i++) {
            String text =
                    random.ints(30, 0, pieces.length).mapToObj(n -> pieces[n]).collect(Collectors.joining());
            try {
                read += messages(text).size();
            } catch (Problem e) {
                assertThat(e.remedy()).isNotEmpty();
            }
        }
        assertThat(read).isPositive();
    }

    private static List<String> messages(String text) {
        String tags = "000c0008" + "7373636f70000000" + "00000000";
        return HexImport.frames(text, "sscop").stream()
                .map(frame -> frame.bytes().toString().replaceFirst(tags, ""))
                .toList();
    }
}

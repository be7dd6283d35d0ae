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
import org.junit.jupiter.params.provider.CsvSource;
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
                "10. 00 00 00 03 01 00 00 80",
                "1. 00 00 00 03 01 00 00 80",
                "\u001b[32m0000\u001b[0m  00 00 00 03\n0004  \u001b[1;31m01\u001b[m 00 00 80",
                "12\t0000000301000080",
                "1400,12,0000000301000080",
                "0000:00 00 00 03\n0004:01 00 00 80",
                "00 01 02 03 04 05 06 07\n--------\n00 00 00 03 01 00 00 80",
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
                "c0a81230: 00000003 01000080",
                "0x404040 <pdu>:\t0x00\t0x00\t0x00\t0x03\n0x404044 <pdu+4>:\t0x01\t0x00\t0x00\t0x80",
                "0x7ffe12345678:\t0x00\t0x00\t0x00\t0x03\t0x01\t0x00\t0x00\t0x80",
                "{(byte) 0x00, (byte) 0x00, 0x00, 0x03, 0x01, 0x00, 0x00, (byte) 0x80}",
                "/* 0000 */ 0x00, 0x00, 0x00, 0x03,\n/* 0004 */ 0x01, 0x00, 0x00, 0x80",
                "00h 00h 00h 03h 01h 00h 00h 80h",
                "{\"port\": 12, \"pdu\": \"0000000301000080\", \"ok\": true}",
                "b'\\x00\\x00\\x00\\x03\\x01\\x00\\x00\\x80'",
                "TX 00 00 00 03 01 00 00 80 (8 bytes)",
                "`00 00 00 03 01 00 00 80`",
                "0000: 00 00 00 03  03\n0004: 01 00 00 80  81",
                "12: 00 00 00 03 01 00 00 80",
                "00000003 01 000080",
                "0000  00 00 00 03\n --More--\n0004  01 00 00 80",
                "0000  00 00 00 03   ab cd\n0004  01 00 00 80   ef 01",
                "                   80000001 03000000 ........         000000",
                "BGN\n    N(MR): 01 00 00 80\n0000  00 00 00 03 01 00 00 80",
                "10:11:12.000001 a > b\n\t0x0000:  0100 0080\n\t0x0000:  0000 0003 0100 0080"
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
                "od -x",
                "od -Ax -x",
                "od -Ax -tx2z",
                "od -Ad -tx4",
                "od -tx8z -v",
                "od -An -tx1 -v",
                "od -An -tx1z -v",
                "od -tx1 -w8",
                "xxd -e",
                "xxd -d",
                "xxd -g4 -c32",
                "xxd -g0",
                "xxd -o 4096"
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
    void aStatedLengthSaysWhereAMessageEnds() {
        assertThat(messages("TX len=16: " + BGN + "\n" + BGAK + "\n" + BGAK)).containsExactly(BGN + BGAK, BGAK);
    }

    @Test
    void aShortNumberIsBytesAmongItsLike() {
        assertThat(messages("08000001\n" + BGN + "\n08000002")).containsExactly("08000001", BGN, "08000002");
        assertThat(messages(SD.replaceAll(".{8}", "$0\n"))).containsExactly(SD);
        assertThat(messages("# 20090720\n" + BGN)).containsExactly(BGN);
    }

    @Test
    void theProtocolOverrulesTheShapeOfTheLines() {
        assertThat(messages(SD.replaceAll(".{12}", "$0\n"))).containsExactly(SD);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "20090720~00 00 00 03 01 00 00 80 | 1: this number could be a title",
                "20090720~0000000301000080 | 1: this number could be a title",
                "123456~~0000000301000080 | 1: this number could be a title",
                "08000001~0000  00 00 00 03 01 00 00 80 | 1: this number could be a title",
                "00 00 00 03 01 00 00 80~1248084672~00 00 00 03 01 00 00 80 | 2: this number could be a title",
                "pdu (len=12): 00 00 00 03 01 00 00 80 | 1: the length is given as 12, but 8 bytes",
                "TX 0x4 bytes: 00 00 00 03 01 00 00 80 | 1: the length is given as 4, but 8 bytes",
                "TX 00 00 00 03 01 00 00 80 (40 bytes) | 1: the length is given as 40",
                "tx len=8: 00 00 00 03~tx len=8: 01 00 00 80 | 1: the length is given as 8, but 4 bytes",
                "TX, length 40~0000: 61626364 61626364 61626364 08000001 | 2: the length is given as 40, but 16",
                "od~ 0000 0300 0001 8000 | 2: these words could be in either byte order",
                "od~ 64636261 08000008 01000008 | 2: these words could be in either byte order",
                "00000000: 08000000 08000008  ........ | 1: these words could be in either byte order",
                "ffff8800: 03000000 8000000a | 1: these words could be in either byte order",
                "00 00 00 03 01 00 00 80 [08] | 1: \"08\" could be bytes, or a label",
                "00 00 00 03 01 00 00 80    12 | 1: \"12\" could be bytes, or a label",
                "0000: 00 00 00 03 01 00 00 80      3f | 1: \"3f\" could be bytes, or a label",
                "12,0000000301000080,34 | 1: \"34\" could be bytes, or a label",
                "12 - 00 00 00 03 01 00 00 80 | 1: \"12\" could be bytes, or a label",
                "1248084672 0000000301000080 | 1: \"1248084672\" could be bytes, or a label",
                "0B3A:0100  00 00 00 03 01 00 00 80 | 1: \"0B3A\" could be bytes, or a label",
                "db 0x00,0x00,0x00,0x03 | 1: \"db\" could be bytes, or a label",
                "rx: 61 62 63 64 6b 60 60 60~rx: 61 62 63 64 08 00 00 01 | 2: it could be a new message",
                "0000000301000080\t12 | 1: \"12\" could be bytes, or a label",
                "0000 61 62 ab | 1: \"ab\" could be a byte or the text column",
                "0010 00 00 00 03 01 00 00 80 | 1: \"0010\" could be an offset or bytes",
                "vci 32 00 00 00 03 01 00 00 80 | 1: \"32\" could be the end of the label",
                "vci=32 00 00 00 03 01 00 00 80 | 1: \"32\" could be the end of the label",
                "I got 00 00 00 03 01 00 00 80 from it | 1: ",
                "0O 00 00 03 01 00 00 80 | 1: \"0O\" is not hex",
                "00 0O 00 03 01 00 00 80 | 1: \"0O\" is not hex",
                "00:00:0O:03:01:00:00:80 | 1: \"0O\" is not hex",
                "00 00 00 03  O1 00 00 80 | 1: \"O1\" is not hex",
                "TX: 00 00 00 03 01 00 00 80 ... | 1: the dots say",
                "0000000 00 00 00 00 00 00 00 00~*~0000100 | 3: offset 0000100 could be in octal, decimal or hex",
                "00000000: 0f000000 8000000a  ........ | 1: these words could be in either byte order",
                "00000000  02000080 | 1: \"00000000\" could be an offset or bytes",
                "00 00 00 00 03~04 01 00 00 80 | 1: \"00\" could be an offset or bytes",
                "10:11 00 00 00 03 01 00 00 80 | 1: \"10\" could be the end of the label",
                "00;00;00;03;01;00;00;80 | 1: its bytes have an unusual mark",
                "0 0 0 3 1 0 0 80 | 1: \"0\" has an odd number",
                "TX: 00000003010O0080 | 1: \"00000003010O0080\" is not hex",
                "0x404040 <pdu>: 0x03000000 0x80000001 | 1: these words could be in either byte order",
                "0000000 0000 0003 0a00 0080~0000010 | 1: these words could be in either byte order",
                "0000000 000000 001400 000001 100000~0000010 | 2: offset 0000010",
                "00 00 00 03 01 00 00 80~*~00 00 00 03 | 2: no offset says",
                "0000  00 00 00 03 01 00 00 80~* | 2: no offset says",
                "0000  00 00 00 03 01 00 00 80~0010  00 00 00 03 | 2: offset 0010 is octal, or a line is missing",
                "61626364 61626364 61626364 08000001~61626364 61626364 61626364 08000002 | 2: it could be a new message",
                "Frame 1: 8 bytes on wire (64 bits), 8 bytes captured~  Data: 0000000301000080 | 1: this frame's field"
            })
    void whatCouldBeReadTwoWaysIsRefusedByItsLine(String text, String error) {
        assertThatThrownBy(() -> messages(text.replace('~', '\n'))).hasMessageStartingWith("Line " + error);
    }

    @Test
    void laterOffsetsSettleHowOftenARowRepeats() {
        assertThat(messages("0000000 00 00 00 00 00 00 00 00\n*\n0000100 00 00 00 00 00 00 00 00\n0000110 08 00 00 01"))
                .containsExactly("00".repeat(72) + "08000001");
    }

    @Test
    void saysWhichCharactersWereTaken() {
        String text =
                "\ufeffBGN\r\n> 0000  00 00\u200b 00 03  ....\r\n> 0004  01 00 00 80  ....\n\nRX: " + BGAK + " # ok";
        assertThat(HexImport.of(text, "sscop").taken())
                .map(taken -> taken.frame() + " " + text.substring(taken.start(), taken.end()))
                .containsExactly("1 00 00\u200b 00 03", "1 01 00 00 80", "2 " + BGAK);
    }

    @ParameterizedTest
    @ValueSource(strings = {"-x", "-V -x", "-P -x", "-O ip -x", "--hexdump delimit", "--hexdump noascii"})
    void readsWhatTsharkPrints(String options) {
        Path file = Outside.project("samples/recordings/sscop/clean.udp.pcap");
        List<String> frames = new ArrayList<>();
        try (Trace trace = Traces.open(file)) {
            for (int number = 1; trace.await(number); number++) {
                frames.add(trace.reader().read(number).bytes().toString());
            }
        }
        assertThat(messages(String.join("\n", Outside.tshark(file, options.split(" "))), "eth"))
                .isEqualTo(frames);
    }

    @ParameterizedTest
    @ValueSource(strings = {"hex-marked.txt", "hex-prefix.txt", "hex-ruler.txt"})
    void agreesWithText2pcap(String name, @TempDir Path folder) {
        Path dump = Outside.project("app/src/test/cases/input/" + name);
        Path file = folder.resolve("theirs.pcapng");
        Outside.run(List.of("text2pcap", "-l", "147", dump.toString(), file.toString()));
        assertThat(messages(TextFiles.read(dump))).hasSize(2).isEqualTo(Outside.tshark(file, "-Tfields", "-edata"));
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
        return messages(text, "sscop");
    }

    static List<String> messages(String text, String protocol) {
        return HexImport.frames(text, protocol).stream()
                .map(frame -> frame.bytes()
                        .toString()
                        .substring(2 * (8 + frame.bytes().u16(2))))
                .toList();
    }
}

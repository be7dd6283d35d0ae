package dev.bowfin.dissectors.xtp.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Draft;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Composer;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.testing.Dissect;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class XtpProtocolTest {
    private static final String CONTROL = "0000000000000001 0000000000000002 00000003";
    private static final String UNSHAPED = "0008040000000000";

    @Test
    void vectorsHaveGoodChecksumsAndTheirInfoLines() {
        List<Packet> packets =
                XtpVectors.ALL.stream().map(hex -> Dissect.message("xtp", hex)).toList();
        assertThat(packets)
                .allSatisfy(
                        packet -> assertThat(values(packet, "checksum.status")).isEqualTo("1"));
        assertThat(packets.stream().map(Packet::summary))
                .containsExactly(
                        "FIRST [SREQ] Port=7000 Len=45 Alloc=65536 Sync=1",
                        "TCNTL Rseq=45 Alloc=65581 Echo=1",
                        "DATA [EOM, BTAG] Seq=45 Len=11",
                        "DATA [NOCHECK] Seq=56 Len=3",
                        "CNTL Rseq=56 Alloc=65592 Echo=1",
                        "ECNTL Rseq=400 Spans=600-800,900-1100 Alloc=65936 Echo=2",
                        "JOIN [MULTI] Port=7000 Request",
                        "JCNTL [MULTI] Rseq=0 Alloc=65536 Echo=0",
                        "DIAG Context Refused: No listener");
    }

    @Test
    void showsWhatTsharkMisreadsOrLeavesOut() {
        assertThat(values(Dissect.message("xtp", XtpVectors.FIRST), "data data.len"))
                .isEqualTo("68656c6c6f 5");
        assertThat(values(Dissect.message("xtp", XtpVectors.ECNTL), "ecntl.span_le ecntl.span_re"))
                .isEqualTo("600,900 800,1100");
        assertThat(values(Dissect.message("xtp", XtpVectors.JOIN), "aseg.dsthost aseg.srchost tspec.service"))
                .isEqualTo("239.1.2.3 192.0.2.2 6");
        assertThat(values(dissect(0x22, "0008000000000000" + UNSHAPED + "ff"), "aseg.address tspec.service data"))
                .isEqualTo("0 4 ff");
        assertThat(Dissect.message("xtp", XtpVectors.TCNTL)
                        .tree()
                        .first("xtp.tcntl.xkey")
                        .orElseThrow()
                        .start())
                .isEqualTo(56);
        assertThat(dissect(0x21, CONTROL + "00000000").summary()).isEqualTo("CNTL Rseq=1 Alloc=2 Echo=3");
        assertThat(dissect(0x28, "00000007 00000008").tree().toString()).contains("Diagnostic value: 8 bytes");
        assertThat(dissect(0x28, "00000008 0000001e 00102401c0000202 c000020100000000")
                        .summary())
                .isEqualTo("DIAG Who has 192.0.2.2?");
        assertThat(values(dissect(0x28, "00000002 00000000 411b420000"), "diag.msg"))
                .isEqualTo("A\\x1bB");
    }

    @Test
    void decodesAssumedAddressFormatsOnlyAtTheirLength() {
        Packet xns =
                dissect(0x26, "00200003 0000000a 020000000002 0451 0000000b 020000000001 4000 00000000" + UNSHAPED);
        assertThat(values(xns, "aseg.dstnet aseg.dstnode aseg.dstport aseg.srcnet aseg.srcnode aseg.srcport"))
                .isEqualTo("0x0000000a 02:00:00:00:00:02 1105 0x0000000b 02:00:00:00:00:01 16384");
        assertThat(xns.tree().toString()).contains("layout assumed");
        Packet ipv6 = dissect(
                0x26, "00282406 20010db8000000000000000000000002 20010db8000000000000000000000001 1b589c40" + UNSHAPED);
        assertThat(values(ipv6, "aseg.dsthost6 aseg.srchost6 aseg.dstport aseg.srcport"))
                .isEqualTo("2001:db8::2 2001:db8::1 7000 40000");
        Packet other = dissect(0x26, "00080006 01020304 00080402 0a0b0c0d");
        assertThat(values(other, "aseg.body tspec.body")).isEqualTo("01020304 0a0b0c0d");
        assertThat(other.malformed()).isNull();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0x20 | ''                                 | dlen is 0
            0x00 | 00                                 | Version 0 is not supported
            0x24 | 00                                 | Packet format 4 is unassigned
            0x21 | 00000000                           | dlen is 4, not 20
            0x23 | C 00000000                         | nspan is 0
            0x23 | C ffffffff                         | nspan is 4294967295, but 0 bytes
            0x25 | C                                  | too short for a traffic specifier
            0x22 | 0000000000000000                   | alen is 0, not a positive multiple of 8
            0x22 | fff8000000000000                   | alen is 65528, but only 8 bytes remain
            0x22 | 0008000100000000 0008040000000000  | alen is 8, but format 1 has 16 bytes
            0x22 | 0008000000000000 0008040100000000  | tlen is 8, but format 1 has 24 bytes
            0x26 | 0008000000000000 000804000000000001 | followed by 1 byte
            0x28 | 00000001                           | too short for code and val
            """)
    void saysWhatIsMalformed(int ptype, String payload, String fault) {
        assertThat(dissect(ptype, payload.replace("C", CONTROL)).summary())
                .contains("[Malformed XTP: ")
                .contains(fault);
    }

    @Test
    void nocheckLeavesOnlyThePayloadUnprotected() {
        assertThat(values(Dissect.message("xtp", Bytes.hex(XtpVectors.UNCHECKED).put(33, 1, 0)), "checksum.status"))
                .isEqualTo("1");
        assertThat(values(Dissect.message("xtp", Bytes.hex(XtpVectors.UNCHECKED).put(31, 1, 0)), "checksum.status"))
                .isEqualTo("0");
        assertThat(Dissect.message("xtp", Bytes.hex(XtpVectors.TAGGED).put(16, 2, 0))
                        .tree()
                        .toString())
                .contains("should be 0xa9e7", "Bad checksum");
    }

    @Test
    void bytesAfterDlenArePaddingOnEthernetAndAFaultInIp() {
        Packet padded =
                Dissect.frame(LinkType.ETHERNET, "020000000002 020000000001 817d" + XtpVectors.TAGGED + "000000");
        assertThat(padded.summary()).isEqualTo("DATA [EOM, BTAG] Seq=45 Len=11");
        assertThat(values(padded, "data checksum.status")).isEqualTo("616263 1");
        Packet overlong = Dissect.frame(
                LinkType.RAW, "45000042 00000000 4024f694 c0000201 c0000202" + XtpVectors.TAGGED + "000000");
        assertThat(overlong.summary()).contains("dlen is 11, but the header is followed by 14 bytes");
        assertThat(values(overlong, "data")).isEqualTo("616263");
    }

    @Test
    void aSnappedPacketIsNotMalformed() {
        for (String hex : XtpVectors.ALL) {
            Bytes whole = Bytes.hex(hex);
            for (int kept = 0; kept < whole.length(); kept++) {
                Frame frame = new Frame().reset(1, 0, LinkType.USER0, whole.length());
                frame.bytes().wrap(whole, 0, kept);
                Packet packet = Dissection.of(frame, Dissect.bare("xtp"));
                assertThat(packet.summary()).endsWith("[Cut short by the capture]");
                assertThat(values(packet, "checksum.status")).isNotEqualTo("0");
            }
        }
    }

    @Test
    void survivesMutation() {
        SplittableRandom random = new SplittableRandom(1);
        for (int i = 0; i < 3000; i++) {
            Bytes bytes = Bytes.hex(XtpVectors.ALL.get(i % XtpVectors.ALL.size()));
            for (int n = random.nextInt(1, 4); n > 0; n--) {
                bytes.put(
                        random.nextInt(8, bytes.length()),
                        1,
                        random.nextBoolean() ? random.nextInt(48) : random.nextInt());
            }
            Packet packet = Dissect.message(
                    "xtp", bytes.slice(0, i % 4 == 0 ? random.nextInt(1, bytes.length()) : bytes.length()));
            assertThat(packet.summary()).isNotEmpty();
            assertThat(packet.tree().toString()).contains("Xpress");
        }
    }

    @Test
    void composerRebuildsEachVectorFromItsTemplateFields() {
        Composer composer = new XtpComposer();
        for (String hex : XtpVectors.ALL) {
            Packet packet = Dissect.message("xtp", hex);
            Composer.Template template = composer.templates().stream()
                    .filter(kind -> packet.summary().startsWith(kind.name()))
                    .findFirst()
                    .orElseThrow();
            Draft draft = template.identity().copy();
            template.fields().forEach(field -> packet.tree().all(field.name()).forEach(draft::add));
            assertThat(composer.compose(draft)).hasToString(Bytes.hex(hex).toString());
        }
    }

    @Test
    void composerWritesWrongValuesAndRefusesStrayOnes() {
        Draft draft = new Draft()
                .add(XtpFields.PFORMAT, "CNTL")
                .add(XtpFields.DLEN, 9)
                .add(XtpFields.CHECK, 1);
        assertThat(new XtpComposer().compose(draft).slice(8, 10)).hasToString("00000021000000090001");
        assertThatThrownBy(() -> new XtpComposer().compose(draft.add(XtpFields.XKEY, 1)))
                .hasMessageContaining("xtp.tcntl.xkey");
    }

    @Test
    void encoderWritesTheVectorsAndTheViewReadsThem() {
        XtpEncoder out = new XtpEncoder(128);
        long returned = Long.MIN_VALUE + 1;
        XtpAddress address = XtpAddress.of(
                Address.parse("192.0.2.2").withPort(7000),
                Address.parse("192.0.2.1").withPort(40000));
        XtpTraffic traffic = new XtpTraffic(4, 1, 1400, 1_000_000, 14_000, 2_000_000, 28_000);
        assertWrote(
                out.header(XtpType.FIRST, 1, XtpOptions.SREQ, 0, 1, 65536)
                        .address(address)
                        .traffic(traffic)
                        .append(Bytes.utf8("hello")),
                XtpVectors.FIRST);
        assertWrote(
                out.header(XtpType.TCNTL, returned, 0, 0, 0, 0)
                        .control(45, 65581, 1)
                        .xkey(returned + 1)
                        .traffic(traffic),
                XtpVectors.TCNTL);
        assertWrote(
                out.header(XtpType.ECNTL, returned, 0, 0, 0, 0)
                        .control(400, 65936, 2)
                        .span(600, 800)
                        .span(900, 1100),
                XtpVectors.ECNTL);
        assertWrote(
                out.header(XtpType.DIAG, returned, 0, 0, 1, 65536)
                        .diagnostic(1, 1)
                        .append(Bytes.utf8("No listener")),
                XtpVectors.DIAG);

        XtpView view = new XtpView();
        assertThat(view.wrap(Bytes.hex(XtpVectors.FIRST + "000000"), 80)).isTrue();
        assertThat(List.of(
                        view.address(XtpType.FIRST),
                        view.traffic(XtpType.FIRST),
                        view.dataAt(XtpType.FIRST),
                        view.length()))
                .isEqualTo(List.of(address, traffic, 72, 77));
    }

    private static void assertWrote(XtpEncoder encoder, String hex) {
        assertThat(encoder.finish()).hasToString(Bytes.hex(hex).toString());
    }

    private static Packet dissect(int ptype, String payload) {
        return Dissect.message("xtp", XtpVectors.packet(ptype, payload));
    }

    private static String values(Packet packet, String names) {
        return Stream.of(names.split(" "))
                .map(name -> Dissect.value(packet, "xtp." + name))
                .collect(Collectors.joining(" "));
    }
}

package dev.bowfin.dissectors.lastport.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.Draft;
import dev.bowfin.dissectors.field.FieldTree;
import dev.bowfin.dissectors.packet.Composer;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.testing.Dissect;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every message, written out from the tables of chapter 6 without the encoder. */
class LastportProtocolTest {
    private static final String NAME = "03 564158 00000000000000000000000000";
    private static final String WORKED_EXAMPLE =
            "34000001 04000200 00000001 00000000 00000400 d4c3b2a1 01010101 03050d00 02000000 05000000 00020000 00555555 17211cfa";

    record Case(String hex, String info, String fields) {}

    private static String header(String lengthAndType) {
        return lengthAndType + "00 3412 08002b010203 0000 0000";
    }

    private static String run(String length, String subtype) {
        return header(length + "00") + subtype + "00 0700 44332211";
    }

    static List<Case> messages() {
        String start = "0201 0300 dc05 03 01 8000 14 02 3c00 efbe" + NAME;
        String solicit = "03 01 02 04 07" + NAME + "78563412 0300 e803 0900 02 4653 0300 aabbcc";
        return List.of(
                new Case(
                        header("3100 01") + start,
                        "Start VAX circuit=258 size=1500 force-checksum",
                        "length=49 type=1 flags=0x00 dst_circuit=4660 source_node=08:00:2b:01:02:03 src_circuit=258 circuit_flags=0x0003 circuit_flags.burst_delay=1 circuit_flags.force_checksum=1 datagram_size=1500 version=3 eco=1 max_associations=128 product=20 company=2 progress_timer=60 incarnation=48879 node_name_length=3 node_name=VAX"),
                new Case(header("3100 02") + start, "Stack VAX circuit=258 size=1500 force-checksum", "type=2"),
                new Case(
                        "1200 03 00 0100 08002b010203 3a80 3c00 0400",
                        "Stop (No resources) rate=58",
                        "stop_reason=4 set_rate=1 rate=58 last_rate=60"),
                new Case(header("1200 04") + "abcd", "Loop len=18", "slack=abcd"),
                new Case(
                        header("3800 05") + solicit,
                        "Advertisement VAX \"FS\" class=3 rating=1000 purge",
                        "version=3 eco=1 low_version=2 high_version=4 node_flags=0x07 node_flags.client=1 node_flags.server=1 node_flags.purge=1 node_name=VAX request_sequence=0x12345678 service_class=3 rating=1000 incarnation=9 service_name_length=2 service_name=FS descriptor_length=3 descriptor=aabbcc"),
                new Case(header("3800 06") + solicit, "Solicit Request VAX \"FS\" class=3 rating=1000 purge", "type=6"),
                new Case(
                        header("3800 07") + solicit, "Solicit Response VAX \"FS\" class=3 rating=1000 purge", "type=7"),
                new Case(
                        run("2200", "00") + "02 ff 05 03 03 1e 0200 6869",
                        "Data Request slot=2 seq=255 seg=3/5 len=2",
                        "subtype=0 status_flags.mode=0 dst_asb=7 reference=0x11223344 slot=2 sequence=255 segments=5 segment=3 short_timer=3 long_timer=30 data_length=2 data=6869"),
                new Case(
                        run("2100", "01") + "02 00 01 01 0000 0100 21",
                        "Data Response slot=2 seq=0 len=1",
                        "subtype=1 data=21"),
                new Case(
                        run("2500", "02") + "0900 0400 b405 08 02 4d54 0100 ee",
                        "Connect Request \"MT\" class=4 asb=9 size=1460 slots=8",
                        "src_asb=9 service_class=4 segment_size=1460 max_slots=8 service_name=MT data=ee"),
                new Case(
                        run("2300", "03") + "0a00 0002 04 02 4d54 0100 dd",
                        "Connect Response asb=10 size=512 slots=4",
                        "src_asb=10 segment_size=512 max_slots=4 service_name=MT data=dd"),
                new Case(
                        run("1e00", "05") + "02 07 0a 02 0301",
                        "Resync Response slot=2 seq=7",
                        "resync_timer=10 bitmap_length=2 bitmap=0301"),
                new Case(
                        run("1e00", "06") + "0400 0200 6279",
                        "Disconnect Request (Halted by client)",
                        "disconnect_reason=4 data=6279"),
                new Case(
                        run("1c00", "07") + "0a00 0000",
                        "Disconnect Response (Connect rejected)",
                        "disconnect_reason=10"));
    }

    private static void assertFields(Packet packet, String fields) {
        for (String pair : fields.split(" ", -1)) {
            String[] parts = pair.split("=", -1);
            assertThat(Dissect.value(packet, "lastport." + parts[0]))
                    .as(parts[0])
                    .isEqualTo(parts[1]);
        }
    }

    private static Packet dissect(String hex) {
        return Dissect.message("lastport", hex);
    }

    @ParameterizedTest
    @MethodSource("messages")
    void readsEachMessageAndIgnoresLinkPadding(Case message) {
        Packet packet = dissect(message.hex() + "2e2e2e2e2e2e");
        assertThat(packet.summary()).isEqualTo(message.info());
        assertThat(packet.top().bytes().length())
                .isEqualTo(Bytes.hex(message.hex()).length());
        assertFields(packet, message.fields());
    }

    @ParameterizedTest
    @MethodSource("messages")
    void composesEachMessageFromItsFields(Case message) {
        Composer composer = new LastportComposer();
        Composer.Template template = composer.templates().stream()
                .filter(candidate -> message.info().startsWith(candidate.name().replace('_', ' ')))
                .findFirst()
                .orElseThrow();
        Draft draft = template.identity().copy();
        FieldTree tree = dissect(message.hex()).tree();
        template.fields().forEach(field -> tree.all(field.name()).forEach(draft::add));
        assertThat(composer.compose(draft)).hasToString(Bytes.hex(message.hex()).toString());
    }

    @Test
    void acceptsBothSizesOfStopAndDisconnect() {
        assertFields(dissect(header("1100 03") + "02 ff"), "stop_reason=2 slack=");
        assertThat(dissect(run("1a00", "06") + "0400 ffff").summary())
                .isEqualTo("Disconnect Request (Halted by client)");
    }

    @Test
    void tellsTheFormsOfChecksumApart() {
        assertFields(
                dissect(WORKED_EXAMPLE + "00000000"),
                "checksum=0xfa1c2117 checksum.status=1 checksum.form=1 slack=555555");
        String specified = "2d" + WORKED_EXAMPLE.substring(2).replace("00555555 17211cfa", "00000000 10ccc6a4");
        assertFields(dissect(specified + "2e2e"), "checksum=0xa4c6cc10 checksum.status=1 checksum.form=2");
        assertFields(
                dissect(WORKED_EXAMPLE.replace("00000001 00000000", "00000001 00003200")),
                "checksum.status=1 checksum.form=3");
        Packet bad = dissect(WORKED_EXAMPLE.replace("03050d00", "04050d00"));
        assertFields(bad, "checksum.status=0 checksum.form=");
        assertThat(bad.summary()).endsWith("[Bad checksum]");
        assertThat(bad.tree().toString()).contains("should be 0xfa1c2118");
    }

    @Test
    void writesTheWorkedExampleInBothForms() {
        LastportWriter writer = new LastportWriter(64)
                .begin(MessageKind.DATA_REQUEST, Bytes.hex("02000000 05000000 00020000 00"))
                .set(LastportFields.DST_CIRCUIT, 4)
                .set(LastportFields.SOURCE_NODE, 0x020000000001L)
                .set(LastportFields.DST_ASB, 4)
                .set(LastportFields.REFERENCE, 0xA1B2C3D4L)
                .set(LastportFields.SLOT, 1)
                .set(LastportFields.SEQUENCE, 1)
                .set(LastportFields.SEGMENTS, 1)
                .set(LastportFields.SEGMENT, 1)
                .set(LastportFields.SHORT_TIMER, 3)
                .set(LastportFields.LONG_TIMER, 5);
        assertThat(writer.finish(ChecksumForm.SPECIFICATION).toString())
                .startsWith("2d000001")
                .endsWith("0000000010ccc6a4");
        assertThat(writer.finish(ChecksumForm.DEC).toString())
                .startsWith("34000001")
                .endsWith("0000000017ccc6a4");
    }

    @Test
    void composesWrongMessagesAndRefusesImpossibleOnes() {
        Composer composer = new LastportComposer();
        Draft wrong = new Draft().add(LastportFields.DATA_LENGTH, 9).add(LastportFields.CHECKSUM, 1);
        assertThat(Dissect.message("lastport", composer.compose(wrong)).summary())
                .contains("The fields need 41 bytes");
        assertThatThrownBy(() ->
                        composer.compose(new Draft().add(LastportFields.TYPE, 1).add(LastportFields.SLOT, 1)))
                .hasMessageContaining("no field lastport.slot");
        assertThatThrownBy(() -> composer.compose(
                        new Draft().add(LastportFields.TYPE, 1).add(LastportFields.NODE_NAME, "x".repeat(17))))
                .hasMessageContaining("holds 16 bytes");
    }

    @Test
    void saysWhatIsMalformed() {
        Map<String, String> faults = Map.of(
                "1000 01",
                "Too short for the circuit header",
                header("4000 03") + "0000",
                "MESSAGE_LEN is 64, but only 18",
                header("0800 03"),
                "less than the 16-byte circuit header",
                header("1000 00"),
                "less than the 24-byte Run header",
                header("1000 09"),
                "MSG_TYPE 9 is not defined",
                run("1800", "04"),
                "MSG_SUBTYPE 4 is not defined",
                run("2100", "01") + "02 00 01 01 0000 ffff 21",
                "The fields need 65567 bytes",
                run("1c00", "05") + "02 07 0a 80",
                "BITMAP_LEN is negative",
                header("3100 01") + "00".repeat(16) + "11" + "00".repeat(16),
                "NODE_NAME_LEN is 17",
                "1200 03 01 0100 08002b010203 0000 0000 0400",
                "there is no checksum");
        faults.forEach((hex, fault) -> assertThat(dissect(hex).summary())
                .contains("[Malformed LASTport: ")
                .contains(fault));
    }

    @Test
    void mapsWorkGroupsToTheirMulticastAddresses() {
        Map.of(0, 0x0000, 1, 0x0100, 15, 0x0F00, 100, 0x6400, 512, 0x0002, 1023, 0xFF03)
                .forEach((group, suffix) -> {
                    assertThat(LastportMessage.groupAddress(group)).isEqualTo(0x09002B040000L + suffix);
                    assertThat(LastportMessage.workGroup(0x09002B040000L + suffix))
                            .isEqualTo(group);
                });
        assertThat(LastportMessage.workGroup(0x09002B00000FL)).isEqualTo(-1);
    }

    @Test
    void neverBlamesTheSenderForASnappedFrameOrThrowsOnADamagedOne() {
        Random random = new Random(1);
        for (String hex : Stream.concat(messages().stream().map(Case::hex), Stream.of(WORKED_EXAMPLE))
                .toList()) {
            Bytes whole = Bytes.hex(hex);
            for (int cut = 0; cut < whole.length(); cut++) {
                Frame frame = new Frame().reset(1, 0, LinkType.USER0, whole.length());
                frame.bytes().wrap(whole, 0, cut);
                Packet packet = Dissection.of(frame, Dissect.bare("lastport"));
                assertThat(packet.summary()).endsWith("[Cut short by the capture]");
                assertThat(packet.tree().nodes()).isNotEmpty();
            }
            for (int i = 0; i < 300; i++) {
                Bytes damaged =
                        whole.copy().put(random.nextInt(whole.length()), 1, random.nextInt(i % 2 == 0 ? 8 : 256));
                Packet packet = Dissect.message("lastport", damaged);
                assertThat(packet.tree().toString() + packet.summary()).isNotEmpty();
                assertThat(new LastportMessage().wrap(damaged) || packet.malformed() != null)
                        .isTrue();
            }
        }
    }
}

package dev.bowfin.dissectors.link;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.link.Written.Parts;
import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.testing.Dissect;
import dev.bowfin.dissectors.testing.Mutations;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import dev.bowfin.dissectors.trace.Trace;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class CarrierDissectionTest {
    @ParameterizedTest
    @EnumSource
    void readsBytesWrittenFromTheStandard(Written written) {
        Packet packet = Dissection.of(written.frame(), Written.RULES);
        assertThat(Written.layers(packet)).isEqualTo(written.layers);
        assertThat(packet.malformed()).as(packet.summary()).isNull();
        for (String pair : written.values.split(" ", -1)) {
            String name = pair.substring(0, pair.indexOf('='));
            assertThat(name + "=" + Dissect.value(packet, name)).isEqualTo(pair);
        }
    }

    @Test
    void survivesTruncationAndDamage() {
        Mutations.ofFrames(
                Written.RULES, Stream.of(Written.values()).map(Written::frame).toList(), 300);
    }

    @Test
    void aSnappedFrameIsNotMalformed() {
        for (Written written : Written.values()) {
            Bytes bytes = written.frame().bytes();
            for (int kept = 0;
                    kept < bytes.length() && written != Written.SUNATM_TRAILER && written != Written.LANE_802_5;
                    kept++) {
                Frame frame = new Frame().reset(1, 0, written.linkType, bytes.length());
                frame.bytes().wrap(bytes, 0, kept);
                Packet packet = Dissection.of(frame, Written.RULES);
                assertThat(packet.malformed())
                        .as("%s at %d: %s", written, kept, packet.summary())
                        .isNull();
            }
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1   | 020000000002 020000000001 0806 0001     | ARP      | EtherType 0x0806 (ARP), 2 bytes
            1   | 020000000002 020000000001 1234 00       | 0x1234   | EtherType 0x1234, 1 byte
            100 | 424203 0000                             | STP      | DSAP 0x42 (STP), SSAP 0x42, 2 bytes
            100 | aaaa03 00000c 2000 01                   | SNAP     | OUI 0x00000c, PID 0x2000, 1 byte
            228 | 45000015 00000000 40800000 c0000201 c0000202 00 | SSCOPMCE | IP protocol 128 (SSCOPMCE), 1 byte
            228 | 45000015 00070001 40110000 c0000201 c0000202 00 | IPv4 | Fragment at 8 of datagram 0x0007, IP protocol 17 (UDP), 1 byte
            123 | 05 00 0010 3000                         | ATM      | Circuit 0/16 (ILMI), 2 bytes
            123 | 00 01 0005 00000001 0a000002            | ATM      | Circuit 1/5, 8 bytes
            252 | 000c0004 646e7300 00000000 00           | Exported PDU | Protocol dns, 1 byte
            1   | 020000000002 0200                       | Ethernet | No EtherType, 0 bytes [Malformed Ethernet: Too short for the header: 8 of 14 bytes]
            228 | 45000030 00000000 40060000 c0000201 c0000202 | IPv4 | IP protocol 6 (TCP), 0 bytes [Malformed IPv4: Too short for its total length: 20 of 48 bytes]
            """)
    void labelsWhatItLeavesAsData(int linkType, String hex, String label, String info) {
        Packet packet = Dissect.frame(linkType, hex);
        assertThat(packet.label()).isEqualTo(label);
        assertThat(packet.summary()).isEqualTo(info);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            6   | 1040 c00000000080 c00000000080 0230 f0f003 | 02:00:00:00:00:01 | 03:00:00:00:00:01
            10  | 50 400000000040 400000000080 f0f003        | 02:00:00:00:00:01 | 02:00:00:00:00:02
            123 | 86 01 0021 00000001 0a000002               | DTE 1/33          | DCE 1/33
            252 | 00230004 00000001 00000000 00              | DCE               | DTE
            228 | 4500001c 00000000 40110000 c0000201 c0000202 0001 0002 0008 0000 | 192.0.2.1:1 | 192.0.2.2:2
            """)
    void namesBothEnds(int linkType, String hex, String source, String destination) {
        Packet packet = Dissect.frame(linkType, hex);
        assertThat(packet.source().get()).hasToString(source);
        assertThat(packet.destination().get()).hasToString(destination);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            00010005 | atm.vci==5,sscop  | atm:sscop
            06000021 | atm.vci==33,data  | atm:data
            00000021 | atm.vci==33,sscop | atm:sscop
            00000021 | atm.vci==34,sscop | atm:data
            """)
    void theUsersRuleForACircuitWins(String header, String rule, String layers) {
        Frame frame = Frame.of(LinkType.SUNATM, 0, Bytes.hex(header + Parts.POLL));
        assertThat(Written.layers(Dissection.of(frame, DecodeAs.standard().with(rule))))
                .isEqualTo(layers);
    }

    @Test
    void eitherUdpPortMayBeTheOneThatWasNamed() {
        Frame frame = Written.RAW_IPV4.frame();
        for (int port : new int[] {40001, 40002}) {
            assertThat(Written.layers(Dissection.of(frame, DecodeAs.standard().with("udp.port==" + port + ",sscop"))))
                    .isEqualTo("raw:ip:udp:sscop");
        }
    }

    @Test
    void aWrongAal5CrcIsCorruption() {
        Frame frame = Frame.of(LinkType.SUNATM, 0, Bytes.hex("06000005" + Parts.AAL5));
        DecodeAs rules = DecodeAs.standard().with("atm.vci==5,aal5");
        assertThat(corruption(Dissection.of(frame, rules), 1)).isNull();
        frame.bytes().put(7, 1, 0x55);
        Packet packet = Dissection.of(frame, rules);
        assertThat(Written.layers(packet)).isEqualTo("atm:aal5:sscop");
        assertThat(corruption(packet, 1)).isEqualTo("The AAL5 CRC is wrong");
        assertThat(Written.layers(Dissection.of(frame, DecodeAs.standard()))).doesNotContain("aal5");
    }

    @Test
    void aWrongFcsIsCorruption() {
        Frame frame = Frame.of(LinkType.ETHERNET, 0, Bytes.hex(Parts.MACS + "88b5" + "00".repeat(46) + "5d7bf4cb"))
                .fcsLength(4);
        Packet packet = Dissection.of(frame, DecodeAs.standard());
        assertThat(corruption(packet, 0)).isNull();
        assertThat(Dissect.value(packet, "data.len")).isEqualTo("46");
        frame.bytes().put(20, 1, 1);
        packet = Dissection.of(frame, DecodeAs.standard());
        assertThat(corruption(packet, 0)).contains("frame check sequence");
        assertThat(Dissect.value(packet, "eth.fcs.status")).isEqualTo("0");
    }

    @Test
    void parsingAllocatesNothing() {
        // Cells and pseudowires look at other frames.
        List<Frame> frames = Stream.of(Written.values())
                .filter(each -> !each.name().matches("PW_.*|.*_CELL"))
                .map(Written::frame)
                .toList();
        Packet packet = Dissection.of(Trace.of("all", frames), Written.RULES).packet();
        var threads = (com.sun.management.ThreadMXBean) java.lang.management.ManagementFactory.getThreadMXBean();
        frames.forEach(packet::parse);
        long before = threads.getCurrentThreadAllocatedBytes();
        for (int i = 0; i < 1000 * frames.size(); i++) {
            packet.parse(frames.get(i % frames.size()));
        }
        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(8000);
    }

    @Test
    void tunnelsCannotNestForEver() {
        Packet packet = Dissect.frame(LinkType.ETHERNET, Parts.MACS + "81000001".repeat(40) + "0800");
        assertThat(packet.summary()).contains("More than 24 layers");
    }

    private static @Nullable String corruption(Packet packet, int depth) {
        return packet.layer(depth).protocol().corruption(packet.layer(depth));
    }
}

package dev.bowfin.dissectors.lastport.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.testing.Dissect;
import dev.bowfin.dissectors.testing.OnPublicTraces;
import dev.bowfin.dissectors.testing.Outside;
import dev.bowfin.dissectors.trace.FrameReader;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.dissectors.trace.Traces;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Traffic that Bowfin did not make. */
class LastportTracesTest {
    private static List<Packet> read(Path file) {
        List<Packet> packets = new ArrayList<>();
        try (Trace trace = Traces.open(file)) {
            FrameReader reader = trace.reader();
            for (int number = 1; trace.await(number); number++) {
                packets.add(Dissection.of(reader.read(number).copy(), DecodeAs.standard()));
            }
        }
        return packets;
    }

    private static List<Packet> recording(String name) {
        return read(Outside.project("samples/recordings/lastport/" + name));
    }

    @Test
    @OnPublicTraces
    void findsFourSolicitsAmongTheOtherDecTrafficOf1998() {
        List<Packet> all = read(Outside.shared("traces/protocols/lastport-1998.snoop"));
        List<Packet> ours = all.stream()
                .filter(packet -> packet.top().protocol().name().equals("lastport"))
                .toList();
        assertThat(all).hasSize(28).allMatch(packet -> packet.malformed() == null);
        assertThat(ours).hasSize(4).allSatisfy(packet -> {
            assertThat(packet.summary()).startsWith("Solicit Request ZINGER path check");
            assertThat(Dissect.value(packet, "lastport.length")).isEqualTo("84");
            assertThat(packet.tree()
                            .first("lastport.slack")
                            .orElseThrow()
                            .bytes()
                            .length())
                    .isEqualTo(84 - 51);
        });
    }

    @ParameterizedTest
    @CsvSource({
        "dec-advertisement.pcap,2,0",
        "dec-dec-copy.pcap.gz,4108,0",
        "mixed-checksum-rate-timeout.pcap,18,13",
        "mixed-refusal-forced-checksum.pcap,23,10",
        "mixed-resync.pcap,39,0"
    })
    void readsEveryRecording(String name, int frames, int checksums) {
        List<Packet> packets = recording(name);
        assertThat(packets)
                .hasSize(frames)
                .allMatch(packet -> packet.malformed() == null
                        && packet.top().protocol().name().equals("lastport"));
        assertThat(packets.stream()
                        .map(packet -> Dissect.value(packet, "lastport.checksum.status"))
                        .filter(status -> !status.isEmpty()))
                .hasSize(checksums)
                .containsOnly(checksums == 0 ? new String[0] : new String[] {"1"});
    }

    @Test
    void labelsTheDiskAndAsksForItAsDecDoes() {
        List<Packet> copy = recording("dec-dec-copy.pcap.gz");
        assertThat(copy.get(0).summary()).isEqualTo("Solicit Request LAD_08002B00000B \"TESTCD\" class=1");
        assertThat(Dissect.value(copy.get(0), "lastport.work_group")).isEqualTo("0");
        assertThat(Dissect.value(copy.get(0), "lastport.descriptor"))
                .isEqualTo(DiskRequests.solicit(Bytes.utf8("TESTCD")).toString());
        assertThat(Dissect.value(copy.get(4), "lastport.data"))
                .isEqualTo(DiskRequests.connect(Bytes.utf8("TESTCD")).toString());
        for (Packet answer : List.of(copy.get(1), copy.get(5))) {
            assertThat(Stream.of("service_name", "block_size", "blocks", "device", "device_type")
                            .map(field -> Dissect.value(answer, "lastport.disk." + field)))
                    .containsExactly("TESTCD", "512", "8192", "DK2:", "RRD40");
        }
        assertThat(recording("mixed-refusal-forced-checksum.pcap").get(3).tree().toString())
                .contains("LASTport/Disk (inferred)", "Refused");
    }
}

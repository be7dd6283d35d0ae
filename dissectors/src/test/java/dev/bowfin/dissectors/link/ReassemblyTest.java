package dev.bowfin.dissectors.link;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.testing.Dissect;
import dev.bowfin.dissectors.testing.Mutations;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.LinkType;
import dev.bowfin.dissectors.trace.Trace;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ReassemblyTest {
    private static final long SECOND = 1_000_000_000L;

    /** A UDP datagram of 24 bytes, in thirds. */
    private static final List<String> THIRDS = List.of("0001000200180000", "1111111111111111", "2222222222222222");

    private static final String DATA = THIRDS.get(1) + THIRDS.get(2);

    @Test
    void piecesInAnyOrderMakeTheDatagramAtTheLastOfThem() {
        Packet packet = dissect(third(7, 2, 0), third(8, 1, 0), third(7, 0, 0), third(7, 0, 0), third(7, 1, 0))
                .packet();
        assertThat(Dissect.value(packet.read(1), "ip.reassembled_in")).isEqualTo("5");
        assertThat(Dissect.value(packet.read(2), "ip.reassembled_in")).isEmpty();
        assertThat(Dissect.value(packet.read(5), "udp.payload")).isEqualTo(DATA);
        assertThat(Dissect.value(packet, "ip.fragment")).isEqualTo("3,4,5,1");
        assertThat(Dissect.value(packet, "ip.reassembled.length")).isEqualTo("24");
    }

    @Test
    void ipv6TakesItsPlaceFromTheFragmentHeader() {
        Frame[] frames = new Frame[3];
        for (int i = 0; i < 3; i++) {
            frames[i] = Frame.of(
                    LinkType.IPV6,
                    0,
                    Bytes.hex("60000000 0010 2c40" + Written.Parts.V6_ENDS
                            + "1100 %04x 00000009".formatted(8 * i + (i < 2 ? 1 : 0)) + THIRDS.get(i)));
        }
        Packet packet = dissect(frames).packet();
        assertThat(Dissect.value(packet.read(3), "udp.payload")).isEqualTo(DATA);
        assertThat(packet.read(2).summary()).startsWith("Fragment at 8 of datagram 0x00000009");
        assertThat(Dissect.value(packet, "ipv6.reassembled.in")).isEqualTo("3");
    }

    @Test
    void aStaleFragmentIsNotMixedIntoALaterDatagram() {
        Packet packet = dissect(
                        third(7, 0, 0), third(7, 1, 31 * SECOND), third(7, 2, 31 * SECOND), third(7, 0, 32 * SECOND))
                .packet();
        assertThat(Dissect.value(packet.read(3), "udp.payload")).isEmpty();
        assertThat(Dissect.value(packet.read(4), "ip.fragment")).isEqualTo("4,2,3");
    }

    @Test
    void theOldestOfTooManyUnfinishedDatagramsIsForgotten() {
        List<Frame> frames = new ArrayList<>();
        IntStream.rangeClosed(0, 4096).forEach(id -> frames.add(third(id, 0, 0)));
        frames.addAll(List.of(third(1, 1, 0), third(1, 2, 0), third(0, 1, 0), third(0, 2, 0)));
        Packet packet = dissect(frames.toArray(Frame[]::new)).packet();
        assertThat(Dissect.value(packet.read(frames.size()), "udp.payload")).isEmpty();
        assertThat(Dissect.value(packet.read(frames.size() - 2), "udp.payload")).isEqualTo(DATA);
    }

    @Test
    void neitherTheOrderOfVisitsNorThreadsChangeTheResult() {
        Random random = new Random(4);
        Frame[] frames = new Frame[600];
        for (int i = 0; i < frames.length; i++) {
            frames[i] = third(random.nextInt(20), random.nextInt(3), i * SECOND / 2);
            if (i % 9 == 0) {
                frames[i] = Frame.of(LinkType.IPV4, frames[i].time(), Mutations.mutate(frames[i].bytes(), random));
            }
        }
        Packet inOrder = dissect(frames).packet();
        List<String> expected = IntStream.rangeClosed(1, frames.length)
                .mapToObj(n -> outcome(inOrder.read(n)))
                .toList();
        assertThat(expected.stream().filter(each -> each.contains(DATA))).hasSizeGreaterThan(20);

        Dissection shared = dissect(frames);
        List<Integer> numbers =
                new ArrayList<>(IntStream.rangeClosed(1, frames.length).boxed().toList());
        Collections.shuffle(numbers, random);
        numbers.parallelStream()
                .forEach(n -> assertThat(outcome(shared.packet().read(n))).isEqualTo(expected.get(n - 1)));
    }

    private static String outcome(Packet packet) {
        return Stream.of("udp.payload", "ip.fragment", "ip.reassembled_in")
                .map(field -> Dissect.value(packet, field))
                .collect(Collectors.joining(" "));
    }

    private static Dissection dissect(Frame... frames) {
        return Dissection.of(Trace.of("fragments", List.of(frames)));
    }

    private static Frame third(int id, int which, long time) {
        String header = "4500001c %04x %04x 40110000 c0000201 c0000202".formatted(id, which + (which < 2 ? 0x2000 : 0));
        return Frame.of(LinkType.IPV4, time, Bytes.hex(header + THIRDS.get(which)));
    }
}

package dev.bowfin.stacks.st.internal.observer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.stacks.analysis.Analysis;
import dev.bowfin.stacks.sim.Fault;
import dev.bowfin.stacks.sim.Tap;
import dev.bowfin.stacks.st.internal.Rules;
import dev.bowfin.stacks.st.internal.Run;
import dev.bowfin.stacks.testing.Analyses;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The worked examples of the specification and of the aliasing paper. Expected values follow from their text. */
class StFiguresTest {
    private static final long MSL = Duration.ofSeconds(120).toNanos();

    /** Figure 11 has seven buffers. Here they have 1,024 bytes, and the Transfer runs from Offset 300 into the last. */
    private static List<String> pack(int blocksize) {
        Run run = Run.connected("", "bufsize=10 offset=300 blocksize=" + blocksize);
        assertThat(run.ask("send pattern:6200").name()).isEqualTo("sent");
        assertThat(run.b.receivedWhole().get(0).sameAs(Run.pattern(6200))).isTrue();
        return run.fields("st.op == Data", "st.b_num", "st.bufx", "st.offset", "st.stu_len");
    }

    @Test
    void figure11aBlocksOfOneBuffer() {
        assertThat(pack(10))
                .containsExactly(
                        "0 0 300 724",
                        "1 1 0 1024",
                        "2 2 0 1024",
                        "3 3 0 1024",
                        "4 4 0 1024",
                        "5 5 0 1024",
                        "6 6 0 356");
    }

    @Test
    void figure11bTwoBlocksInABuffer() {
        assertThat(pack(9))
                .containsExactly(
                        "0 0 300 212",
                        "1 0 512 512",
                        "2 1 0 512",
                        "3 1 512 512",
                        "4 2 0 512",
                        "5 2 512 512",
                        "6 3 0 512",
                        "7 3 512 512",
                        "8 4 0 512",
                        "9 4 512 512",
                        "10 5 0 512",
                        "11 5 512 512",
                        "12 6 0 356");
    }

    @Test
    void figure11cBlocksOfTwoBuffers() {
        assertThat(pack(11))
                .containsExactly(
                        "0 0 300 724",
                        "0 1 0 1024",
                        "1 2 0 1024",
                        "1 3 0 1024",
                        "2 4 0 1024",
                        "2 5 0 1024",
                        "3 6 0 356");
    }

    @Test
    void figure14TwoSegmentsWithTrailers() {
        Run run = Run.connected("segment=2 trailers=yes", "");
        run.ask("send pattern:2500");
        assertThat(run.fields(
                        "st.op == Data",
                        "st.stu_num",
                        "st.stu_len",
                        "st.flags.last",
                        "st.segment.status",
                        "st.segment.first"))
                .containsExactly("0 1024 0 - -", "1 1024 0 - -", "2 0 0 1 5", "3 452 0 - -", "4 0 1 1 8");
        List<Bytes> data = Analyses.frames(run.tap.trace()).subList(4, 9).stream()
                .map(frame -> frame.bytes().slice(22, frame.bytes().u16(12) - 8))
                .toList();
        assertThat(data.stream().map(operation -> operation.u16(12) != 0))
                .containsExactly(false, false, true, false, true);
        assertThat(plainSum(data.subList(0, 3))).isEqualTo(0xFFFF);
        assertThat(plainSum(data.subList(3, 5))).isEqualTo(0xFFFF);
    }

    @Test
    void figure14ADamagedStuFailsItsSegmentAlone() {
        Run run = Run.connected("segment=2 trailers=yes", "");
        Tap atB = run.simulation.tapAt(run.b);
        run.arm(Fault.CORRUPT, "st.stu_num == 1", 1, Duration.ZERO);
        assertThat(run.ask("send pattern:2500").name()).isEqualTo("sent");
        assertThat(run.b.receivedWhole().get(0).sameAs(Run.pattern(2500))).isTrue();
        assertThat(run.b.signals().toString()).contains("Cksum_Error");
        Analysis analysis = Analyses.of(atB.trace());
        assertThat(Analyses.errors(analysis)).singleElement().satisfies(finding -> {
            assertThat(finding.frame()).isEqualTo(5);
            assertThat(finding.message()).contains("STUs 0 to 2");
        });
        assertThat(analysis.conversations()
                        .get(0)
                        .payloads()
                        .get(0)
                        .content()
                        .read(0, 2500)
                        .sameAs(Run.pattern(2500)))
                .isTrue();
    }

    @Test
    void bSeqStopsBeforeTheFlawedBlockOfClause624() {
        Run run = Run.connected("", "blocksize=10");
        run.arm(Fault.DROP, "st.op == Data && st.b_num == 6", 2, Duration.ZERO);
        run.ask("send pattern:10240");
        assertThat(run.fields("st.op == RSR", "st.b_seq", "st.b_num")).containsExactly("5 9", "9 6");
    }

    @Test
    void thePapersRates() {
        assertThat((long) AliasingAudit.safeRate(16, MSL)).isEqualTo(546);
        assertThat((long) AliasingAudit.safeRate(32, MSL)).isEqualTo(35_791_394);
    }

    @Test
    void thePapersStuNumWrapsAfter16MegabytesIn20Milliseconds() {
        assertThat(1L << Rules.largestBlock(8)).isEqualTo(16 << 20);
        IdSeries stus = new IdSeries(IdSeries.Kind.STU_NUMBER);
        for (int i = 0; i < 100; i++) {
            // 256 bytes take 320 ns at 6,400 Mbit/s.
            stus.tally(i + 1, 320L * i);
        }
        assertThat(stus.secondsToWrap()).isCloseTo(0.021, within(0.001));
    }

    @Test
    void blockNumbersWrapBeforeTheReservedValue() {
        assertThat(Rules.blockNumber(0xFFFFFFFEL)).isEqualTo(0xFFFFFFFEL);
        assertThat(Rules.blockNumber(0xFFFFFFFFL)).isZero();
        assertThat(Rules.blockIndex(1, 0xFFFFFFFDL)).isEqualTo(0x100000000L);
        assertThat(Rules.blockIndex(0xFFFFFFFEL, 0x100000005L)).isEqualTo(0xFFFFFFFEL);
        assertThat(Rules.blockIndex(0xFFFFFFFFL, 7)).isEqualTo(-1);
    }

    /** 8.3.3, word by word. */
    private static int plainSum(List<Bytes> operations) {
        int sum = 0;
        for (Bytes operation : operations) {
            for (int at = 0; at < operation.length(); at += 2) {
                sum += operation.u16(at);
                sum = (sum & 0xFFFF) + (sum >>> 16);
            }
        }
        return sum;
    }
}

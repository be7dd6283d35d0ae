package dev.bowfin.stacks.engine.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.BitSet;
import java.util.Random;
import org.junit.jupiter.api.Test;

class RangeSetTest {
    private static final int SPAN = 120;

    @Test
    void behavesLikeASetOfBits() {
        Random random = new Random(1);
        for (int run = 0; run < 200; run++) {
            RangeSet ranges = new RangeSet();
            BitSet bits = new BitSet();
            for (int step = 0; step < 30; step++) {
                int start = random.nextInt(SPAN - 20);
                int end = start + random.nextInt(20);
                if (random.nextInt(3) == 0) {
                    ranges.remove(start, end);
                    bits.clear(start, end);
                } else {
                    assertThat(ranges.add(start, end))
                            .isEqualTo(end - start - bits.get(start, end).cardinality());
                    bits.set(start, end);
                }
                assertSame(ranges, bits, random.nextInt(SPAN));
            }
        }
    }

    private static void assertSame(RangeSet ranges, BitSet bits, int probe) {
        BitSet held = new BitSet();
        BitSet missing = new BitSet();
        ranges.forEachHeld(0, SPAN, (start, end) -> set(held, start, end));
        ranges.forEachMissing(0, SPAN, (start, end) -> set(missing, start, end));
        missing.flip(0, SPAN);
        assertThat(held).isEqualTo(bits).isEqualTo(missing);
        assertThat(ranges.size()).isEqualTo(bits.cardinality());
        assertThat(ranges.end()).isEqualTo(bits.length());
        assertThat(ranges.ranges())
                .isEqualTo(bits.stream().filter(i -> !bits.get(i + 1)).count());
        assertThat(ranges.nextMissing(probe)).isEqualTo(bits.nextClearBit(probe));
    }

    private static boolean set(BitSet bits, long start, long end) {
        bits.set((int) start, (int) end);
        return true;
    }
}

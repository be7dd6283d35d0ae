package dev.bowfin.stacks.observe;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class FrameHistoryTest {
    @Test
    void findsWhatASortedMapFinds() {
        SplittableRandom random = new SplittableRandom(1);
        FrameHistory history = new FrameHistory(1, 4096);
        TreeMap<Long, Integer> frames = new TreeMap<>();
        for (int frame = 1; frame <= 2000; frame++) {
            long unit = frame + random.nextInt(20);
            history.set(history.add(unit, unit + 1, frame), 0, -frame);
            frames.put(unit, frame);
            long sought = random.nextInt(frame + 30);
            int row = history.find(sought);
            assertThat(history.frame(row))
                    .isEqualTo(frames.getOrDefault(sought, 0))
                    .isEqualTo(-history.get(row, 0));
            Map.Entry<Long, Integer> next = frames.ceilingEntry(sought);
            int from = history.from(sought);
            assertThat(from == history.size() ? null : history.start(from))
                    .isEqualTo(next == null ? null : next.getKey());
        }
    }

    @Test
    void releasedRowsGoFirstAndTheLimitHolds() {
        FrameHistory history = new FrameHistory(0, 64);
        for (int frame = 1; frame <= 1000; frame++) {
            history.add(100L * frame, 100L * frame + 100, frame);
            history.release(100L * (frame - 20));
            assertThat(history.first(100L * (frame - 20) + 50, Long.MAX_VALUE)).isEqualTo(Math.max(1, frame - 20));
        }
        for (int frame = 1001; frame <= 2000; frame++) {
            history.add(100L * frame, 100L * frame + 100, frame);
        }
        assertThat(history.size()).isBetween(48, 64);
        assertThat(history.frame(history.find(200_099))).isEqualTo(2000);
    }
}

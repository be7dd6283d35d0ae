package dev.bowfin.dissectors.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.testing.Outside;
import dev.bowfin.dissectors.trace.internal.Opener;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Pipes, gzip, and files that are huge or that change while they are open. */
@Timeout(60)
class SourcesTest {
    @TempDir
    private Path folder;

    @Test
    void framesOfASlowFifoAppearAsTheyArriveAndClosingDoesNotWait() throws IOException {
        Path fifo = folder.resolve("fifo");
        Outside.run(List.of("mkfifo", fifo.toString()));
        try (RandomAccessFile writer = new RandomAccessFile(fifo.toFile(), "rw")) {
            writer.write(Sample.pcap(1));
            TraceFile trace = Traces.open(fifo);
            assertThat(trace.await(1)).isTrue();
            writer.write(Sample.bytes(Sample.record(2)));
            assertThat(trace.await(2)).isTrue();
            assertThat(trace.reader().read(2).bytes()).hasToString("00000002");
            assertThat(trace.complete()).isFalse();
            assertThat(trace.progress()).isNegative();
            CompletableFuture<Boolean> third = CompletableFuture.supplyAsync(() -> trace.await(3));
            trace.close();
            assertThat(third.join()).isFalse();
            assertThat(trace.damage()).isEmpty();
        }
    }

    @Test
    void followsAFileUntilItsCaptureEnds() throws IOException {
        Path file = Files.write(folder.resolve("live"), Sample.pcap(1));
        AtomicBoolean finished = new AtomicBoolean();
        try (TraceFile trace = Opener.follow(file, finished::get)) {
            byte[] second = Sample.bytes(Sample.record(2));
            Files.write(file, Arrays.copyOf(second, 18), StandardOpenOption.APPEND);
            assertThat(trace.await(1)).isTrue();
            assertThat(trace.complete()).isFalse();
            Files.write(file, Arrays.copyOfRange(second, 18, 20), StandardOpenOption.APPEND);
            finished.set(true);
            assertThat(Sample.frames(trace))
                    .extracting(frame -> frame.bytes().s32(0))
                    .containsExactly(1, 2);
            assertThat(trace.damage()).isEmpty();
            assertThat(trace.change()).isEmpty();
        }
    }

    @Test
    void readsEveryGzipMemberAndWhatPrecedesACut() throws IOException {
        ByteArrayOutputStream both = new ByteArrayOutputStream();
        both.write(Sample.gzip(Sample.pcap(5000)));
        both.write(Sample.gzip(Sample.bytes(Sample.record(5001))));
        try (TraceFile trace = Sample.open(both.toByteArray())) {
            assertThat(Sample.frames(trace)).hasSize(5001);
            assertThat(trace.format()).isEqualTo("pcap, gzip");
        }
        try (TraceFile trace = Sample.open(Arrays.copyOf(both.toByteArray(), both.size() / 2))) {
            assertThat(Sample.frames(trace)).hasSizeBetween(2000, 3000);
            assertThat(trace.damage().orElseThrow()).hasMessageContaining("gzip data is cut short");
        }
    }

    @Test
    void stopsAtGzipDataThatExpandsPastTheLimit() throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        packed.write(Sample.gzip(Sample.pcap(0)));
        byte[] member =
                Sample.gzip(Bytes.zeros(16 + (1 << 22)).put(8, 4, 1 << 22).toArray());
        for (int i = 0; i < 1000; i++) {
            packed.write(member);
        }
        try (TraceFile trace = Sample.open(packed.toByteArray())) {
            assertThat(trace.await(100)).isFalse();
            assertThat(trace.damage().orElseThrow()).hasMessageContaining("expands more than 250 times");
        }
    }

    @Test
    @DisabledOnOs(value = OS.WINDOWS, disabledReason = "the file would not be sparse")
    void readsPastEightGigabytes() throws IOException {
        Path file = Files.write(folder.resolve("sparse"), Sample.pcap(0));
        int large = 600;
        try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
            out.seek(24);
            for (int i = 1; i <= large; i++) {
                out.write(Sample.bytes("%08x 00000000 01000000 01000000".formatted(i)));
                out.seek(out.getFilePointer() + Opener.MAX_RECORD);
            }
            out.write(Sample.bytes(Sample.record(large + 1)));
        }
        try (TraceFile trace = Traces.open(file)) {
            assertThat(trace.await(large + 2)).isFalse();
            FrameReader reader = trace.reader();
            for (int number : new int[] {large + 1, 256, 257, 513, 1}) {
                assertThat(reader.read(number).time()).isEqualTo(number * 1_000_000_000L);
            }
        }
    }

    @Test
    void threadsReadInAnyOrderEvenWhenInterrupted() throws IOException {
        int count = 20_000;
        try (TraceFile trace = Traces.open(Files.write(folder.resolve("many"), Sample.pcap(count)))) {
            assertThat(trace.await(count)).isTrue();
            IntStream.range(0, 4).parallel().forEach(seed -> {
                FrameReader reader = trace.reader();
                Thread.currentThread().interrupt();
                boolean right = new Random(seed)
                        .ints(2000, 1, count + 1)
                        .allMatch(n -> reader.read(n).bytes().s32(0) == n);
                assertThat(Thread.interrupted() && right).isTrue();
            });
        }
    }

    @Test
    @DisabledOnOs(value = OS.WINDOWS, disabledReason = "an open file cannot be deleted")
    void saysWhenTheFileGrowsShrinksOrVanishes() throws IOException {
        Path file = Files.write(folder.resolve("changing"), Sample.pcap(3));
        try (TraceFile trace = Traces.open(file)) {
            assertThat(Sample.frames(trace)).hasSize(3);
            assertThat(trace.change()).isEmpty();
            Files.write(file, Sample.pcap(4));
            assertThat(trace.change().orElseThrow()).hasMessageContaining("has grown");
            Files.write(file, Sample.pcap(2));
            assertThat(trace.change().orElseThrow()).hasMessageContaining("has shrunk");
            assertThatThrownBy(() -> trace.reader().read(3))
                    .isInstanceOf(Problem.class)
                    .hasMessageContaining("cut or rewritten");
            Files.delete(file);
            assertThat(trace.change().orElseThrow()).hasMessageContaining("moved or deleted");
            assertThat(trace.reader().read(2).bytes()).hasToString("00000002");
        }
    }
}

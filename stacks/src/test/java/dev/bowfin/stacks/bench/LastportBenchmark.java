package dev.bowfin.stacks.bench;

import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.sim.Host;
import dev.bowfin.stacks.sim.Simulation;
import java.time.Duration;
import java.util.Locale;
import java.util.Objects;

/**
 * Bytes a second through two LASTport engines on a simulated link, checksums on. The arguments are the megabytes in
 * each of four transfers and the link's impairments. Run it with {@code -Xmx32m} to see that memory is constant.
 */
public final class LastportBenchmark {
    private static final int LAPS = 4;
    private static final Duration LIMIT = Duration.ofDays(365);

    private long stored;
    private boolean sent;

    private LastportBenchmark() {}

    public static void main(String[] arguments) {
        long bytes = 1_000_000 * (arguments.length > 0 ? Long.parseLong(arguments[0]) : 1000);
        new LastportBenchmark().run(bytes, arguments.length > 1 ? arguments[1] : "delay=100us");
    }

    private void run(long bytes, String link) {
        Simulation sim = Simulation.pair(Stacks.named("lastport"), link, "", "");
        Host client = sim.host("A").onSignal(this::hear);
        sim.host("B").inbox(Inbox.DISCARD).onSignal(this::hear);
        client.request("connect");
        sim.runFor(Duration.ofSeconds(10));
        for (int lap = 1; lap <= LAPS; lap++) {
            sent = false;
            long start = System.nanoTime();
            long busy = processorTime();
            client.request("send pattern:" + bytes);
            if (!sim.runUntil(() -> sent, LIMIT) || stored != lap * bytes) {
                throw new IllegalStateException("The server has " + stored + " of " + lap * bytes + " bytes");
            }
            double seconds = (System.nanoTime() - start) / 1e9;
            double processor = (processorTime() - busy) / 1e9;
            System.gc();
            Runtime runtime = Runtime.getRuntime();
            System.out.printf(
                    Locale.ROOT,
                    "%,15d bytes  %,6.0f MB/s  %,6.0f MB a processor second  %5.1f MB of heap%n",
                    stored,
                    bytes / seconds / 1e6,
                    bytes / processor / 1e6,
                    (runtime.totalMemory() - runtime.freeMemory()) / 1e6);
        }
    }

    private static long processorTime() {
        return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toNanos();
    }

    private void hear(Signal signal) {
        switch (signal.kind()) {
            case FAILED -> throw new IllegalStateException(signal.toString());
            case RECEIVED ->
                stored += (Long) Objects.requireNonNull(signal.values().get("bytes"));
            case SENT -> sent = true;
            default -> {}
        }
    }
}

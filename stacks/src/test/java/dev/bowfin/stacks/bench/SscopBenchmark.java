package dev.bowfin.stacks.bench;

import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.sim.Host;
import dev.bowfin.stacks.sim.Simulation;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Locale;

/**
 * SDUs a second through two SSCOP engines on a simulated link. The arguments are the number of SDUs and the link's
 * impairments; the default run passes the wrap at 2^24. Run it with {@code -Xmx32m} to see that memory is constant.
 */
public final class SscopBenchmark {
    private static final int SDU = 64;
    private static final int LAPS = 4;
    private static final Duration LIMIT = Duration.ofDays(3650);

    private long delivered;
    private boolean failed;

    private SscopBenchmark() {}

    public static void main(String[] arguments) {
        long sdus = arguments.length > 0 ? Long.parseLong(arguments[0]) : 20_000_000;
        new SscopBenchmark().run(sdus, arguments.length > 1 ? arguments[1] : "delay=1ms");
    }

    private void run(long sdus, String link) {
        Simulation sim = Simulation.pair(Stacks.named("sscop"), link, "", "window=256");
        Host sender = sim.host("A").onSignal(signal -> failed |= signal.kind() == SignalType.Kind.FAILED);
        sim.host("B").inbox(Inbox.DISCARD).onSignal(this::count);
        sender.request("connect");
        sim.runFor(Duration.ofSeconds(5));
        sender.request("send pattern:" + sdus * SDU + " size=" + SDU);
        for (int lap = 1; lap <= LAPS; lap++) {
            long goal = sdus * lap / LAPS;
            long before = delivered;
            long start = System.nanoTime();
            long cpuStart = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
            if (!sim.runUntil(() -> failed || delivered >= goal, LIMIT) || failed) {
                throw new IllegalStateException("The transfer failed after " + delivered + " SDUs");
            }
            double seconds = (System.nanoTime() - start) / 1e9;
            double cpu = (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - cpuStart) / 1e9;
            System.gc();
            Runtime runtime = Runtime.getRuntime();
            System.out.printf(
                    Locale.ROOT,
                    "%,12d SDUs of %d bytes  %,10.0f a second  %,10.0f a CPU second  %5.1f MB of heap%n",
                    delivered,
                    SDU,
                    (delivered - before) / seconds,
                    (delivered - before) / cpu,
                    (runtime.totalMemory() - runtime.freeMemory()) / 1e6);
        }
    }

    private void count(Signal signal) {
        if (signal.kind() == SignalType.Kind.RECEIVED) {
            if (!Integer.valueOf((int) delivered & 0xFF_FFFF)
                    .equals(signal.values().get("sn"))) {
                throw new IllegalStateException("SDU " + delivered + " came out of order: " + signal);
            }
            delivered++;
        }
    }
}

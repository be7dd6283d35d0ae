package dev.bowfin.stacks.bench;

import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.sim.Host;
import dev.bowfin.stacks.sim.Simulation;
import java.time.Duration;
import java.util.Locale;

/**
 * Moves data through two XTP engines on a simulated Ethernet, and prints the speed and the heap that stays in use.
 * The arguments are the megabytes of each round and the link's impairments.
 */
public final class XtpBenchmark {
    private static final int ROUNDS = 5;

    private XtpBenchmark() {}

    public static void main(String[] args) {
        long size = (args.length > 0 ? Long.parseLong(args[0]) : 1000) * 1_000_000;
        for (int round = 1; round <= ROUNDS; round++) {
            Simulation sim = Simulation.pair(Stacks.named("xtp"), args.length > 1 ? args[1] : "delay=1ms", "", "");
            long[] received = {0};
            Host receiver = sim.host("B").inbox(Inbox.DISCARD);
            receiver.onSignal(signal -> received[0] += (Long) signal.values().getOrDefault("bytes", 0L));
            Host sender = sim.host("A");
            long start = System.nanoTime();
            sender.request("connect data=pattern:" + size);
            sim.runUntil(() -> received[0] == size, Duration.ofDays(1));
            double seconds = (System.nanoTime() - start) / 1e9;
            if (received[0] != size) {
                throw new IllegalStateException("Only " + received[0] + " bytes arrived: " + sender.signals());
            }
            System.gc();
            long heap =
                    Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
            System.out.printf(
                    Locale.ROOT,
                    "round %d: %.0f MB/s, %.1f MB of heap in use after %.1f simulated seconds%n",
                    round,
                    (double) size / 1e6 / seconds,
                    (double) heap / 1e6,
                    (double) sim.now() / 1e9);
        }
    }
}

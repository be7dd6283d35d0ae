package dev.bowfin.stacks.bench;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.engine.internal.RangeSet;
import dev.bowfin.stacks.sim.Host;
import dev.bowfin.stacks.sim.Impairments;
import dev.bowfin.stacks.sim.Simulation;
import dev.bowfin.stacks.st.internal.StStack;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/**
 * Bytes a second through two ST engines on a simulated link, in 32 KB STUs with checksums. The arguments are the
 * length of each Write, the number of Writes, and {@code verify} to compare every byte that arrives.
 */
public final class StBenchmark implements Inbox.Item {
    private static final Duration LIMIT = Duration.ofDays(1);

    private final Source data;
    private final boolean verify;
    private final RangeSet written = new RangeSet();
    private final Bytes expected = Bytes.zeros(1 << 15);
    private SignalType.Kind latest = SignalType.Kind.OTHER;

    private StBenchmark(long length, boolean verify) {
        this.data = Source.pattern(length);
        this.verify = verify;
    }

    public static void main(String[] arguments) {
        long length = arguments.length > 0 ? Long.parseLong(arguments[0]) : 5_000_000_000L;
        int writes = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 3;
        new StBenchmark(length, List.of(arguments).contains("verify")).run(writes);
    }

    @Override
    public void write(long position, Bytes stu) {
        written.add(position, position + stu.length());
        if (verify) {
            Bytes part = expected.slice(0, stu.length());
            data.read(position, part);
            if (!part.sameAs(stu)) {
                throw new IllegalStateException("The bytes at " + position + " are wrong");
            }
        }
    }

    @Override
    public void finish() {
        if (written.size() != data.length() || written.end() != data.length()) {
            throw new IllegalStateException("Only " + written.size() + " bytes arrived");
        }
        written.clear();
    }

    @Override
    public void abandon() {
        throw new IllegalStateException("The Transfer failed");
    }

    private void run(int writes) {
        Stack st = new StStack();
        Simulation simulation = new Simulation(st);
        simulation.addLink(Carrier.HIPPI_6400, Impairments.parse("delay=10us"));
        Host sender = simulation
                .addHost("A", Role.INITIATOR)
                .parameters("max-stu=15 checksums=yes")
                .onSignal(signal -> latest = signal.kind());
        simulation
                .addHost("B", Role.RESPONDER)
                .parameters("max-stu=15 checksums=yes")
                .inbox(() -> this)
                .onSignal(signal -> {});
        sender.request("connect");
        simulation.runFor(Duration.ofSeconds(1));
        for (int i = 0; i < writes; i++) {
            long start = System.nanoTime();
            long cpu = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
            latest = SignalType.Kind.OTHER;
            sender.request(st.service(Service.SEND).request().with(Service.DATA, data));
            simulation.runUntil(() -> latest != SignalType.Kind.OTHER, LIMIT);
            if (latest != SignalType.Kind.SENT) {
                throw new IllegalStateException("The Write was not confirmed");
            }
            System.out.printf(
                    Locale.ROOT,
                    "%,d bytes %s at %.2f GB/s (%.2f GB for each second of CPU time)%n",
                    data.length(),
                    verify ? "verified" : "moved",
                    data.length() / (double) (System.nanoTime() - start),
                    data.length()
                            / (double) (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - cpu));
        }
    }
}

package dev.bowfin.stacks.st.internal.observer;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.sim.Host;
import dev.bowfin.stacks.sim.Simulation;
import dev.bowfin.stacks.st.internal.Run;
import dev.bowfin.stacks.st.internal.engine.Carriers;
import dev.bowfin.stacks.testing.SoakRun;
import dev.bowfin.stacks.testing.SoakTests;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** One seeded conversation between two ST engines, and the payloads that their users gave them. */
final class StStory {
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    private final SoakRun run;
    private final SplittableRandom random;
    private final Simulation simulation = new Simulation(Run.ST);
    private final Host a;
    private final Host b;
    private final List<SoakTests.Sent> sent = new ArrayList<>();

    /** How many signals of each host have been looked at. */
    private final Map<Host, Integer> heard = new HashMap<>();

    private final List<Host> unchecking = new ArrayList<>();
    private boolean good = true;

    StStory(SoakRun run) {
        this.run = run;
        this.random = run.random();
        Carrier carrier = Carriers.ALL.get(random.nextInt(Carriers.ALL.size()));
        boolean planted = run.plant() != null;
        simulation.addLink(carrier, run.link());
        if (!planted && random.nextInt(6) == 0) {
            simulation.addLink(
                    Carrier.ETHERNET_SNAP, run.link().with("seed=" + random.nextInt(1 << 30) + ",delay=2ms"));
        }
        a = addHost("A", Role.INITIATOR, parameters(planted));
        b = addHost("B", Role.RESPONDER, parameters(planted));
        run.start(simulation);
    }

    List<SoakTests.Sent> play() {
        ask(a, "connect");
        if (run.plant() != null) {
            playAllKinds();
        }
        for (int acts = run.plant() != null ? 0 : run.pick(1, 1, 2, 3); acts > 0 && good; acts--) {
            Host asker = random.nextInt(4) == 0 ? b : a;
            switch (random.nextInt(9)) {
                case 0, 1 -> read(asker, size(), random.nextInt(3) == 0);
                case 2, 3 -> memory(asker, 1);
                case 4 -> severalAtOnce(asker);
                case 5 -> abort(asker);
                default -> write(asker, size(), random.nextInt(3) == 0, options());
            }
        }
        if (good) {
            request(random.nextInt(4) == 0 ? b : a, "close");
        }
        simulation.runFor(Duration.ofSeconds(20));
        return sent;
    }

    private Host addHost(String name, Role role, String parameters) {
        Host host = simulation.addHost(name, role).parameters(parameters);
        if (parameters.contains("checksums=false")) {
            unchecking.add(host);
        }
        return host;
    }

    /** Whatever fails, the rest is tried, so that each planted fault has its occasions. */
    private void playAllKinds() {
        for (int i = 0; i < 3; i++) {
            write(a, random.nextInt(3000, 6000), i == 1, " send-state=yes");
        }
        read(a, random.nextInt(2000, 4000), false);
        memory(a, 4);
        good = true;
    }

    private void write(Host asker, int size, boolean unlimited, String options) {
        Bytes data = data(size);
        note(data, ask(asker, "send hex:" + data + " unlimited=" + unlimited + options));
    }

    private void read(Host asker, int size, boolean unlimited) {
        Bytes data = data(size);
        peer(asker).request("offer hex:" + data);
        boolean received = ask(asker, "read " + (unlimited ? 0 : size) + " channel=" + random.nextInt(1, 4));
        // A reader without checksums does not wait for a lost trailer, whose Last alone may show an unlimited Read's
        // end.
        note(data, received && (!unlimited || run.link().loss() == 0 || !unchecking.contains(asker)));
    }

    private void severalAtOnce(Host asker) {
        List<Bytes> all = List.of(data(size()), data(size()), data(size()));
        request(asker, "send hex:" + all.get(0) + options());
        request(peer(asker), "send hex:" + all.get(1) + options());
        request(asker, "send hex:" + all.get(2) + " unlimited=" + random.nextBoolean());
        simulation.runFor(Duration.ofSeconds(15));
        for (Host host : List.of(a, b)) {
            good &= host.signals().stream().noneMatch(signal -> signal.kind() == SignalType.Kind.FAILED);
        }
        all.forEach(data -> note(data, good && arrived(data)));
    }

    private void abort(Host asker) {
        Bytes data = data(random.nextInt(4000, 9000));
        note(data, false);
        request(asker, "send hex:" + data + " unlimited=" + random.nextBoolean() + options());
        simulation.runFor(Duration.ofNanos(random.nextLong(8 * run.link().delay())));
        boolean wholeConnection = random.nextInt(3) == 0;
        request(random.nextBoolean() ? a : b, wholeConnection ? "abort" : "end");
        simulation.runFor(Duration.ofSeconds(15));
        good = !wholeConnection;
    }

    /** Keeps a model of the region, for what each Get and FetchOp has to return. */
    private void memory(Host asker, int rounds) {
        Bytes region = Bytes.zeros(4096);
        if (!ask(asker, "region " + region.length() + " channel=" + random.nextInt(1, 4))) {
            return;
        }
        for (int i = 0; i < rounds + random.nextInt(2); i++) {
            Bytes data = data(random.nextInt(1, 1500));
            int at = Long.BYTES + random.nextInt(1500);
            boolean put = ask(asker, "put hex:" + data + " at=" + at);
            note(data, put);
            region.put(at, data);
            int length = random.nextInt(1, 1500);
            int from = Long.BYTES + random.nextInt(1500);
            if (!put && run.plant() == null) {
                return;
            }
            long before = simulation.now();
            boolean got = ask(asker, "get " + length + " at=" + from);
            // A Get that timed out may have been put together from several replies, which proves nothing.
            note(
                    region.slice(from, length).copy(),
                    got && simulation.now() - before < Duration.ofSeconds(1).toNanos());
            boolean fetched = ask(asker, "fetchop increment");
            note(region.slice(0, Long.BYTES).copy(), fetched);
            region.put(0, Long.BYTES, region.u64(0) + 1);
            if (!fetched && run.plant() == null) {
                return;
            }
        }
        if (random.nextBoolean()) {
            ask(asker, "end");
        }
    }

    private void note(Bytes data, boolean finished) {
        sent.add(new SoakTests.Sent(data, finished));
    }

    private boolean arrived(Bytes data) {
        return Stream.of(a, b).flatMap(host -> host.receivedWhole().stream()).anyMatch(data::sameAs);
    }

    /** Returns whether the request succeeded. */
    private boolean ask(Host host, String request) {
        heard.put(host, host.signals().size());
        boolean done = request(host, request) && simulation.runUntil(() -> outcome(host, request) != null, PATIENCE);
        Signal outcome = outcome(host, request);
        boolean succeeded = done && outcome.kind() != SignalType.Kind.FAILED;
        good &= succeeded;
        return succeeded;
    }

    private boolean request(Host host, String request) {
        try {
            host.request(request);
            return true;
        } catch (Problem refused) {
            // The connection or sequence is gone already.
            return false;
        }
    }

    private Signal outcome(Host host, String request) {
        String name = switch (request.split(" ", 2)[0]) {
            case "connect" -> "connected";
            case "send", "put" -> "sent";
            case "region" -> "available";
            case "fetchop" -> "fetched";
            case "end" -> "ended";
            default -> "received";
        };
        String verb = request.split(" ", 2)[0];
        String kind = verb.equals("send") ? "write" : verb.equals("end") ? "region" : verb;
        List<Signal> signals = host.signals();
        return signals.subList(heard.get(host), signals.size()).stream()
                .filter(signal -> signal.kind() == SignalType.Kind.FAILED
                        || (signal.name().equals(name)
                                && kind.equals(signal.values().getOrDefault("kind", kind))))
                .findFirst()
                .orElse(null);
    }

    private Host peer(Host host) {
        return host == a ? b : a;
    }

    /** Often a whole number of Blocks, so that no short one marks the end. */
    private int size() {
        return switch (random.nextInt(4)) {
            case 0 -> random.nextInt(1, 600);
            case 1 -> 1024 * random.nextInt(1, 5);
            default -> random.nextInt(1, 5000);
        };
    }

    private Bytes data(int size) {
        byte[] bytes = new byte[size];
        random.nextBytes(bytes);
        return Bytes.of(bytes);
    }

    private String options() {
        return " channel=" + random.nextInt(1, 4) + " send-state=" + random.nextBoolean() + " silent="
                + run.pick("none", "all-but-last", "all-but-last");
    }

    private String parameters(boolean planted) {
        int bufsize = random.nextInt(planted ? 10 : 8, 15);
        if (planted) {
            return "bufsize=%d max-stu=8 blocksize=10 cts-req=%d max-pause=20s"
                    .formatted(bufsize, random.nextInt(1, 5));
        }
        return "bufsize=%d max-stu=%d blocksize=%d offset=%d slots=%d cts-req=%d segment=%d trailers=%b checksums=%b out-of-order=%b answer-delay=%s spread=%b max-pause=20s"
                .formatted(
                        bufsize,
                        random.nextInt(8, 13),
                        random.nextInt(8, 14),
                        random.nextBoolean() ? 0 : random.nextInt(1 << bufsize),
                        random.nextInt(3) != 0 ? 256 : random.nextInt(4, 20),
                        random.nextInt(8),
                        run.pick(1, 1, 2, 3, 8),
                        random.nextInt(4) == 0,
                        random.nextInt(4) != 0,
                        random.nextInt(12) != 0,
                        run.pick("0s", "0s", "0s", "30ms"),
                        random.nextInt(4) == 0);
    }
}

package dev.bowfin.app.receive;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.internal.Lines;
import dev.bowfin.stacks.live.internal.endpoint.Transfer;
import dev.bowfin.stacks.sim.Host;
import dev.bowfin.stacks.sim.Simulation;
import dev.bowfin.stacks.testing.ForwardingEngine;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;

/**
 * One seeded {@code connect --send} to a {@code listen --once --receive} on a virtual clock, in which something goes
 * wrong at a random step. Transfer, reception, files and verdicts are the program's own.
 */
final class Ordeal {
    private static final Duration LONG_ENOUGH = Duration.ofMinutes(3);
    private static final Duration GOODBYE = Duration.ofSeconds(2);

    /** A request that ends a connection or its data before their time, as far as the protocol has it. */
    private static final List<String> ENDINGS =
            List.of("close", "abort", "release", "resync", "end", "shutdown", "close how=forced", "close now=yes");

    enum Mishap {
        LIES,
        CRASHES,
        RESTARTS,
        CLOSES_EARLY,
        IS_INTERRUPTED,
        FILLS_THE_DISK
    }

    final byte[] data;
    final Mishap mishap;
    final boolean bySender;
    final Heard heard = new Heard();
    final SmallDisk disk;

    /** The lie or the request. */
    String detail = "";

    boolean senderSucceeded;
    boolean listenerSucceeded;

    private final Stack stack;
    private final SplittableRandom random;
    private final Simulation simulation;
    private final Host sender;
    private final Host listener;
    private final Reception reception;
    private final Liar liar;
    private final String sendArguments;
    private int steps;

    /** @param sendArguments for the send, as they are typed */
    Ordeal(Stack stack, long seed, String parameters, String sendArguments, Path file) {
        this.stack = stack;
        this.sendArguments = sendArguments;
        random = new SplittableRandom(seed);
        data = new byte[1 + random.nextInt(1 << (random.nextInt(20) == 0 ? 19 : random.nextInt(8, 16)))];
        random.nextBytes(data);
        mishap = random.nextInt(3) == 0 ? Mishap.LIES : Mishap.values()[random.nextInt(Mishap.values().length)];
        bySender = mishap != Mishap.FILLS_THE_DISK && random.nextBoolean();
        steps = random.nextInt(6 + data.length / 1200);
        disk = new SmallDisk(mishap == Mishap.FILLS_THE_DISK ? random.nextInt(data.length) : Long.MAX_VALUE);
        reception = new Reception(new Store(file.toString(), file, random.nextInt(8) == 0, disk), heard);
        liar = new Liar(stack.protocol(), random.split(), random.nextBoolean());
        String faults = random.nextBoolean() ? "" : ",loss=" + random.nextInt(15) + "%,duplicate=2%,reorder=5%";
        simulation = Simulation.pair(stack, "delay=1ms,seed=" + seed + faults, "", "");
        Arguments given = Lines.arguments(stack.parameters(), Lines.words(parameters), Path.of(""));
        sender = simulation.host("A").parameters(stack.forSendingFile(given));
        listener = simulation.host("B").inbox(reception);
        sender.engine(setup -> new Watched(stack.engine(setup), bySender));
        listener.engine(setup -> new Watched(stack.engine(setup), !bySender));
    }

    void run() {
        FirstConnection first = new FirstConnection(reception);
        Transfer transfer = new Transfer(stack, Source.of(Bytes.of(data)));
        listener.onSignal(first);
        sender.onSignal(transfer);
        CompletableFuture<Long> done = transfer.start(this::submit);
        Host culprit = bySender ? sender : listener;
        if (simulation.runUntil(() -> steps < 0, LONG_ENOUGH)) {
            strike(culprit);
        }
        simulation.runUntil(done::isDone, LONG_ENOUGH);
        if (done.isCompletedExceptionally()) {
            leave(sender, "close");
        }
        simulation.runUntil(() -> first.ended().isDone(), LONG_ENOUGH);
        reception.close();
        detail = mishap == Mishap.LIES ? liar.lie() : detail;
        senderSucceeded = done.isDone() && !done.isCompletedExceptionally();
        listenerSucceeded = first.ended().isDone()
                && first.problem().isEmpty()
                && reception.problem().isEmpty();
    }

    private CompletableFuture<?> submit(Request request) {
        try {
            sender.request(
                    request.name().equals(Service.SEND)
                            ? parse("send " + sendArguments).with(Service.DATA, request.get(Service.DATA))
                            : request);
            return CompletableFuture.completedFuture(true);
        } catch (Problem refused) {
            return CompletableFuture.failedFuture(refused);
        }
    }

    private void strike(Host culprit) {
        switch (mishap) {
            case CRASHES -> culprit.kill();
            case RESTARTS -> culprit.onSignal(signal -> {}).restart();
            case IS_INTERRUPTED -> leave(culprit, bySender ? "abort" : "close");
            case CLOSES_EARLY -> {
                for (int tries = 0; detail.isEmpty() && tries < 2 * ENDINGS.size(); tries++) {
                    String ending = ENDINGS.get(random.nextInt(ENDINGS.size()));
                    detail = ask(culprit, ending) ? ending : "";
                }
            }
            case LIES, FILLS_THE_DISK -> {}
        }
    }

    /** As an endpoint does on Ctrl-C, and after a failure. */
    private void leave(Host host, String service) {
        if (ask(host, service)) {
            simulation.runUntil(() -> host.engine().idle(), GOODBYE);
        }
        if (!host.engine().idle()) {
            ask(host, "abort");
        }
        host.kill();
    }

    private boolean ask(Host host, String line) {
        try {
            host.request(parse(line));
            return true;
        } catch (Problem refused) {
            return false;
        }
    }

    private Request parse(String line) {
        return Lines.request(stack, Lines.words(line), Path.of(""));
    }

    /** Counts what an engine sends, and from the chosen step on lets the liar at it. */
    private final class Watched extends ForwardingEngine {
        private final boolean culprit;

        Watched(Engine engine, boolean culprit) {
            super(engine);
            this.culprit = culprit;
        }

        @Override
        protected void send(Route to, Bytes message, Output out) {
            steps -= culprit || mishap != Mishap.LIES ? 1 : 0;
            out.send(to, culprit && mishap == Mishap.LIES && steps < 0 ? liar.tell(message) : message);
        }
    }
}

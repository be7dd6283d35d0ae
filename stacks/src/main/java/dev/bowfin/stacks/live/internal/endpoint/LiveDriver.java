package dev.bowfin.stacks.live.internal.endpoint;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.FileProblems;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.engine.Setup;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.internal.SignalQueue;
import dev.bowfin.stacks.live.internal.LinkProblem;
import dev.bowfin.stacks.live.internal.LinkSpec;
import dev.bowfin.stacks.live.internal.Resources;
import dev.bowfin.stacks.live.internal.wire.Wires;
import dev.bowfin.stacks.sim.Fault;
import dev.bowfin.stacks.sim.Impairments;
import java.io.IOException;
import java.nio.channels.Selector;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Runs an engine on real links in real time. With nothing to do, it sleeps until a message or a deadline comes. */
public final class LiveDriver implements Driver {
    public static final int MAX_LINKS = 32;

    /** The most messages taken from one link before the others and the timers get their turn. */
    private static final int TURN = 64;

    private static final long MILLISECOND = 1_000_000;
    private static final long SHORT_NAP = 100_000;

    /** How long to go on looking after a message that closely followed another: a stream gains by not being woken. */
    private static final long ALERT = 300_000;

    private static final int MOST_REPORTS = 100;

    private final Stack stack;
    private final Role role;
    private final Selector selector;
    private final List<Port> ports = new ArrayList<>();
    private final SignalQueue pending = new SignalQueue(signal -> {});
    private final Engine.Output output = new Output();
    private final long started = System.nanoTime();
    private final long epoch;
    private final Silence silence = new Silence();
    private final Set<String> reported = new HashSet<>();
    private Consumer<Problem> onTrouble = problem -> {};
    private @Nullable Engine engine;
    private @Nullable Consumer<Frame> recorder;
    private long eventTime;
    private long lastArrival = -MILLISECOND;
    private long alertUntil;
    private long patience = Engine.NEVER;

    private LiveDriver(Stack stack, Role role, Selector selector) {
        Instant instant = Instant.now();
        this.stack = stack;
        this.role = role;
        this.selector = selector;
        this.epoch = instant.getEpochSecond() * 1_000_000_000L + instant.getNano();
    }

    /**
     * Opens the links. No message is sent or taken before {@link #start}.
     *
     * @throws LinkProblem if a link cannot be opened, or a plain Problem if it makes no sense
     */
    public static LiveDriver open(Stack stack, Role role, List<LinkSpec> links) {
        if (links.isEmpty() || links.size() > MAX_LINKS) {
            throw new Problem(links.size() + " links were named", "Name from 1 to " + MAX_LINKS);
        }
        LiveDriver driver;
        try {
            driver = new LiveDriver(stack, role, Selector.open());
        } catch (IOException e) {
            throw new LinkProblem("Cannot wait for the network: " + FileProblems.cause(e), "Close other programs", e);
        }
        for (LinkSpec spec : links) {
            try {
                int index = driver.ports.size();
                driver.ports.add(new Port(
                        driver,
                        stack.protocol(),
                        index,
                        Wires.open(stack, role, spec, index, driver.selector),
                        spec.impairments()));
            } catch (Problem problem) {
                driver.close();
                throw problem instanceof LinkProblem ? problem : problem.at("Link " + spec);
            }
        }
        return driver;
    }

    @Override
    public long now() {
        return System.nanoTime() - started;
    }

    /** The time stamp of a frame at time zero, in nanoseconds since 1970. */
    public long epoch() {
        return epoch;
    }

    @Override
    public List<Setup.Link> links() {
        return ports.stream().map(port -> port.wire.link()).toList();
    }

    @Override
    public void start(Function<Setup, Engine> factory, Arguments parameters, Inbox inbox, Consumer<Signal> listener) {
        pending.listener(listener);
        pending.clear();
        engine = factory.apply(
                new Setup(role, links(), stack.forRealLink(parameters), new SecureRandom().nextLong(), inbox));
    }

    @Override
    public Engine engine() {
        return Objects.requireNonNull(engine, "No engine has been started");
    }

    @Override
    public void onFrame(Consumer<Frame> recorder) {
        this.recorder = recorder;
    }

    @Override
    public void onTrouble(Consumer<Problem> listener) {
        onTrouble = listener;
    }

    @Override
    public void request(Request request) {
        eventTime = now();
        engine().onRequest(request, eventTime, output);
        pending.tell();
    }

    @Override
    public void send(Route to, Bytes message) {
        ports.get(to.link()).send(to.peer(), message, now());
    }

    @Override
    public @Nullable Address peer(int link) {
        return ports.get(link).peer();
    }

    @Override
    public void arm(int link, Fault fault, Predicate<Packet> match, int count, Duration delay) {
        ports.get(link).impairer.arm(fault, match, count, delay.toNanos());
    }

    @Override
    public void impair(int link, Impairments impairments) {
        ports.get(link).impairer.change(impairments);
    }

    @Override
    public void cut(int link, boolean cut) {
        ports.get(link).cut = cut;
    }

    @Override
    public boolean runUntil(BooleanSupplier condition, Duration limit) {
        long end = now() + limit.toNanos();
        while (!condition.getAsBoolean()) {
            boolean more = false;
            for (int i = 0; i < ports.size(); i++) {
                int taken = 0;
                while (taken < TURN && step(ports.get(i))) {
                    taken++;
                    if (condition.getAsBoolean()) {
                        return true;
                    }
                }
                more |= taken == TURN;
            }
            long now = now();
            if (engine().nextDeadline() <= now) {
                eventTime = now;
                engine().onTime(now, output);
                pending.tell();
                more = true;
            }
            if (now >= end) {
                return condition.getAsBoolean();
            }
            if (!more && now >= alertUntil) {
                giveUpIfRefused();
                reportSilence(now);
                sleep(Math.min(end, nextEvent()) - now);
            } else if (!more) {
                giveWay();
            }
        }
        return true;
    }

    @Override
    public boolean sending() {
        return ports.stream().anyMatch(port -> port.nextDue() != Engine.NEVER);
    }

    @Override
    public String hint() {
        return ports.stream().map(Port::hint).filter(hint -> !hint.isEmpty()).collect(Collectors.joining("; "));
    }

    @Override
    public void patience(long nanos) {
        patience = nanos;
    }

    @Override
    public void expectNothing() {
        patience = Engine.NEVER;
        silence.ignore();
    }

    @Override
    public void wake() {
        selector.wakeup();
    }

    @Override
    public void close() {
        ports.forEach(port -> port.wire.close());
        Resources.closeQuietly(selector);
    }

    boolean recording() {
        return recorder != null;
    }

    void record(Frame frame) {
        if (recorder != null) {
            recorder.accept(frame);
        }
    }

    void report(LinkProblem problem) {
        if (reported.size() < MOST_REPORTS && reported.add(problem.reason())) {
            onTrouble.accept(problem);
        }
    }

    void deliver(Route from, Address to, Bytes message, long now) {
        silence.heard();
        eventTime = now;
        alertUntil = now - lastArrival < MILLISECOND ? now + ALERT : 0;
        lastArrival = now;
        engine().onMessage(from, to, message, now, output);
        pending.tell();
    }

    /** Moves one message each way if it can. A failed link is silent for as long as another is left. */
    private boolean step(Port port) {
        boolean released = port.nextDue() != Engine.NEVER && port.release(now());
        try {
            return (!port.failed && port.wire.receive(port)) || released;
        } catch (LinkProblem problem) {
            port.failed = true;
            if (ports.stream().allMatch(each -> each.failed)) {
                throw problem;
            }
            port.lose(new LinkProblem(problem.reason(), "The other links carry on", problem));
            return released;
        }
    }

    private void giveUpIfRefused() {
        for (int i = 0; i < ports.size(); i++) {
            if (ports.get(i).wire.refusedFor() <= patience) {
                return;
            }
        }
        throw new LinkProblem("Cannot reach " + hint(), "Check the port, and that the peer is listening");
    }

    private void reportSilence(long now) {
        // Where refusals are about to end the run, one message is enough.
        if (silence.hasLasted(now)
                && (patience > Silence.NOTICED_AFTER || ports.stream().anyMatch(port -> port.wire.refusedFor() == 0))) {
            onTrouble.accept(new Problem(
                    "The peer has not answered for " + Text.duration(Silence.NOTICED_AFTER)
                            + (hint().isEmpty() ? "" : " (" + hint() + ")"),
                    "Bowfin keeps trying until the protocol's timers give up"));
        }
    }

    private long nextEvent() {
        long next = Math.min(engine().nextDeadline(), silence.due());
        for (int i = 0; i < ports.size(); i++) {
            next = Math.min(next, ports.get(i).nextDue());
        }
        return next;
    }

    @SuppressWarnings("ThreadPriorityCheck") // a peer on this host may be waiting for this very core
    private static void giveWay() {
        Thread.yield();
    }

    /** A selector counts in milliseconds, so the last part of a wait is made of short naps. */
    private void sleep(long nanos) {
        if (nanos < MILLISECOND) {
            LockSupport.parkNanos(Math.min(nanos, SHORT_NAP));
            return;
        }
        try {
            selector.select(ready -> {}, nanos / MILLISECOND);
        } catch (IOException e) {
            throw new LinkProblem("Cannot wait for the network: " + FileProblems.cause(e), "Start again", e);
        }
    }

    private final class Output implements Engine.Output {
        @Override
        public void send(Route to, Bytes message) {
            ports.get(to.link()).send(to.peer(), message, eventTime);
            // A responder's multicasts are advertisements, which nobody answers.
            if (role == Role.INITIATOR || !to.peer().isMulticast()) {
                silence.sent(eventTime);
            }
        }

        @Override
        public void signal(Signal signal) {
            pending.add(signal);
        }
    }
}

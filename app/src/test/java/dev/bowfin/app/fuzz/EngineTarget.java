package dev.bowfin.app.fuzz;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.TextFiles;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.sim.Host;
import dev.bowfin.stacks.sim.Impairments;
import dev.bowfin.stacks.sim.SimLink;
import dev.bowfin.stacks.sim.Simulation;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One protocol's engines, in both roles and in live states. The steps are their users' requests. Between them, a
 * step can tamper with the next message that arrives, repeat an earlier one in altered form, or send any bytes.
 */
final class EngineTarget implements Target {
    private static final int REQUEST = 0;
    private static final int RUN = 1;
    private static final int TAMPER = 2;
    private static final int REPEAT = 3;
    private static final int LOSE = 4;
    private static final int SERVICE = 5;
    private static final int RAW = 6;
    private static final int HOST = 7;
    private static final int KINDS = 8;
    private static final int UNREPAIRED = 0x80;
    private static final int MAX_EVENTS = 2000;
    private static final int MAX_HOSTS = 4;
    private static final Pattern ENGINE = Pattern.compile("engine (\\w+) (initiator|responder)(.*?)( peer \\S+)?");

    private final Stack stack;
    private final Forgery forgery;

    EngineTarget(Stack stack) {
        this.stack = stack;
        this.forgery = new Forgery(stack);
    }

    @Override
    public List<byte[]> seeds() {
        return Samples.matching(stack.name() + "/.*\\.scenario").stream()
                .map(file -> steps(TextFiles.read(file)))
                .filter(steps ->
                        steps.stream().filter(step -> kind(step) == HOST).count() >= 2)
                .map(Step::join)
                .toList();
    }

    @Override
    public void run(byte[] input) {
        new Session().run(Step.parse(input));
    }

    @Override
    public byte[] mutate(byte[] input, Random random) {
        List<Step> steps = new ArrayList<>(Step.parse(input));
        for (int added = 1 + random.nextInt(12); added > 0; added--) {
            byte[] head = new byte[Long.BYTES];
            random.nextBytes(head);
            int kind = List.of(TAMPER, TAMPER, TAMPER, REPEAT, REPEAT, REPEAT, LOSE, SERVICE, RUN)
                    .get(random.nextInt(9));
            Step step = new Step(head, new Bytes()).with(Step.KIND, kind).with(Step.BACK, random.nextInt(8));
            steps.add(1 + random.nextInt(steps.size()), random.nextInt(8) == 0 ? step : step.with(Step.SNAP, 0));
        }
        return Step.join(steps);
    }

    private static int kind(Step step) {
        return step.get(Step.KIND) % KINDS;
    }

    /** A scenario's engines and requests. After each request, time passes in several short runs. */
    private List<Step> steps(String scenario) {
        List<Step> steps = new ArrayList<>();
        List<String> hosts = new ArrayList<>();
        for (String line : scenario.lines().map(String::strip).toList()) {
            Matcher engine = ENGINE.matcher(line);
            String[] words = line.split(" +", 3);
            if (engine.matches()) {
                hosts.add(engine.group(1));
                int role = engine.group(2).equals("initiator") ? 0 : 1;
                steps.add(Step.of(HOST, role, engine.group(4) == null ? 0 : 1, 0, Bytes.utf8(engine.group(3))));
            } else if (hosts.contains(words[0])
                    && stack.services().stream().anyMatch(each -> each.name().equals(words[1]))) {
                steps.add(
                        Step.of(REQUEST, hosts.indexOf(words[0]), 0, 0, Bytes.utf8(line.substring(words[0].length()))));
                for (long millis : new long[] {1, 2, 20, 3000}) {
                    steps.add(Step.of(RUN, 0, 0, Step.timeCode(millis * 1_000_000), new Bytes()));
                }
            }
        }
        return steps;
    }

    /** A message as an engine was given it. */
    private record Arrival(Host receiver, Route from, Address to, Bytes message) {}

    private final class Session {
        private final Simulation simulation = new Simulation(stack);
        private final List<Arrival> arrivals = new ArrayList<>();
        private final Queue<Step> traps = new ArrayDeque<>();
        private final CheckedInbox inbox = new CheckedInbox();
        private int events;

        void run(List<Step> steps) {
            SimLink link = simulation.addLink(stack.carriers().get(0), Impairments.parse("delay=1ms"));
            try {
                steps.stream()
                        .filter(step -> kind(step) == HOST)
                        .limit(MAX_HOSTS)
                        .forEach(step -> addHost(step, link));
                simulation.hosts().forEach(Host::engine);
            } catch (Problem refusedParameters) {
                return;
            }
            if (!simulation.hosts().isEmpty()) {
                steps.forEach(step -> perform(step, link));
                pass(Duration.ofMinutes(2));
            }
        }

        private void addHost(Step step, SimLink link) {
            Host host = simulation.addHost("host", step.get(Step.FROM) % 2 == 0 ? Role.INITIATOR : Role.RESPONDER);
            host.parameters(text(step)).inbox(inbox).onSignal(signal -> Reading.requirePrintable(signal.toString()));
            host.engine(setup -> new Intercepted(
                    stack.engine(setup), (from, to, message) -> arrive(new Arrival(host, from, to, message))));
            if (step.get(Step.TO) % 2 == 1) {
                host.peer(link.carrier().group(1));
            }
        }

        private void perform(Step step, SimLink link) {
            Host host = host(step.get(Step.FROM));
            switch (kind(step)) {
                case REQUEST -> request(() -> host.request(text(step)));
                case SERVICE ->
                    request(() -> host.request(stack.services()
                            .get(step.get(Step.FIELD) % stack.services().size())
                            .request()));
                case RUN ->
                    pass(Duration.ofNanos(
                            Math.min(step.span(), Duration.ofHours(1).toNanos())));
                case TAMPER, LOSE -> traps.add(step);
                case REPEAT -> repeat(step, link);
                case RAW -> send(host, host(step.get(Step.TO)).addressOn(link), forge(step.body(), step), link);
                default -> host.engine().inspect(new Blind());
            }
        }

        private void repeat(Step step, SimLink link) {
            if (arrivals.isEmpty()) {
                return;
            }
            Arrival earlier = arrivals.get(arrivals.size() - 1 - step.get(Step.BACK) % arrivals.size());
            for (Host sender : simulation.hosts()) {
                if (sender.addressOn(link).equals(earlier.from.peer())) {
                    send(sender, earlier.to, forge(earlier.message, step), link);
                }
            }
        }

        private void send(Host sender, Address to, Bytes message, SimLink link) {
            if (message.length() <= link.carrier().maxMessage()) {
                sender.send(new Route(0, to), message);
            }
        }

        private Bytes forge(Bytes message, Step step) {
            Bytes forged = forgery.change(message, step);
            if (step.get(Step.SNAP) != 0) {
                forged = Bytes.of(Arrays.copyOf(forged.array(), step.get(Step.SNAP)));
            }
            return (step.get(Step.KIND) & UNREPAIRED) == 0 ? forgery.repair(forged) : forged;
        }

        /** What the engine is given in its place; null if it is lost. A trap lets some messages by first. */
        private Bytes arrive(Arrival arrival) {
            Reading.require(arrival.message.length() <= stack.carriers().get(0).maxMessage(), "A message is too long");
            arrivals.add(arrival);
            Step trap = traps.peek();
            Bytes message = arrival.message;
            if (trap != null && arrivals.size() % (1 + trap.get(Step.BACK) % 4) == 0) {
                message = kind(traps.remove()) == LOSE ? null : forge(message, trap);
            }
            inbox.arrived(message == null ? 0 : message.length());
            return message;
        }

        private void request(Runnable request) {
            try {
                request.run();
            } catch (Problem refusal) {
                Reading.requirePrintable(refusal.getMessage());
            }
        }

        private void pass(Duration time) {
            int last = Math.min(MAX_EVENTS, events + MAX_EVENTS / 8);
            simulation.runUntil(() -> ++events > last, time);
            simulation.hosts().forEach(host -> host.engine().inspect(new Blind()));
        }

        private Host host(int code) {
            return simulation.hosts().get(code % simulation.hosts().size());
        }

        private String text(Step step) {
            return TextTarget.withoutFiles(step.body().latin1(0, step.body().length()));
        }
    }

    private interface Interceptor {
        Bytes arrive(Route from, Address to, Bytes message);
    }

    private record Intercepted(Engine engine, Interceptor interceptor) implements Engine {
        @Override
        public void onMessage(Route from, Address to, Bytes message, long now, Output out) {
            Bytes given = interceptor.arrive(from, to, message);
            if (given != null) {
                engine.onMessage(from, to, given, now, out);
            }
        }

        @Override
        public void onRequest(Request request, long now, Output out) {
            engine.onRequest(request, now, out);
        }

        @Override
        public void onTime(long now, Output out) {
            engine.onTime(now, out);
        }

        @Override
        public long nextDeadline() {
            return engine.nextDeadline();
        }

        @Override
        public boolean idle() {
            return engine.idle();
        }

        @Override
        public void inspect(Inspector out) {
            engine.inspect(out);
        }
    }

    private static final class Blind implements Engine.Inspector {
        @Override
        public void section(String title) {}

        @Override
        public void value(String name, Object value) {}

        @Override
        public void timer(String name, long deadline) {}
    }
}

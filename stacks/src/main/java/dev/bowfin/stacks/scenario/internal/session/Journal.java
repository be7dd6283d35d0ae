package dev.bowfin.stacks.scenario.internal.session;

import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.live.internal.LinkSpec;
import dev.bowfin.stacks.live.internal.endpoint.Endpoint;
import dev.bowfin.stacks.scenario.internal.Series;
import dev.bowfin.stacks.scenario.internal.stage.Cast;
import dev.bowfin.stacks.scenario.internal.steps.Statement;
import dev.bowfin.stacks.scenario.internal.steps.Timing;
import dev.bowfin.stacks.scenario.internal.steps.ValueTests;
import dev.bowfin.stacks.scenario.internal.text.Folder;
import dev.bowfin.stacks.sim.internal.Impairer;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What was done by hand and what came of it, to be written as a scenario. Any thread may use it. */
public final class Journal {
    private static final int MOST_ENTRIES = 20_000;
    private static final long MOST_CHARACTERS = 8 << 20;
    private static final long MILLISECOND = 1_000_000;
    private static final Set<SignalType.Kind> OUTCOMES =
            EnumSet.of(SignalType.Kind.CONNECTED, SignalType.Kind.SENT, SignalType.Kind.CLOSED, SignalType.Kind.FAILED);

    private final Endpoint.Plan plan;
    private final List<String> parameters;
    private final boolean live;
    private final Cast.End self;
    private final Cast.End peer;
    private final List<Entry> entries = new ArrayList<>();
    private OptionalLong ended = OptionalLong.empty();
    private long characters;
    private boolean closing;
    private boolean full;

    /** @param byHand whether the time before it was the user's, and so is to be waited */
    record Entry(long time, boolean byHand, Supplier<String> line) {}

    Journal(Endpoint.Plan plan, List<String> parameters, Cast cast) {
        this.plan = plan;
        this.parameters = parameters;
        this.live = Series.isLive(plan.links());
        this.self = cast.ends().get(0);
        this.peer = cast.ends().get(1);
    }

    /** The lines that declare an endpoint's protocol, links and ends. Its own end comes first. */
    static List<String> cast(Endpoint.Plan plan, List<String> parameters) {
        List<String> lines = new ArrayList<>(List.of("protocol " + plan.stack().name()));
        int count = plan.links().size();
        for (int i = 0; i < count && count > 1; i++) {
            lines.add("link link" + (i + 1));
        }
        boolean initiator = plan.role() == Role.INITIATOR;
        lines.add(((initiator ? "engine A initiator " : "engine B responder ") + String.join(" ", parameters)).strip());
        lines.add(initiator ? "engine B responder" : "engine A initiator");
        return lines;
    }

    /** What follows is the endpoint's own goodbye. */
    public synchronized void end() {
        if (ended.isEmpty()) {
            ended = OptionalLong.of(System.nanoTime());
        }
    }

    public synchronized String scenario() {
        List<String> lines = setup();
        long last = entries.isEmpty() ? System.nanoTime() : entries.get(0).time();
        for (Entry entry : entries) {
            if (entry.byHand() && entry.time() - last >= MILLISECOND) {
                lines.add(pause(entry.time() - last));
            }
            lines.add(entry.line().get());
            last = entry.time();
        }
        lines.add(pause(Math.max(0, ended.orElseGet(System::nanoTime) - last) + MILLISECOND));
        if (full) {
            lines.add("inconclusive The session went on, but was too long to keep");
        }
        return String.join("\n", lines) + "\n";
    }

    synchronized Entry add(Statement statement, String comment) {
        closing |=
                statement instanceof Statement.Ask ask && ask.service().name().equals(Service.CLOSE);
        return add(true, (comment.isEmpty() ? "" : "# " + comment + "\n") + statement);
    }

    /** Its line is for the frames that it did strike, since a fault that never strikes fails a run. */
    synchronized Entry add(Trap trap) {
        Statement.Strike strike = trap.strike;
        return add(true, () -> {
            int strikes = trap.strikes();
            String line = new Statement.Strike(
                            strike.fault(),
                            strike.delay(),
                            String.valueOf(Math.max(1, strikes)),
                            live ? strike.pattern().sentBy(self) : strike.pattern())
                    .toString();
            return strikes == 0 ? "# No frame matched: " + line : line;
        });
    }

    /** Takes back what the endpoint refused. */
    synchronized void forget(Entry entry) {
        entries.remove(entry);
    }

    synchronized void signal(Signal signal) {
        SignalType.Kind kind = signal.kind();
        if (!OUTCOMES.contains(kind) || ended.isPresent()) {
            return;
        }
        if (live && kind == SignalType.Kind.FAILED) {
            add(false, "# " + self.name() + " reported: " + signal);
            return;
        }
        // Someone else's user did these, and a simulated peer must be told to.
        if (live && kind == SignalType.Kind.CONNECTED && plan.role() == Role.RESPONDER) {
            add(true, "maybe " + ofPeer(Service.CONNECT));
        } else if (live && kind == SignalType.Kind.CLOSED && !closing) {
            add(true, "maybe " + ofPeer(Service.CLOSE));
        }
        closing &= kind != SignalType.Kind.CLOSED;
        String name = kind.name().toLowerCase(Locale.ROOT);
        add(false, new Statement.Expect(self, false, name, new ValueTests(Folder.ANYWHERE), new Timing()).toString());
    }

    private Statement ofPeer(String service) {
        return new Statement.Ask(peer, plan.stack().service(service), Map.of(), Folder.ANYWHERE);
    }

    private List<String> setup() {
        List<String> lines = new ArrayList<>();
        if (live) {
            lines.add("# Recorded against a real peer. To meet it again, run with --link "
                    + plan.links().stream().map(LinkSpec::toString).collect(Collectors.joining(" --link ")));
        }
        lines.addAll(cast(plan, parameters));
        lines.add("title " + plan.stack().protocol().label() + " "
                + plan.role().name().toLowerCase(Locale.ROOT) + ", as driven by hand");
        for (int i = 0; i < plan.links().size(); i++) {
            String settings = Stream.of(
                            plan.links().get(i).toString().replaceAll("\\s", "").split(","))
                    .filter(word -> word.matches("(?i)(carrier|" + String.join("|", Impairer.SETTINGS) + ")=.*"))
                    .collect(Collectors.joining(" "));
            if (!settings.isEmpty()) {
                lines.add("link " + (plan.links().size() == 1 ? "" : "link" + (i + 1) + " ") + settings);
            }
        }
        lines.add("record at " + self.name());
        lines.add("");
        return lines;
    }

    private Entry add(boolean byHand, String line) {
        characters += line.length();
        return add(byHand, () -> line);
    }

    private Entry add(boolean byHand, Supplier<String> line) {
        Entry entry = new Entry(System.nanoTime(), byHand, line);
        full |= entries.size() == MOST_ENTRIES || characters > MOST_CHARACTERS;
        if (!full) {
            entries.add(entry);
        }
        return entry;
    }

    private static String pause(long nanos) {
        return new Statement.Wait(nanos / MILLISECOND + "ms").toString();
    }
}

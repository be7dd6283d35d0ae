package dev.bowfin.app.ui.endpoint;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.live.internal.LinkSpec;
import dev.bowfin.stacks.sim.internal.Impairer;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** What was done by hand and what came of it, to be written as a scenario. Any thread may use it. */
final class Journal {
    private static final int MOST_SIGNALS = 10_000;
    private static final long MILLISECOND = 1_000_000;
    private static final Set<SignalType.Kind> OUTCOMES =
            EnumSet.of(SignalType.Kind.CONNECTED, SignalType.Kind.SENT, SignalType.Kind.CLOSED, SignalType.Kind.FAILED);

    private static final Map<String, String> UNIMPAIRED = Map.of("delay", "0ms", "bandwidth", "0bit", "seed", "1");

    private final EndpointPlan plan;

    private final String self;
    private final String peer;
    private final List<Entry> entries = new ArrayList<>();
    private final Set<SignalType.Kind> asked = EnumSet.noneOf(SignalType.Kind.class);
    private OptionalLong ended = OptionalLong.empty();

    /** @param byHand whether the time before it was the user's, and so is to be waited */
    record Entry(long time, boolean byHand, Supplier<String> line) {}

    Journal(EndpointPlan plan) {
        this.plan = plan;

        self = plan.role() == Role.INITIATOR ? "A" : "B";
        peer = plan.role() == Role.INITIATOR ? "B" : "A";
    }

    synchronized Entry request(boolean ofPeer, Service service, List<String> arguments) {
        if (service.name().equals(Service.CLOSE)) {
            asked.add(SignalType.Kind.CLOSED);
        }
        String line = (ofPeer ? peer : self) + " " + service.name() + " " + String.join(" ", arguments);
        return add(true, line::strip);
    }

    synchronized Entry raw(int link, Bytes message, String summary) {
        String line = self + " raw hex:" + message + (plan.links().size() > 1 ? " on " + linkName(link) : "");
        return add(true, () -> "# " + summary + "\n" + line);
    }

    synchronized Entry fault(Trap trap) {
        String pattern = (plan.simulated() ? "any" : "any from " + self)
                + (trap.filter.isEmpty() ? "" : " where " + trap.filter);
        String verb =
                EndpointPlan.word(trap.fault) + (trap.delay.isZero() ? " " : " " + time(trap.delay.toNanos()) + " ");
        return add(true, () -> {
            int strikes = trap.strikes();
            // A fault that never strikes would fail the run.
            return (strikes == 0 ? "# No frame matched: " : "") + verb + (strikes > 1 ? strikes + " " : "") + pattern;
        });
    }

    synchronized Entry cut(int link, boolean cut) {
        return add(true, () -> ((cut ? "cut " : "restore ") + linkName(link)).strip());
    }

    /** A scenario's line changes only the settings that it names, so those that are gone are named too. */
    synchronized Entry impair(int link, List<String> before, List<String> after) {
        Map<String, String> settings = new LinkedHashMap<>();
        for (String word : before) {
            String name = settingName(word);
            settings.put(name, name + "=" + UNIMPAIRED.getOrDefault(name, "0%"));
        }
        after.forEach(word -> settings.put(settingName(word), word));
        String line = ("impair " + linkName(link)).strip() + " " + String.join(" ", settings.values());
        return add(true, () -> line);
    }

    private static String settingName(String word) {
        return word.substring(0, word.indexOf('=')).toLowerCase(Locale.ROOT);
    }

    /** Takes back what the endpoint refused. */
    synchronized void forget(Entry entry) {
        entries.remove(entry);
    }

    synchronized void signal(Signal signal) {
        SignalType.Kind kind = signal.kind();
        if (!OUTCOMES.contains(kind) || ended.isPresent() || entries.size() >= MOST_SIGNALS) {
            return;
        }
        boolean ours = asked.remove(kind);
        if (!plan.simulated()) {
            // Someone else's user did these, and a simulated peer must be told to.
            if (kind == SignalType.Kind.CONNECTED && plan.role() == Role.RESPONDER) {
                add(true, () -> "maybe " + peer + " " + Service.CONNECT);
            } else if (kind == SignalType.Kind.CLOSED && !ours) {
                add(true, () -> "maybe " + peer + " " + Service.CLOSE);
            } else if (kind == SignalType.Kind.FAILED) {
                add(false, () -> "# " + self + " reported: " + signal);
                return;
            }
        }
        add(false, () -> self + " expect " + EndpointPlan.word(kind));
    }

    /** What follows is the endpoint's own goodbye. */
    synchronized void end() {
        if (ended.isEmpty()) {
            ended = OptionalLong.of(System.nanoTime());
        }
    }

    synchronized String scenario() {
        List<String> lines = new ArrayList<>(setup());
        long last = entries.isEmpty() ? System.nanoTime() : entries.get(0).time();
        for (Entry entry : entries) {
            if (entry.byHand() && entry.time() - last >= MILLISECOND) {
                lines.add("wait " + time((entry.time() - last) / MILLISECOND * MILLISECOND));
            }
            lines.add(entry.line().get());
            last = entry.time();
        }
        long rest = Math.max(0, ended.orElseGet(System::nanoTime) - last) / MILLISECOND + 1;
        lines.add("wait " + time(rest * MILLISECOND));
        return String.join("\n", lines) + "\n";
    }

    private List<String> setup() {
        List<String> lines = new ArrayList<>();
        if (!plan.simulated()) {
            lines.add("# Recorded against a real peer. To meet it again, run with --link "
                    + plan.links().stream().map(LinkSpec::toString).collect(Collectors.joining(" --link ")));
        }
        lines.add("protocol " + plan.stack().name());
        lines.add("title " + plan.title() + ", as driven by hand");
        for (int i = 0; i < plan.links().size(); i++) {
            LinkSpec link = plan.links().get(i);
            StringJoiner line = new StringJoiner(" ").add(("link " + linkName(i)).strip());
            LinkChoice.words(link, Impairer.SETTINGS).forEach(line::add);
            LinkChoice.words(link, List.of("carrier")).forEach(line::add);
            if (line.toString().contains(" ")) {
                lines.add(line.toString());
            }
        }
        Role other = plan.role() == Role.INITIATOR ? Role.RESPONDER : Role.INITIATOR;
        String parameters = String.join(" ", plan.parameters().words());
        lines.add(("engine " + self + " " + EndpointPlan.word(plan.role()) + " " + parameters).strip());
        lines.add("engine " + peer + " " + EndpointPlan.word(other));
        lines.add("record at " + self);
        lines.add("");
        return lines;
    }

    private Entry add(boolean byHand, Supplier<String> line) {
        Entry entry = new Entry(System.nanoTime(), byHand, line);
        entries.add(entry);
        return entry;
    }

    /** Empty if it is the only one. */
    private String linkName(int link) {
        return plan.links().size() == 1 ? "" : "link" + (link + 1);
    }

    private static String time(long nanos) {
        return nanos % MILLISECOND == 0 ? nanos / MILLISECOND + "ms" : nanos + "ns";
    }
}

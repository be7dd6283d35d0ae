package dev.bowfin.app.cli;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.filter.Filter;
import dev.bowfin.dissectors.internal.AtomicFile;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.engine.internal.Quantities;
import dev.bowfin.stacks.internal.Lines;
import dev.bowfin.stacks.live.internal.LinkProblem;
import dev.bowfin.stacks.live.internal.endpoint.Endpoint;
import dev.bowfin.stacks.live.internal.endpoint.Snapshot;
import dev.bowfin.stacks.sim.Fault;
import dev.bowfin.stacks.sim.Impairments;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.Predicate;

/** Carries out the lines that are typed at an endpoint's prompt. */
final class Interpreter {
    private static final long STANDARD_WAIT = 30_000_000_000L;

    private final Endpoint endpoint;
    private final SignalLog log;
    private final Manual manual;
    private final boolean scripted;

    /** @param scripted whether lines come without pause, so that connect, send and close must wait for their ends */
    Interpreter(Endpoint endpoint, SignalLog log, Manual manual, boolean scripted) {
        this.endpoint = endpoint;
        this.log = log;
        this.manual = manual;
        this.scripted = scripted;
    }

    /**
     * Gives false when the user has asked to leave.
     *
     * @throws Problem if the line is wrong or refused
     */
    boolean run(String line) throws InterruptedException {
        List<String> words = line.strip().startsWith("#")
                ? List.of()
                : Lines.words(line.replace('“', '"').replace('”', '"'));
        if (words.isEmpty()) {
            return true;
        }
        String command = words.get(0).toLowerCase(Locale.ROOT);
        List<String> rest = words.subList(1, words.size());
        if (manual.service(command).isPresent()) {
            request(Lines.request(endpoint.stack(), words, Path.of("")));
            return true;
        }
        switch (command) {
            case "quit", "exit" -> {
                return false;
            }
            case "help", "?" -> log.line((rest.isEmpty() ? manual.help() : manual.help(rest.get(0))).stripTrailing());
            case "show" -> log.line(show(Interrupt.await(endpoint.inspect())));
            case "wait" -> waitFor(rest);
            case "drop", "duplicate", "corrupt" -> arm(Fault.valueOf(command.toUpperCase(Locale.ROOT)), 0, rest);
            case "delay" -> arm(Fault.DELAY, Quantities.duration(first(rest)), rest.subList(1, rest.size()));
            case "impair" -> onLink(rest, (link, text) -> endpoint.impair(link, Impairments.parse(text)));
            case "cut", "restore" -> onLink(rest, (link, text) -> endpoint.cut(link, command.equals("cut")));
            case "raw" -> onLink(rest, (link, text) -> endpoint.send(link, bytes(text)));
            case "dump" -> dump(rest);
            case "peer" -> Interrupt.await(endpoint.submitToPeer(Lines.request(endpoint.stack(), rest, Path.of(""))));
            default -> throw manual.unknown(command);
        }
        return true;
    }

    private void request(Request request) throws InterruptedException {
        log.forget();
        Interrupt.await(endpoint.submit(request));
        SignalType.Kind end = switch (request.name()) {
            case Service.CONNECT -> SignalType.Kind.CONNECTED;
            case Service.SEND -> SignalType.Kind.SENT;
            case Service.CLOSE -> SignalType.Kind.CLOSED;
            default -> null;
        };
        if (scripted && end != null) {
            expect(Manual.word(end), Long.MAX_VALUE);
        }
    }

    private void waitFor(List<String> words) throws InterruptedException {
        String what = first(words);
        if (what.matches("[\\d.].*")) {
            TimeUnit.NANOSECONDS.sleep(Quantities.duration(String.join("", words)));
        } else if (manual.signals().stream().anyMatch(what::equalsIgnoreCase)) {
            expect(what, words.size() > 1 ? Quantities.duration(words.get(1)) : STANDARD_WAIT);
        } else {
            throw new Problem(
                    "There is no signal \"" + Text.printable(what) + "\"", Text.suggestion(what, manual.signals()));
        }
    }

    /** A connection that ends will give no other signal, so that ends the wait too. */
    private void expect(String what, long nanos) throws InterruptedException {
        Predicate<Signal> wanted = signal ->
                signal.name().equalsIgnoreCase(what) || signal.kind().name().equalsIgnoreCase(what);
        Signal signal = log.await(
                        wanted.or(
                                each -> each.kind() == SignalType.Kind.FAILED || each.kind() == SignalType.Kind.CLOSED),
                        nanos)
                .orElseThrow(() -> new LinkProblem(
                        "No signal " + what + " came in " + Text.duration(nanos), "Check the link and the peer"));
        if (!wanted.test(signal)) {
            throw new LinkProblem("Instead of " + what + " came " + signal, "Check the link and the peer");
        }
    }

    private void dump(List<String> words) {
        Path file = Path.of(Quantities.unquote(first(words)));
        String name = words.size() > 1 ? words.get(1) : "";
        Signal signal = log.lastWithData(name)
                .orElseThrow(() -> new Problem(
                        "No signal " + (name.isEmpty() ? "" : Text.printable(name) + " ") + "has brought data",
                        "Wait for one, or use --receive FILE for whole payloads"));
        Bytes data = signal.data().values().iterator().next();
        AtomicFile.write(file, data.toArray());
        log.line("saved " + Text.count(data.length(), "byte") + " of " + signal.name() + " in "
                + Text.printable(file.toString()));
    }

    private void arm(Fault fault, long delay, List<String> words) {
        Filter filter = words.isEmpty() ? Filter.ALL : Filter.compile(String.join(" ", words), Catalog.standard());
        Interrupt.await(endpoint.arm(fault, filter, 1, Duration.ofNanos(delay)));
    }

    /** A link's number has one digit, so that it cannot be taken for a byte in hex. */
    private static void onLink(List<String> words, BiFunction<Integer, String, CompletableFuture<?>> action) {
        boolean numbered = !words.isEmpty() && words.get(0).matches("\\d");
        Interrupt.await(action.apply(
                numbered ? Integer.parseInt(words.get(0)) - 1 : 0,
                String.join(" ", words.subList(numbered ? 1 : 0, words.size()))));
    }

    private static Bytes bytes(String hex) {
        Source data = Quantities.data("hex:" + hex.replaceAll("^hex:|\\s", ""));
        return data.read(0, (int) data.length());
    }

    private static String first(List<String> words) {
        if (words.isEmpty()) {
            throw new Problem("The command needs more", "Type help to see what");
        }
        return words.get(0);
    }

    private static String show(Snapshot snapshot) {
        StringJoiner lines = new StringJoiner("\n").setEmptyValue("Nothing is open.");
        for (Snapshot.Section section : snapshot.sections()) {
            if (!section.title().isEmpty()) {
                lines.add(section.title());
            }
            int width = section.entries().stream()
                    .mapToInt(entry -> entry.name().length())
                    .max()
                    .orElse(0);
            section.entries()
                    .forEach(entry -> lines.add("  " + entry.name()
                            + " ".repeat(width + 2 - entry.name().length()) + entry.value()));
        }
        return lines.toString();
    }
}

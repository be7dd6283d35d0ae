package dev.bowfin.app.ui.endpoint;

import dev.bowfin.app.receive.Reception;
import dev.bowfin.app.receive.Store;
import dev.bowfin.app.ui.live.LiveSource;
import dev.bowfin.app.ui.workspace.Messages;
import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.live.internal.LinkSpec;
import dev.bowfin.stacks.live.internal.endpoint.Endpoint;
import dev.bowfin.stacks.live.internal.endpoint.Snapshot;
import dev.bowfin.stacks.sim.Impairments;
import dev.bowfin.stacks.sim.internal.Impairer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import javafx.beans.property.ObjectProperty;
import javafx.beans.property.SimpleObjectProperty;
import javafx.beans.property.SimpleStringProperty;
import javafx.beans.property.StringProperty;
import javafx.collections.FXCollections;
import javafx.collections.ObservableList;

/** One run of an endpoint, and all that the user does with it. It is opened on a worker, and then is the UI thread's. */
final class Exchange {
    private static final int LONGEST_SHOWN = 200;

    final EndpointPlan plan;
    final SignalLog log = new SignalLog();
    final Journal journal;
    final ObservableList<Trap> traps = FXCollections.observableArrayList();
    final ObjectProperty<Snapshot> snapshot = new SimpleObjectProperty<>(new Snapshot(0, List.of()));

    /** Why the last thing that was asked was refused; empty if it was not. */
    final StringProperty refusal = new SimpleStringProperty("");

    private final Executor ui;
    private final Endpoint endpoint;
    private final Consumer<Problem> warn;
    private final Reception reception;
    private final List<List<String>> impairments = new ArrayList<>();
    private final Map<String, Values> arguments = new HashMap<>();
    private final CompletableFuture<Boolean> connected = new CompletableFuture<>();
    private boolean inspecting;
    private boolean discarding;
    private boolean warned;
    private boolean closed;

    /** @param warn is told on the UI thread of data that did not get across */
    Exchange(EndpointPlan plan, Path traceFile, Executor ui, Consumer<Problem> warn) {
        this.plan = plan;
        this.ui = ui;
        this.warn = warn;
        journal = new Journal(plan);
        for (LinkSpec link : plan.links()) {
            List<String> words = new ArrayList<>(LinkChoice.words(link, Impairer.SETTINGS));
            if (plan.simulated() && LinkChoice.words(link, List.of("delay")).isEmpty()) {
                words.add("delay=" + link.impairments().delay() / 1_000_000 + "ms");
            }
            impairments.add(words);
        }
        reception = new Reception(
                plan.receiveFile() == null ? null : Store.at(plan.receiveFile(), plan.messages()), new Receipts());
        try {
            endpoint = Endpoint.plan(plan.stack(), plan.role(), plan.links())
                    .parameters(plan.parameters().arguments())
                    .inbox(reception)
                    .onSignal(this::hear)
                    .onTrouble(trouble -> log.add(SignalLog.Kind.FAILURE, trouble.getMessage()))
                    .record(traceFile)
                    .start();
        } catch (RuntimeException e) {
            reception.close();
            throw e;
        }
    }

    LiveSource.Opened<Exchange> opened() {
        return new LiveSource.Opened<>(this, endpoint.trace(), null, endpoint.ended(), this::close);
    }

    /** Its own address on each link. */
    String addresses() {
        return endpoint.links().stream().map(link -> link.local().toString()).collect(Collectors.joining(", "));
    }

    /** The arguments that a service's form was last left with. */
    Values arguments(Service service) {
        return arguments.computeIfAbsent(service.name(), any -> {
            Values values = new Values(service.parameters());
            if (service.name().equals(Service.SEND)) {
                values.of(Service.DATA).set("pattern:4000");
            }
            return values;
        });
    }

    /** Connects, and then sends a little. */
    void demonstrate() {
        Service connect = plan.stack().service(Service.CONNECT);
        Service send = plan.stack().service(Service.SEND);
        request(connect, arguments(connect), false);
        var unused = connected.thenRunAsync(() -> request(send, arguments(send), false), ui);
    }

    /** @throws Problem if an argument has a mistake; a refusal by the engine comes later, in {@link #refusal} */
    void request(Service service, Values values, boolean ofPeer) {
        Request request = new Request(service, values.arguments());
        List<String> words = values.words();
        follow(
                (ofPeer ? "peer " : "") + service.name() + " " + String.join(" ", words),
                journal.request(ofPeer, service, words),
                () -> ofPeer ? endpoint.submitToPeer(request) : endpoint.submit(request));
    }

    CompletableFuture<?> send(int link, Bytes message, String summary) {
        Journal.Entry entry = journal.raw(link, message, summary);
        CompletableFuture<?> sent = endpoint.send(link, message);
        follow("raw " + summary, entry, () -> sent);
        return sent;
    }

    void arm(Trap trap) {
        traps.add(trap);
        follow(trap.toString(), journal.fault(trap), () -> endpoint.arm(trap.fault, trap, trap.count, trap.delay));
    }

    void cut(int link, boolean cut) {
        follow(
                (cut ? "cut" : "restore") + " link " + (link + 1),
                journal.cut(link, cut),
                () -> endpoint.cut(link, cut));
    }

    /** A link's impairments as they would be typed. */
    String impairments(int link) {
        return String.join(", ", impairments.get(link));
    }

    /**
     * Replaces the impairments of each link, where they differ.
     *
     * @throws Problem if one has a mistake; then none is changed
     */
    void impair(List<String> typed) {
        List<List<String>> words = typed.stream().map(LinkChoice::words).toList();
        List<Impairments> parsed = words.stream()
                .map(each -> Impairments.parse(String.join(",", each)))
                .toList();
        for (int i = 0; i < words.size(); i++) {
            int link = i;
            List<String> before = impairments.set(link, words.get(link));
            if (!before.equals(words.get(link))) {
                follow(
                        "impair link " + (link + 1) + ": " + (words.get(link).isEmpty() ? "none" : impairments(link)),
                        journal.impair(link, before, words.get(link)),
                        () -> endpoint.impair(link, parsed.get(link)));
            }
        }
    }

    /** Takes in what has happened since the last call. */
    void refresh() {
        for (Trap trap : List.copyOf(traps)) {
            if (trap.spent()) {
                traps.remove(trap);
                log.add(SignalLog.Kind.SIGNAL, "The fault struck " + Messages.frames(trap.strikes()) + ": " + trap);
            }
        }
        log.drain();
    }

    /** Asks for the engine's state, unless the last answer is still to come. */
    void inspect() {
        if (!inspecting) {
            inspecting = true;
            var unused = endpoint.inspect()
                    .whenCompleteAsync(
                            (seen, stopped) -> {
                                inspecting = false;
                                if (stopped == null) {
                                    snapshot.set(seen);
                                }
                            },
                            ui);
        }
    }

    private void follow(String what, Journal.Entry entry, Supplier<CompletableFuture<?>> call) {
        refusal.set("");
        String shown = what.length() > LONGEST_SHOWN ? what.substring(0, LONGEST_SHOWN) + "…" : what.strip();
        log.add(SignalLog.Kind.REQUEST, Text.printable(shown));
        var unused = call.get()
                .whenCompleteAsync(
                        (result, failure) -> {
                            if (failure != null) {
                                journal.forget(entry);
                                refusal.set(LiveSource.problem(failure).getMessage());
                                log.add(SignalLog.Kind.FAILURE, refusal.get());
                            }
                            refresh();
                        },
                        ui);
    }

    private void hear(Signal signal) {
        log.add(signal);
        journal.signal(signal);
        reception.keep(signal);
        if (!discarding && reception.discarded() > 0) {
            discarding = true;
            log.add(SignalLog.Kind.SIGNAL, "Received data is discarded. To keep it, fill in \"Save data as\".");
        }
        if (signal.kind() == SignalType.Kind.CONNECTED) {
            connected.complete(true);
        }
    }

    private synchronized void close() {
        if (!closed) {
            closed = true;
            journal.end();
            endpoint.close();
            reception.close();
            endpoint.unacknowledged().ifPresent(problem -> {
                log.add(SignalLog.Kind.FAILURE, problem.getMessage());
                ui.execute(() -> warn.accept(problem));
            });
            ui.execute(log::drain);
        }
    }

    private final class Receipts implements Reception.Listener {
        @Override
        public void saved(String kind, long size, String where) {
            log.add(SignalLog.Kind.SUCCESS, "Saved " + Text.count(size, "byte") + " in " + where);
        }

        /** The log has every loss, and the first is also put where it cannot scroll away. */
        @Override
        public void lost(String account) {
            log.add(SignalLog.Kind.FAILURE, account);
            if (!warned) {
                warned = true;
                ui.execute(() -> warn.accept(new Problem(account, "")));
            }
        }
    }
}

package dev.bowfin.app.ui.endpoint;

import dev.bowfin.app.ui.live.LiveSource;
import dev.bowfin.app.ui.workspace.Messages;
import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.live.internal.endpoint.Endpoint;
import dev.bowfin.stacks.live.internal.endpoint.FileInbox;
import dev.bowfin.stacks.live.internal.endpoint.Snapshot;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import javafx.beans.property.ObjectProperty;
import javafx.beans.property.SimpleObjectProperty;
import javafx.beans.property.SimpleStringProperty;
import javafx.beans.property.StringProperty;
import javafx.collections.FXCollections;
import javafx.collections.ObservableList;
import org.jspecify.annotations.Nullable;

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
    private final @Nullable FileInbox inbox;
    private final Map<String, Values> arguments = new HashMap<>();
    private final CompletableFuture<Boolean> connected = new CompletableFuture<>();
    private boolean inspecting;

    Exchange(EndpointPlan plan, Path traceFile, Executor ui) {
        this.plan = plan;
        this.ui = ui;
        journal = new Journal(plan);
        inbox = plan.receiveFile() == null
                ? null
                : new FileInbox(
                        plan.receiveFile(),
                        (file, size) ->
                                log.add(SignalLog.Kind.SUCCESS, "Saved " + Text.count(size, "byte") + " in " + file));
        endpoint = Endpoint.plan(plan.stack(), plan.role(), plan.links())
                .parameters(plan.parameters().arguments())
                .inbox(inbox == null ? Inbox.DISCARD : inbox)
                .onSignal(this::hear)
                .record(traceFile)
                .start();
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
        if (signal.kind() == SignalType.Kind.CONNECTED) {
            connected.complete(true);
        }
    }

    private synchronized void close() {
        journal.end();
        endpoint.close();
        if (inbox != null) {
            inbox.close();
        }
    }
}

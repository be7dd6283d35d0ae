package dev.bowfin.app.cli;

import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.live.internal.LinkProblem;
import dev.bowfin.stacks.live.internal.endpoint.Endpoint;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(description = "Acts as the responder, until Ctrl-C. It prints \"listening\" when it is ready.")
final class ListenCommand extends EndpointCommand {
    private static final int SIMULATED_BYTES = 100_000;

    @Option(names = "--once", description = "Ends when the first connection has. The exit status is 3 if that failed.")
    private boolean once;

    @Option(names = "--prompt", description = "Gives a prompt with every service, as connect does.")
    private boolean prompt;

    @Override
    Role role() {
        return Role.RESPONDER;
    }

    @Override
    int run(Console console, Stack stack, Endpoint.Plan plan, SignalLog log) {
        CompletableFuture<Signal> firstEnd = new CompletableFuture<>();
        AtomicBoolean connected = new AtomicBoolean();
        plan.onSignal(log.andThen(signal -> {
            SignalType.Kind kind = signal.kind();
            connected.compareAndSet(false, kind == SignalType.Kind.CONNECTED);
            if (connected.get() && (kind == SignalType.Kind.CLOSED || kind == SignalType.Kind.FAILED)) {
                firstEnd.complete(signal);
            }
        }));
        try (Endpoint endpoint = plan.start()) {
            if (once) {
                var unused = firstEnd.thenRun(() -> endpoint.endWhenIdle(LINGER));
            }
            if (prompt) {
                announce(console, endpoint);
                return new Prompt(console, endpoint, log).run();
            }
            try (Interrupt interrupt = Interrupt.calls(endpoint::close)) {
                announce(console, endpoint);
                if (simulated()) {
                    Interrupt.await(CompletableFuture.anyOf(
                            endpoint.receiveFromPeer(Source.pattern(SIMULATED_BYTES)), endpoint.ended()));
                }
                Interrupt.await(endpoint.ended());
                if (once
                        && !interrupt.happened()
                        && firstEnd.join().kind() == SignalType.Kind.FAILED
                        && !log.hadWhole()) {
                    throw new LinkProblem(
                            "The connection failed: " + firstEnd.join().values().get("reason"),
                            "Check the link and the peer");
                }
            }
        }
        return DONE;
    }

    private static void announce(Console console, Endpoint endpoint) {
        console.println("listening");
        console.println("on "
                + endpoint.links().stream().map(link -> link.local().toString()).collect(Collectors.joining(" and ")));
        console.flush();
    }
}

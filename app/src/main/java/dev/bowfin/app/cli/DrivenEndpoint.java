package dev.bowfin.app.cli;

import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.internal.Lines;
import dev.bowfin.stacks.live.internal.LinkProblem;
import dev.bowfin.stacks.live.internal.endpoint.Endpoint;
import dev.bowfin.stacks.scenario.internal.driver.Driven;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** An endpoint that is its own driver, on standard input and output, until the input ends. */
final class DrivenEndpoint implements Driven.Controls {
    private final Endpoint endpoint;

    private DrivenEndpoint(Endpoint endpoint) {
        this.endpoint = endpoint;
    }

    static void run(Console console, Endpoint.Plan plan) {
        Driven driven = new Driven(plan.stack(), plan.role(), line -> {
            synchronized (console) {
                console.report(line);
            }
        });
        // A tester's silence is part of its cases.
        plan.inbox(driven).onSignal(driven).onTrouble(trouble -> {
            if (trouble instanceof LinkProblem) {
                console.complain(trouble.getMessage());
            }
        });
        Endpoint endpoint = plan.start();
        DrivenEndpoint controls = new DrivenEndpoint(endpoint);
        CompletableFuture<Boolean> inputEnded = new CompletableFuture<>();
        Interrupt interrupt = Interrupt.calls(() -> inputEnded.complete(true));
        try (interrupt) {
            var unused = inputEnded.completeAsync(() -> {
                new BufferedReader(new InputStreamReader(console.in(), StandardCharsets.UTF_8))
                        .lines()
                        .forEach(line -> driven.answer(line, controls));
                return true;
            });
            Interrupt.await(CompletableFuture.anyOf(inputEnded, endpoint.ended()));
        } finally {
            endpoint.abort();
        }
        Interrupt.await(endpoint.ended());
    }

    @Override
    public void reset(List<String> changed) {
        Interrupt.await(endpoint.restart(
                given -> Lines.arguments(given, endpoint.stack().parameters(), changed, Path::of)));
    }

    @Override
    public void crash() {
        for (int link = 0; link < endpoint.links().size(); link++) {
            Interrupt.await(endpoint.cut(link, true));
        }
    }

    @Override
    public void request(Request request) {
        Interrupt.await(endpoint.submit(request));
    }

    @Override
    public <T> T read(Function<Engine, T> reader) {
        return Interrupt.await(endpoint.read(reader));
    }
}

package dev.bowfin.stacks.live.internal.endpoint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.filter.Filter;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.analysis.Analysis;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Signal;
import dev.bowfin.stacks.engine.SignalType;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.live.internal.LinkSpec;
import dev.bowfin.stacks.sim.Fault;
import dev.bowfin.stacks.sim.internal.MemoryInbox;
import dev.bowfin.stacks.testing.Analyses;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@Timeout(60)
class EndpointTest {
    @TempDir
    Path folder;

    private final BlockingQueue<Signal> signals = new LinkedBlockingQueue<>();

    static List<String> protocols() {
        return Stacks.all().stream().map(Stack::name).toList();
    }

    @ParameterizedTest
    @MethodSource("protocols")
    void aFaultAgainstTheSimulatedPeerShowsInTheGrowingTrace(String protocol) throws InterruptedException {
        Stack stack = Stacks.named(protocol);
        Endpoint endpoint = plan(stack, Role.INITIATOR, "sim")
                .onSignal(signals::add)
                .record(folder.resolve("sim.pcapng"))
                .start();
        try (Trace trace = endpoint.trace()) {
            try (endpoint) {
                endpoint.submit(stack.service(Service.CONNECT).request()).join();
                await(SignalType.Kind.CONNECTED);
                assertThat(trace.await(1)).isTrue();
                assertThat(trace.complete()).isFalse();
                assertThat(endpoint.inspect().join().sections())
                        .anyMatch(section -> !section.entries().isEmpty());
                endpoint.arm(
                                Fault.DROP,
                                Filter.compile("frame.len > 300", Catalog.standard())
                                        .matcher(),
                                1,
                                Duration.ZERO)
                        .join();
                endpoint.submit(stack.service(Service.SEND).request().with(Service.DATA, Source.pattern(20_000)))
                        .join();
                await(SignalType.Kind.SENT);
            }
            assertThat(signals).anyMatch(signal -> signal.kind() == SignalType.Kind.CLOSED);
            try (Analysis analysis = Analyses.of(trace)) {
                assertThat(Analyses.errors(analysis)).isEmpty();
                assertThat(analysis.conversations()).anyMatch(conversation -> conversation.retransmissions() > 0);
            }
        }
        assertThatThrownBy(() -> endpoint.inspect().join()).hasMessageContaining("has stopped");
    }

    @ParameterizedTest
    @MethodSource("protocols")
    void aListenerServesACallerAfterGarbage(String protocol) {
        Stack stack = Stacks.named(protocol);
        MemoryInbox inbox = new MemoryInbox();
        try (Endpoint listener =
                plan(stack, Role.RESPONDER, "udp:127.0.0.1:0").inbox(inbox).start()) {
            String link = "udp:" + listener.links().get(0).local();
            try (Endpoint stranger = plan(stack, Role.INITIATOR, link).start()) {
                Random random = new Random(8);
                for (int i = 0; i < 2000; i++) {
                    byte[] garbage = new byte[random.nextInt(120)];
                    random.nextBytes(garbage);
                    stranger.send(0, Bytes.of(garbage)).join();
                }
            }
            Transfer transfer = new Transfer(stack, Source.pattern(100_000));
            try (Endpoint caller =
                    plan(stack, Role.INITIATOR, link).onSignal(transfer).start()) {
                assertThat(transfer.start(caller::submit).join()).isEqualTo(100_000);
            }
        }
        assertThat(inbox.finished())
                .map(Bytes::toArray)
                .contains(Source.pattern(100_000).read(0, 100_000).toArray());
    }

    private static Endpoint.Plan plan(Stack stack, Role role, String link) {
        return Endpoint.plan(stack, role, List.of(LinkSpec.parse(link)));
    }

    private void await(SignalType.Kind kind) throws InterruptedException {
        for (Signal signal = signals.take(); signal.kind() != kind; signal = signals.take()) {
            assertThat(signal.kind()).as("%s", signal).isNotEqualTo(SignalType.Kind.FAILED);
        }
    }
}

package dev.bowfin.app.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.app.testing.Run;
import dev.bowfin.dissectors.Bytes;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.live.internal.LinkSpec;
import dev.bowfin.stacks.live.internal.endpoint.Endpoint;
import dev.bowfin.stacks.live.internal.endpoint.LiveDriver;
import dev.bowfin.stacks.scenario.Scenario;
import dev.bowfin.stacks.testing.ForwardingEngine;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** {@code conform} over loopback UDP, against Bowfin's own listener and against peers with one fault each. */
class ConformCommandTest {
    private static final List<LinkSpec> LOOPBACK = List.of(LinkSpec.parse("udp:127.0.0.1:0"));
    private static final int STAT = 0x0B;
    private static final int USTAT = 0x0C;

    private final ExecutorService threads = Executors.newCachedThreadPool();

    @AfterEach
    void stopThreads() {
        threads.shutdownNow();
    }

    /** The protocols run side by side, because the time goes in waiting for silence. */
    @Test
    void passesAgainstOurOwnListener() throws Exception {
        List<Callable<Run>> campaigns = Stacks.all().stream()
                .filter(stack -> !Scenario.conformance(stack).cases().isEmpty())
                .map(stack -> (Callable<Run>) () -> againstListener(stack))
                .toList();
        assertThat(campaigns).isNotEmpty();
        for (Future<Run> campaign : threads.invokeAll(campaigns)) {
            Run run = campaign.get();
            assertThat(run.out().replaceAll("(?m)^pass .*\n", "")).doesNotContain("FAIL", "preamble");
            assertThat(run.status()).as(run.err()).isZero();
        }
    }

    @Test
    void testsBothRolesOnTheSimulatedLink() {
        Run run = Run.bowfin("conform", "sscop", "--link", "sim", "--case", "*-one-ustat");
        assertThat(run.lines()).hasSize(3).last().isEqualTo("2 cases: 2 passed, 0 failed");
        assertThat(Run.bowfin("conform", "sscop").err()).contains("Add --link");
    }

    static Stream<Fault> faults() {
        return Stream.of(
                new Fault("reports no gap", pdu -> type(pdu) == USTAT ? new Bytes() : pdu, "responder-one-ustat"),
                new Fault(
                        "leaves lists out",
                        pdu -> type(pdu) == STAT ? pdu.slice(pdu.length() - 12, 12) : pdu,
                        "responder-list-6"),
                new Fault(
                        "sets a reserved bit",
                        pdu -> pdu.put(pdu.length() - 4, 1, pdu.u8(pdu.length() - 4) | 0x20),
                        "responder-encoding"));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void failsTheRightCaseAgainstABrokenPeer(Fault fault) throws Exception {
        Stack sscop = Stacks.named("sscop");
        AtomicBoolean over = new AtomicBoolean();
        try (LiveDriver peer = LiveDriver.open(sscop, Role.RESPONDER, LOOPBACK)) {
            peer.start(
                    setup -> new Broken(sscop.engine(setup), fault.change),
                    Arguments.NONE,
                    Inbox.DISCARD,
                    signal -> {});
            String link = "udp:" + peer.links().get(0).local();
            Future<?> serving = threads.submit(() -> peer.runUntil(over::get, Duration.ofMinutes(2)));
            Run run = Run.bowfin(Stream.concat(
                            Stream.of("conform", "sscop", "--link", link, "--case", "responder-accepts"),
                            Stream.of("--case", fault.witness))
                    .toArray());
            over.set(true);
            peer.wake();
            serving.get();
            // The other case fails only where the fault shows in its frames too.
            assertThat(run.out())
                    .contains("FAIL         " + fault.witness + " ")
                    .containsAnyOf(" 1 failed", "expected: no error in the implementation's frames");
            assertThat(run.status()).isEqualTo(1);
        }
    }

    private static Run againstListener(Stack stack) {
        try (Endpoint listener = Endpoint.plan(stack, Role.RESPONDER, LOOPBACK).start()) {
            return Run.bowfin(
                    "conform",
                    stack.name(),
                    "--link",
                    "udp:" + listener.links().get(0).local(),
                    "--tolerance",
                    "2s");
        }
    }

    private static int type(Bytes pdu) {
        return pdu.u8(pdu.length() - 4) & 0x0F;
    }

    /** @param change what becomes of each PDU that the peer sends; an empty one is not sent */
    record Fault(String name, UnaryOperator<Bytes> change, String witness) {
        @Override
        public String toString() {
            return name;
        }
    }

    private static final class Broken extends ForwardingEngine {
        private final UnaryOperator<Bytes> change;

        Broken(Engine sound, UnaryOperator<Bytes> change) {
            super(sound);
            this.change = change;
        }

        @Override
        protected void send(Route to, Bytes message, Output out) {
            Bytes changed = change.apply(message.copy());
            if (changed.length() > 0) {
                out.send(to, changed);
            }
        }
    }
}

package dev.bowfin.stacks.live.internal.endpoint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.filter.Filter;
import dev.bowfin.dissectors.packet.Catalog;
import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Packet;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.dissectors.trace.Traces;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.live.internal.LinkSpec;
import dev.bowfin.stacks.testing.Analyses;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Predicate;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Live links on the loopback interface. */
@Tag("real-time")
@Timeout(60)
class LinksTest {
    private final Stack stack = Stacks.named("xtp");

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"0.0.0.0, 127.0.0.2", "[::], 127.0.0.1", "[::], 127.9.8.7", "[::], [::1]"})
    void aListenerOnEveryAddressAnswersFromTheOneThatWasCalled(String bound, String called) throws IOException {
        assumeTrue(Files.exists(Path.of("/proc/net/if_inet6")), "needs Linux with IPv6");
        Path recorded = folder.resolve("listener.pcapng");
        int port;
        try (Endpoint listener =
                plan(Role.RESPONDER, "udp:" + bound + ":0").record(recorded).start()) {
            port = listener.links().get(0).local().port();
            Transfer transfer = new Transfer(stack, Source.pattern(20_000));
            try (Endpoint caller = plan(Role.INITIATOR, "udp:" + called + ":" + port)
                    .onSignal(transfer)
                    .start()) {
                assertThat(transfer.start(caller::submit).join()).isEqualTo(20_000);
            }
        }
        String host = called.startsWith("[") ? "ipv6.src == ::1" : "ip.src == " + called;
        try (Trace trace = Traces.open(recorded)) {
            List<Frame> frames = Analyses.frames(trace);
            assertThat(frames).allMatch(matches("xtp && udp.port == " + port));
            assertThat(frames).anyMatch(matches(host + " && udp.srcport == " + port + " && udp.dstport != " + port));
        }
    }

    @Test
    void aPortThatIsTakenIsSaidToBe() {
        try (Endpoint first = plan(Role.RESPONDER, "udp:127.0.0.1:0").start()) {
            for (String host : List.of("127.0.0.1", "0.0.0.0")) {
                Endpoint.Plan second = plan(
                        Role.RESPONDER,
                        "udp:" + host + ":" + first.links().get(0).local().port());
                assertThatThrownBy(second::start).hasMessageContaining("Choose another port");
            }
        }
    }

    @Test
    void aPeerThatIsSilentIsNotWaitedForInSilence() throws IOException, InterruptedException {
        BlockingQueue<Problem> troubles = new LinkedBlockingQueue<>();
        try (DatagramSocket deaf = new DatagramSocket(0, InetAddress.getByName("127.0.0.1"));
                Endpoint caller = plan(Role.INITIATOR, "udp:127.0.0.1:" + deaf.getLocalPort())
                        .onTrouble(troubles::add)
                        .start()) {
            caller.submit(stack.service(Service.CONNECT).request()).join();
            assertThat(troubles.take()).hasMessageContaining("has not answered for 3 s");
            caller.abort();
        }
    }

    @Test
    void aSendThatFailsIsReportedOnce() {
        List<Problem> troubles = new ArrayList<>();
        // No system sends to port 0.
        try (Endpoint caller = plan(Role.INITIATOR, "ethudp:127.0.0.1:0,bind=127.0.0.1:0")
                .onTrouble(troubles::add)
                .start()) {
            caller.send(0, Bytes.utf8("one")).join();
            caller.send(0, Bytes.utf8("two")).join();
        }
        assertThat(troubles).singleElement().asString().contains("Cannot send to 127.0.0.1:0");
    }

    private static Predicate<Frame> matches(String filter) {
        Predicate<Packet> matcher = Filter.compile(filter, Catalog.standard()).matcher();
        return frame -> matcher.test(Dissection.of(frame, DecodeAs.standard()));
    }

    private Endpoint.Plan plan(Role role, String link) {
        return Endpoint.plan(stack, role, List.of(LinkSpec.parse(link)));
    }
}

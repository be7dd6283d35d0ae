package dev.bowfin.stacks.live.internal.endpoint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.packet.Address;
import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.trace.Frame;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.engine.Arguments;
import dev.bowfin.stacks.engine.Engine;
import dev.bowfin.stacks.engine.Inbox;
import dev.bowfin.stacks.engine.Request;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Route;
import dev.bowfin.stacks.live.internal.LinkProblem;
import dev.bowfin.stacks.live.internal.LinkSpec;
import dev.bowfin.stacks.sim.Fault;
import dev.bowfin.stacks.testing.Loopback;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The links as a plain socket sees them, under an engine that only echoes. */
@Timeout(60)
class LiveDriverTest {
    private static final Duration PATIENCE = Duration.ofSeconds(20);
    private static final Stack STACK = Stacks.named("xtp");

    private final Echo echo = new Echo();
    private DatagramSocket socket;

    @BeforeEach
    void openSocket() throws IOException {
        socket = new DatagramSocket(0, InetAddress.getByName("127.0.0.1"));
        socket.setSoTimeout((int) PATIENCE.toMillis());
    }

    @AfterEach
    void closeSocket() {
        socket.close();
    }

    @Test
    void udpAddsNothingAndAnswersWhoeverCalls() throws IOException {
        List<Frame> frames = new ArrayList<>();
        try (LiveDriver driver = open(Role.RESPONDER, "udp:127.0.0.1:0")) {
            driver.onFrame(frame -> frames.add(frame.copy()));
            deliver(driver, driver.links().get(0).local().port(), "0102");
            assertThat(receive()).isEqualTo("0102");
        }
        assertThat(frames)
                .extracting(Frame::direction)
                .containsExactly(Frame.Direction.INBOUND, Frame.Direction.OUTBOUND);
        assertThat(Dissection.of(frames.get(1), DecodeAs.standard())
                        .destination()
                        .get())
                .hasToString("127.0.0.1:" + socket.getLocalPort());
    }

    @Test
    void aTunnelCarriesWholeFramesAndAnswersFromTheAddressThatWasCalled() throws IOException {
        String own = Loopback.freeAddress();
        int port = Integer.parseInt(own.substring(own.indexOf(':') + 1));
        try (LiveDriver driver =
                open(Role.RESPONDER, "ethudp:127.0.0.1:" + socket.getLocalPort() + ",carrier=ethernet,bind=" + own)) {
            send(port, "08002b000009 aa0004000104 0806 0001");
            send(port, "08002b");
            deliver(driver, port, "08002b000009 aa0004000104 000a aaaa03000000817d beef");
            assertThat(receive()).isEqualTo("aa0004000104" + "08002b000009" + "817d" + "beef" + "00".repeat(44));
            assertThat(echo.heard).isEqualTo(1);
        }
    }

    @Test
    void faultsStrikeWhatIsSentAndTheRecordingShowsItUnharmed() throws IOException {
        List<Frame> frames = new ArrayList<>();
        try (LiveDriver driver = open(Role.INITIATOR, "udp:127.0.0.1:" + socket.getLocalPort())) {
            driver.onFrame(frame -> frames.add(frame.copy()));
            Route route = new Route(0, Objects.requireNonNull(driver.peer(0)));
            for (Fault fault : List.of(Fault.DELAY, Fault.DROP, Fault.DUPLICATE, Fault.CORRUPT)) {
                driver.arm(0, fault, packet -> true, 1, Duration.ofMillis(20));
            }
            Stream.of("a1", "b2", "c3", "00", "e5").forEach(hex -> driver.send(route, Bytes.hex(hex)));
            driver.runUntil(() -> !driver.sending(), PATIENCE);
        }
        List<String> arrived = new ArrayList<>(List.of(receive(), receive(), receive(), receive(), receive()));
        assertThat(arrived).containsSubsequence("c3", "c3", "e5");
        assertThat(arrived.indexOf("a1")).isNotNegative();
        arrived.removeAll(List.of("a1", "c3", "e5"));
        assertThat(arrived).singleElement().matches(hex -> Integer.bitCount(Integer.parseInt(hex, 16)) == 1);
        assertThat(frames)
                .extracting(frame -> frame.bytes().u8(frame.bytes().length() - 1))
                .containsExactly(0xa1, 0xb2, 0xc3, 0, 0xe5);
    }

    @Test
    void aBacklogDoesNotStarveTheTimers() throws IOException {
        try (LiveDriver driver = open(Role.RESPONDER, "udp:127.0.0.1:0")) {
            for (int i = 0; i < 150; i++) {
                send(driver.links().get(0).local().port(), "00");
            }
            echo.deadline = 0;
            assertThat(driver.runUntil(() -> echo.deadline == Engine.NEVER, PATIENCE))
                    .isTrue();
            assertThat(echo.heard).isLessThanOrEqualTo(64);
        }
    }

    @Test
    void anIdleDriverSleepsThroughToItsDeadline() {
        try (LiveDriver driver = open(Role.RESPONDER, "udp:127.0.0.1:0")) {
            AtomicInteger turns = new AtomicInteger();
            assertThat(driver.runUntil(() -> turns.incrementAndGet() < 0, Duration.ofMillis(200)))
                    .isFalse();
            assertThat(turns).hasValueLessThan(30);
        }
    }

    @Test
    void aTakenPortAndAWrongLinkAreRefusedInWords() {
        assertThatThrownBy(() -> open(Role.RESPONDER, "udp:127.0.0.1:" + socket.getLocalPort()))
                .isInstanceOf(LinkProblem.class)
                .hasMessageContaining("Choose another port");
        assertThatThrownBy(
                        () -> LiveDriver.open(Stacks.named("sscop"), Role.INITIATOR, List.of(LinkSpec.parse("eth:lo"))))
                .hasMessageContaining("SSCOP does not run on eth. Use sim or udp");
    }

    private LiveDriver open(Role role, String link) {
        LiveDriver driver = LiveDriver.open(STACK, role, List.of(LinkSpec.parse(link)));
        driver.start(setup -> echo, Arguments.NONE, Inbox.DISCARD, signal -> {});
        return driver;
    }

    private void deliver(LiveDriver driver, int port, String hex) throws IOException {
        send(port, hex);
        assertThat(driver.runUntil(() -> echo.heard > 0, PATIENCE)).isTrue();
    }

    private void send(int port, String hex) throws IOException {
        byte[] bytes = Bytes.hex(hex).toArray();
        socket.send(new DatagramPacket(bytes, bytes.length, socket.getLocalAddress(), port));
    }

    private String receive() throws IOException {
        DatagramPacket datagram = new DatagramPacket(new byte[2000], 2000);
        socket.receive(datagram);
        return Bytes.of(datagram.getData(), 0, datagram.getLength()).toString();
    }

    private static final class Echo implements Engine {
        int heard;
        long deadline = NEVER;

        @Override
        public void onMessage(Route from, Address to, Bytes message, long now, Output out) {
            heard++;
            out.send(from, message);
        }

        @Override
        public void onRequest(Request request, long now, Output out) {}

        @Override
        public void onTime(long now, Output out) {
            deadline = NEVER;
        }

        @Override
        public long nextDeadline() {
            return deadline;
        }

        @Override
        public boolean idle() {
            return true;
        }

        @Override
        public void inspect(Inspector out) {}
    }
}

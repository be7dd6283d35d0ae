package dev.bowfin.app.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.app.Main;
import dev.bowfin.app.testing.Launched;
import dev.bowfin.app.testing.Namespaces;
import dev.bowfin.app.testing.Run;
import dev.bowfin.dissectors.Problem;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.live.internal.wire.Pcap;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code eth:} and {@code ip:} links between two network namespaces. */
@Tag("real-time")
class InterfaceLinksTest {
    @TempDir
    Path folder;

    private final byte[] data = Source.pattern(200_000).read(0, 200_000).toArray();

    /** No IP address is on lan1. */
    @ParameterizedTest
    @CsvSource({"xtp, 9000, 9000, 8000", "xtp, 9000, 1500, 1400", "st, 1000, 1000, 500"})
    void theInterfacesOwnMtuIsUsed(String protocol, int senders, int listeners, int least) throws IOException {
        try (Namespaces hosts = new Namespaces()) {
            for (int host = 1; host <= 2; host++) {
                hosts.ip(host, "link set dev lan1 mtu " + (host == 1 ? senders : listeners));
                hosts.ip(host, "address flush dev lan1");
            }
            try (Launched listener = listen(hosts, protocol, "eth:lan1")) {
                send(hosts, protocol, "eth:lan1,peer=" + Namespaces.mac(2, 1))
                        .exits(0)
                        .close();
                listener.terminate().exits(0);
            }
        }
        assertThat(folder.resolve("in")).hasBinaryContent(data);
        assertThat(Run.bowfin("read", folder.resolve("trace.pcapng"), "-Y", "frame.cap_len > " + least)
                        .lines())
                .isNotEmpty();
        assertThat(Run.bowfin("check", folder.resolve("trace.pcapng")).status()).isZero();
    }

    @Test
    void aListenerOnIpTakesEveryAddressOfTheInterface() throws IOException {
        try (Namespaces hosts = new Namespaces()) {
            hosts.ip(2, "address add 192.0.2.3/24 dev lan0");
            try (Launched listener = listen(hosts, "xtp", "ip:lan0")) {
                for (String address : List.of("2001:db8::2", "192.0.2.3")) {
                    send(hosts, "xtp", "ip:lan0,peer=" + address).exits(0).close();
                }
                listener.terminate().exits(0);
            }
        }
        assertThat(List.of("in", "in.2"))
                .allSatisfy(name -> assertThat(folder.resolve(name)).hasBinaryContent(data));
    }

    @Test
    void aFrameThatTheInterfaceRefusesIsReportedInLibpcapsWords() throws IOException {
        try (Namespaces hosts = new Namespaces();
                Launched caller = Launched.bowfin(
                        hosts.in(1), "connect", "xtp", "--link", "eth:lan1,peer=" + Namespaces.mac(2, 1))) {
            type(caller, "show");
            caller.said("\n");
            hosts.ip(1, "link set dev lan1 mtu 200");
            type(caller, "raw " + "00".repeat(300));
            caller.said("Cannot send on lan1").said("Message too long");
        }
    }

    @Test
    void whatTheCaptureCallbackThrowsIsReported() {
        try (Namespaces hosts = new Namespaces();
                Launched capture = Launched.java(hosts.in(2), List.of(), FailingReceiver.class)
                        .said("ready")) {
            // The new address is announced, which is all the traffic that this needs.
            hosts.ip(1, "address add 2001:db8::3/64 dev lan0");
            capture.exits(0).said("Taking frames from lan0 failed: java.lang.IllegalStateException: on purpose");
        }
    }

    @Test
    void whenJnaCannotStartItsOwnWordsAreShown() {
        try (Launched run = Launched.java(
                List.of(), List.of("-Djna.nounpack=true", "-Djna.nosys=true"), Main.class, "interfaces")) {
            run.exits(Command.UNREACHABLE).said("Could not find JNA native support");
        }
    }

    static final class FailingReceiver {
        private FailingReceiver() {}

        public static void main(String[] args) {
            CompletableFuture<Problem> failure = new CompletableFuture<>();
            try (Pcap pcap = Pcap.forCapture("lan0", "", 200, 1 << 20, false)) {
                pcap.start(
                        frame -> {
                            throw new IllegalStateException("on purpose");
                        },
                        failure::complete);
                System.out.println("ready");
                System.out.println(failure.join().getMessage());
            }
        }
    }

    private static void type(Launched prompt, String line) throws IOException {
        prompt.input().write((line + "\n").getBytes(StandardCharsets.UTF_8));
        prompt.input().flush();
    }

    private Launched listen(Namespaces hosts, String protocol, String link) {
        return Launched.bowfin(
                        hosts.in(2),
                        "listen",
                        protocol,
                        "--link",
                        link,
                        "--receive",
                        folder.resolve("in"),
                        "-w",
                        folder.resolve("trace.pcapng"))
                .said("listening");
    }

    private Launched send(Namespaces hosts, String protocol, String link) throws IOException {
        return Launched.bowfin(
                hosts.in(1), "connect", protocol, "--link", link, "--send", Files.write(folder.resolve("out"), data));
    }
}

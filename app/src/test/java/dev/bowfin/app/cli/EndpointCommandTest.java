package dev.bowfin.app.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.app.testing.Launched;
import dev.bowfin.app.testing.Run;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.testing.Loopback;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
@Tag("real-time")
class EndpointCommandTest {
    @TempDir
    Path folder;

    static List<String> protocols() {
        return Stacks.all().stream().map(Stack::name).toList();
    }

    @ParameterizedTest
    @MethodSource("protocols")
    void theSimulatedPeerTakesAFileAndSendsOne(String protocol) throws IOException {
        Path trace = folder.resolve("sim.pcapng");
        Run sending =
                Run.piping(new byte[70_000], "connect", protocol, "--link", "sim,loss=5%", "--send", "-", "-w", trace);
        assertThat(sending.out()).as(sending.err()).isEqualTo("sent 70,000 bytes\n");
        assertThat(Run.bowfin("check", trace).status()).isZero();

        Path received = folder.resolve("received");
        Run listening = Run.bowfin("listen", protocol, "--link", "sim", "--once", "--receive", received);
        assertThat(listening.lines()).as(listening.err()).startsWith("listening");
        assertThat(Files.size(received)).isEqualTo(100_000);
    }

    @ParameterizedTest
    @MethodSource("protocols")
    void aPeerThatNeverAnswersIsStatus3(String protocol) {
        Run run = Run.piping(new byte[1], "connect", protocol, "--link", "sim,loss=100%", "--send", "-");
        assertThat(run.status()).isEqualTo(Command.UNREACHABLE);
        assertThat(run.err()).hasLineCount(1).contains("the peer is listening");
    }

    @ParameterizedTest
    @MethodSource("protocols")
    void everyParameterIsAnOptionAndEveryServiceACommand(String protocol) {
        Stack stack = Stacks.named(protocol);
        String help = Run.bowfin("connect", protocol, "--help").out();
        stack.parameters().forEach(parameter -> assertThat(help).contains("--" + parameter.name()));
        String script = stack.services().stream()
                .map(service -> "help " + service.name() + "\n")
                .collect(Collectors.joining());
        Run run = prompt(protocol, script.getBytes(StandardCharsets.UTF_8));
        stack.services().forEach(service -> assertThat(run.out()).contains(service.name() + ": " + service.summary()));
        assertThat(new Manual(stack).completions(List.of("send"))).contains("file:");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aScriptRunsAsEditorsSaveIt(String charset) {
        String script = "\uFEFF# a test\r\nConnect\r\ndrop sscop.type == SD\r\n\tsend “two words”\r\nshow\r\nclose\r\n";
        Run run = prompt("sscop", script.getBytes(java.nio.charset.Charset.forName(charset)));
        assertThat(run.status()).as(run.err()).isZero();
        assertThat(run.out()).containsSubsequence("AA-ESTABLISH.confirm", "VT(S)", "AA-RELEASE.confirm");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            conect         | 2 | Line 1: There is no command "conect". Did you mean connect?
            drop sscop.sx  | 2 | Line 1
            cut 3          | 2 | There is no link 3
            wait sent 1ms  | 3 | No signal sent came in 1 ms
            """)
    void aScriptEndsAtItsFirstFailure(String line, int status, String message) {
        Run run = prompt("sscop", (line + "\nconnect\n").getBytes(StandardCharsets.UTF_8));
        assertThat(run.status()).isEqualTo(status);
        assertThat(run.err()).contains(message);
        assertThat(run.out()).isEmpty();
    }

    @Test
    void aPeerThatAnswersWithNonsenseIsNotCalledSilent() throws Exception {
        try (DatagramSocket peer = new DatagramSocket(0, InetAddress.getByName("127.0.0.1"))) {
            String link = "udp:127.0.0.1:" + peer.getLocalPort();
            CompletableFuture<Run> run = CompletableFuture.supplyAsync(() ->
                    Run.piping(new byte[1], "connect", "sscop", "--link", link, "--timer-cc", "250ms", "--send", "-"));
            DatagramPacket request = new DatagramPacket(new byte[64], 64);
            peer.setSoTimeout(30_000);
            peer.receive(request);
            peer.send(new DatagramPacket(new byte[5], 5, request.getSocketAddress()));
            assertThat(run.get().err()).contains("is malformed: The length, 5 bytes, is not a multiple of 4");
        }
    }

    @Test
    void theTraceNeverReplacesTheFileBeingSent() throws IOException {
        Path file = Files.writeString(folder.resolve("data"), "precious");
        assertThat(Run.bowfin("connect", "sscop", "--link", "sim", "--send", file, "-w", file)
                        .status())
                .isEqualTo(Command.BAD_INPUT);
        assertThat(file).hasContent("precious");
    }

    @ParameterizedTest
    @MethodSource("protocols")
    void anInterruptedTransferIsKeptAsIncomplete(String protocol) throws IOException {
        Path file = Files.write(folder.resolve("data"), new byte[40_000_000]);
        Path trace = folder.resolve("trace.pcapng");
        String link = "udp:" + Loopback.freeAddress();
        try (Launched listener = Launched.bowfin(
                                List.of(),
                                "listen",
                                protocol,
                                "--link",
                                link,
                                "--once",
                                "--receive",
                                folder.resolve("received"))
                        .said("listening");
                Launched caller = Launched.bowfin(
                        List.of(),
                        "connect",
                        protocol,
                        "--link",
                        link + ",bandwidth=40Mbit/s",
                        "--send",
                        file,
                        "-w",
                        trace)) {
            Launched.await(
                    () -> Stream.of(folder.toFile().list()).anyMatch(name -> name.endsWith(".part")), caller::output);
            caller.terminate().exits(Command.UNREACHABLE).said("interrupted");
            listener.exits(Command.UNREACHABLE);
        }
        assertThat(folder.toFile().list())
                .containsExactlyInAnyOrder("data", "trace.pcapng", "received.incomplete", "received.incomplete.json");
        assertThat(Run.bowfin("read", trace, "-q").err()).isEmpty();
    }

    private static Run prompt(String protocol, byte[] script) {
        return Run.piping(script, "connect", protocol, "--link", "sim");
    }
}

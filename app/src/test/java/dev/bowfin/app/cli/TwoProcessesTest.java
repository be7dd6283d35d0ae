package dev.bowfin.app.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.app.testing.Launched;
import dev.bowfin.app.testing.Namespaces;
import dev.bowfin.app.testing.Run;
import dev.bowfin.stacks.testing.Loopback;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code connect} against {@code listen}, each in a process of its own. */
class TwoProcessesTest {
    private static final List<String> HERE = List.of();

    @TempDir
    static Path common;

    @TempDir
    Path folder;

    @BeforeAll
    static void writeTheFile() throws IOException {
        byte[] bytes = new byte[10_000_000];
        new Random(10).nextBytes(bytes);
        Files.write(sent(), bytes);
    }

    @ParameterizedTest
    @ValueSource(strings = {"st", "xtp", "lastport", "sscop"})
    void overUdpThatLosesOneInTwenty(String protocol) {
        String link = "udp:" + Loopback.freeAddress() + ",loss=5%,seed=";
        transfer(protocol, HERE, link + 1, HERE, link + 2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"st", "xtp", "lastport"})
    void overAnEthernetTunnel(String protocol) {
        List<String> ends = Loopback.tunnel();
        transfer(protocol, HERE, ends.get(0), HERE, ends.get(1));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            st       | eth:lan0,peer=02:00:00:00:a0:02 | eth:lan0
            xtp      | eth:lan0,peer=02:00:00:00:a0:02 | eth:lan0
            lastport | eth:lan0                        | eth:lan0
            st       | ip:lan0,peer=192.0.2.2          | ip:lan0,peer=192.0.2.1
            xtp      | ip:lan0,peer=192.0.2.2          | ip:lan0
            xtp      | ip:lan0,peer=2001:db8::2        | ip:lan0,peer=2001:db8::1
            """)
    void overVeth(String protocol, String initiator, String responder) {
        try (Namespaces hosts = new Namespaces()) {
            transfer(protocol, hosts.in(1), initiator, hosts.in(2), responder);
        }
    }

    private void transfer(String protocol, List<String> from, String initiator, List<String> to, String responder) {
        Path received = folder.resolve("received");
        List<Path> traces = List.of(folder.resolve("initiator.pcapng"), folder.resolve("responder.pcapng"));
        try (Launched listener = Launched.bowfin(
                                to,
                                "listen",
                                protocol,
                                "--link",
                                responder,
                                "--receive",
                                received,
                                "--once",
                                "-w",
                                traces.get(1))
                        .said("listening");
                Launched caller = Launched.bowfin(
                        from, "connect", protocol, "--link", initiator, "--send", sent(), "-w", traces.get(0))) {
            caller.exits(0).said("sent 10,000,000 bytes");
            listener.exits(0);
        }
        assertThat(received).hasSameBinaryContentAs(sent());
        traces.forEach(TwoProcessesTest::assertNoError);
    }

    private static void assertNoError(Path trace) {
        Run check = Run.bowfin("check", trace, "--severity", "error");
        assertThat(check.status())
                .as("%s: %.2000s", trace.getFileName(), check.out())
                .isZero();
        assertThat(check.err()).isEmpty();
    }

    private static Path sent() {
        return common.resolve("sent");
    }
}

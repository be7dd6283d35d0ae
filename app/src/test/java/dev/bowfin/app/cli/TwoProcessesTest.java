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
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code connect} against {@code listen}, each in a process of its own. */
@Tag("real-time")
class TwoProcessesTest {
    private static final List<String> HERE = List.of();

    @TempDir
    static Path common;

    @TempDir
    Path folder;

    @BeforeAll
    static void writeTheFile() throws IOException {
        byte[] bytes = new byte[4_000_000];
        new Random(10).nextBytes(bytes);
        Files.write(sent(), bytes);
    }

    @ParameterizedTest
    @ValueSource(strings = {"st", "xtp", "lastport", "sscop"})
    void overUdpThatLosesOneInTwenty(String protocol) {
        String link = "udp:" + Loopback.freeAddress() + ",loss=5%,seed=";
        transfer(protocol, HERE, link + 1, HERE, link + 2);
    }

    @Tag("smoke")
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

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            eth:lan0,peer=03:00:00:00:00:01                   | ,mac=02:00:00:00:00:0
            ip:lan0,peer=233.252.0.1                          | ,bind=192.0.2.1
            ethudp:233.252.0.1:5000,peer=03:00:00:00:00:01    | ,bind=192.0.2.2:5000,mac=02:00:00:00:00:0
            """)
    void xtpMulticastReachesEveryReceiver(String link, String ownAddress) {
        String sender = link + (link.startsWith("ethudp") ? ",bind=192.0.2.1:5000" : "") + ",loss=1%";
        try (Namespaces hosts = new Namespaces();
                Launched first = listen("xtp", hosts.in(2), link + ownAddress + 7, "first");
                Launched second = listen("xtp", hosts.in(2), link + ownAddress + 8, "second");
                Launched caller = connect("xtp --receivers 2", hosts.in(1), sender)) {
            assertDelivered(caller, first, "first");
            assertDelivered(caller, second, "second");
        }
    }

    @Test
    void aHostThatIsNotThereIsStatus3() {
        try (Namespaces hosts = new Namespaces();
                Launched caller = connect("xtp", hosts.in(1), "ip:lan0,peer=192.0.2.99")) {
            caller.exits(Command.UNREACHABLE).said("192.0.2.99 cannot be reached through lan0");
        }
    }

    @Test
    void stStripesOverTwoLinks() {
        try (Namespaces hosts = new Namespaces()) {
            String both = "eth:lan0,peer=" + Namespaces.mac(2, 0) + " --link eth:lan1,peer=" + Namespaces.mac(2, 1);
            transfer("st", hosts.in(1), both, hosts.in(2), "eth:lan0 --link eth:lan1");
        }
        assertThat(largeFramesByLink("received").values()).hasSize(2).allMatch(count -> count > 1000);
    }

    @Test
    void lastportCarriesOnWhenOneOfTwoPathsVanishes() {
        String both = "eth:lan0,bandwidth=40Mbit/s --link eth:lan1,bandwidth=40Mbit/s";
        try (Namespaces hosts = new Namespaces();
                Launched listener = listen("lastport", hosts.in(2), both, "received");
                Launched caller = connect("lastport", hosts.in(1), both)) {
            Launched.await(() -> trace("received").toFile().length() > 1_000_000, caller::output);
            hosts.ip(1, "link delete dev lan0");
            assertThat(folder.resolve("received")).doesNotExist();
            assertDelivered(caller, listener, "received");
        }
        assertThat(largeFramesByLink("received")).containsKeys("0", "1");
    }

    private void transfer(String protocol, List<String> from, String initiator, List<String> to, String responder) {
        try (Launched listener = listen(protocol, to, responder, "received");
                Launched caller = connect(protocol, from, initiator)) {
            assertDelivered(caller, listener, "received");
        }
    }

    private Launched listen(String protocol, List<String> host, String link, String name) {
        return launch(
                        host,
                        "listen " + protocol + " --link " + link,
                        "--once",
                        "--receive",
                        folder.resolve(name),
                        "-w",
                        trace(name))
                .said("listening");
    }

    private Launched connect(String protocol, List<String> host, String link) {
        return launch(host, "connect " + protocol + " --link " + link, "--send", sent(), "-w", trace("sent"));
    }

    private static Launched launch(List<String> host, String words, Object... more) {
        return Launched.bowfin(
                host,
                Stream.concat(Stream.of(words.split(" ", -1)), Stream.of(more)).toArray());
    }

    private void assertDelivered(Launched caller, Launched listener, String name) {
        caller.exits(0).said("sent 4,000,000 bytes");
        listener.exits(0);
        assertThat(folder.resolve(name)).hasSameBinaryContentAs(sent());
        assertNoError(trace("sent"));
        assertNoError(trace(name));
    }

    private Map<String, Long> largeFramesByLink(String name) {
        return Run.bowfin("read", trace(name), "-Y", "frame.len > 1000", "-T", "fields", "-e", "frame.interface_id")
                .lines()
                .stream()
                .collect(Collectors.groupingBy(link -> link, Collectors.counting()));
    }

    private Path trace(String name) {
        return folder.resolve(name + ".pcapng");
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

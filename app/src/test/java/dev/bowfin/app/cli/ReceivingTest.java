package dev.bowfin.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.bowfin.app.testing.Launched;
import dev.bowfin.app.testing.Run;
import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.link.Carrier;
import dev.bowfin.dissectors.packet.DecodeAs;
import dev.bowfin.dissectors.packet.Dissection;
import dev.bowfin.dissectors.packet.Layer;
import dev.bowfin.stacks.Stack;
import dev.bowfin.stacks.Stacks;
import dev.bowfin.stacks.engine.Role;
import dev.bowfin.stacks.engine.Service;
import dev.bowfin.stacks.engine.Source;
import dev.bowfin.stacks.internal.FileSource;
import dev.bowfin.stacks.live.internal.LinkSettings;
import dev.bowfin.stacks.live.internal.LinkSpec;
import dev.bowfin.stacks.live.internal.endpoint.Endpoint;
import dev.bowfin.stacks.sim.Host;
import dev.bowfin.stacks.sim.Impairments;
import dev.bowfin.stacks.sim.Simulation;
import dev.bowfin.stacks.sim.Tap;
import dev.bowfin.stacks.testing.Loopback;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code listen} and {@code connect} save, say and exit with. */
@Tag("real-time")
@Timeout(120)
class ReceivingTest {
    /** After a close an SSCOP listener stays for several times Timer_CC, in case the END comes again. */
    private static final String SHORT_STAY = "--timer-cc=50ms";

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            st       | region;wait available;put "beside";wait sent;get length=6;wait received | put     | served
            lastport | transact "beside";wait sent                                             | request | AppTransReq
            sscop    | unitdata "beside"                                                       | ud      | AA-UNITDATA
            """)
    void everyKindIsSavedBesideTheFileAndEverySignalShown(String protocol, String lines, String kind, String signal) {
        try (Listener listener = new Listener(protocol, "--receive", file())) {
            assertThat(listener.call("connect;" + lines + ";send \"main\";close")
                            .status())
                    .isZero();
            assertThat(listener.exits(0)).contains(signal);
        }
        assertThat(file()).hasContent("main");
        assertThat(Path.of(file() + "." + kind, "000001")).hasContent("beside");
    }

    @Test
    void messagesAndTagsGetAFileEach() {
        try (Listener listener = new Listener("xtp", "--receive", file(), "--messages")) {
            listener.call("connect;send \"one\" eom=yes btag=7;send \"two\" eom=yes;close");
            assertThat(listener.exits(0)).contains("its 2 messages");
        }
        assertThat(file()).hasContent("onetwo");
        assertThat(Path.of(file() + ".messages", "000001.tags")).hasContent("0 7");
        assertThat(Path.of(file() + ".messages", "000002")).hasContent("two");
    }

    @Test
    void aStreamWithoutErrorControlThatLostDataIsKeptWithItsGap() {
        try (Listener listener = new Listener("xtp", "--receive", file())) {
            listener.call(
                    "connect noerr=yes;send \"abc\";drop xtp.cmd.ptype.pformat == 0;send \"def\";send \"ghi\";close");
            assertThat(listener.exits(Command.UNREACHABLE)).contains("lacks 3 bytes at offset 3");
        }
        assertThat(file()).doesNotExist();
        assertThat(Path.of(file() + ".incomplete")).hasContent("abc\0\0\0ghi");
    }

    @Test
    void aFileSentWithoutAcknowledgementsIsNoSuccess() {
        Run run = Run.piping(new byte[100], "connect", "xtp", "--link", "sim", "--noerr", "--send", "-");
        assertThat(run.status()).isEqualTo(Command.UNREACHABLE);
        assertThat(run.err()).contains("acknowledges none");
    }

    @Test
    void aScriptThatFailsHalfWayDoesNotPassItsDataOffAsWhole() {
        try (Listener listener = new Listener("xtp", "--receive", file())) {
            assertThat(listener.call("connect;send \"half\";sned \"rest\"").status())
                    .isEqualTo(Command.BAD_INPUT);
            listener.exits(Command.UNREACHABLE);
        }
        assertThat(Path.of(file() + ".incomplete")).hasContent("half");
    }

    @Test
    void aConnectionThatBringsNothingIsNoFile() {
        try (Listener listener = new Listener("sscop", "--receive", file())) {
            listener.call("connect;close");
            assertThat(listener.exits(Command.UNREACHABLE)).contains("nothing was saved");
        }
    }

    @Test
    void aListenerWithNoFileSaysThatItDiscards() {
        Run run = Run.bowfin("listen", "st", "--link", "sim", "--once");
        assertThat(run.status()).isZero();
        assertThat(run.out()).containsSubsequence("listening", "discarding", "discarded 100,000 received bytes");
    }

    @Test
    void aFloodOfSignalsIsCountedAndVerbosePrintsEach() {
        Object[] words = {"listen", "sscop", "--link", "sim", "--once", "--receive", file(), SHORT_STAY, "-v"};
        assertThat(Run.bowfin(words).lines())
                .filteredOn(line -> line.startsWith("AA-DATA"))
                .hasSize(25);
        assertThat(Run.bowfin(Arrays.copyOf(words, words.length - 1)).out())
                .contains("AA-DATA.indication sn=0", "more: AA-DATA.indication", "received 100,000 bytes");
    }

    @Test
    void thePromptSavesAllOfASignalsData() {
        Run run = script(
                "sscop",
                "sim",
                "connect;peer send pattern:500;wait received;dump \""
                        + file().toString().replace('\\', '/') + "\"");
        assertThat(run.status()).as(run.err()).isZero();
        assertThat(file()).hasBinaryContent(Source.pattern(500).read(0, 500).toArray());
    }

    @Test
    void leavingThePromptWithDataUnacknowledgedIsStatus3() {
        Run run = script("lastport", "sim", "connect;cut;transact \"lost\";abort");
        assertThat(run.status()).isEqualTo(Command.UNREACHABLE);
        assertThat(run.err()).contains("has not acknowledged the data of 1 request");
    }

    @Test
    void aListenerThatIsTerminatedAtItsPromptKeepsWhatItHas() throws InterruptedException {
        String link = "udp:" + Loopback.freeAddress();
        Stack stack = Stacks.named("sscop");
        CountDownLatch connected = new CountDownLatch(1);
        try (Launched listener = Launched.bowfin(
                                List.of(), "listen", "sscop", "--link", link, "--prompt", "--receive", file())
                        .said("listening");
                Endpoint caller = Endpoint.plan(stack, Role.INITIATOR, List.of(LinkSpec.parse(link)))
                        .onSignal(signal -> connected.countDown())
                        .start()) {
            caller.submit(stack.service(Service.CONNECT).request()).join();
            connected.await();
            caller.submit(stack.service(Service.SEND).request().with(Service.DATA, Source.of(Bytes.utf8("so far"))))
                    .join();
            listener.said("AA-DATA.indication")
                    .terminate()
                    .exits(Command.UNREACHABLE)
                    .said("in.incomplete");
        }
        assertThat(Path.of(file() + ".incomplete")).hasContent("so far");
    }

    @ParameterizedTest
    @ValueSource(strings = {"st", "xtp", "lastport", "sscop"})
    void aFullDiskIsNamedAndTheSenderFails(String protocol) throws IOException {
        assumeTrue(Files.exists(Path.of("/dev/full")), "needs /dev/full");
        try (Listener listener = new Listener(protocol, "--receive", "/dev/full")) {
            Run sender = Run.piping(new byte[20_000], "connect", protocol, "--link", listener.link, "--send", "-");
            assertThat(sender.status()).isEqualTo(Command.UNREACHABLE);
            Matcher kept = Pattern.compile("no space left on device.* kept as (.*?), which")
                    .matcher(listener.exits(Command.UNREACHABLE));
            assertThat(kept.find()).isTrue();
            Path file = Path.of(kept.group(1));
            for (Path each : List.of(file, Path.of(file + ".json"), file.resolveSibling(""))) {
                Files.delete(each);
            }
        }
    }

    @Test
    void halfOpenCallersDoNotShutOutARealOne() throws IOException {
        String protocol = "sscop";
        Simulation simulation = new Simulation(Stacks.named(protocol));
        simulation.addLink(Carrier.UDP, Impairments.NONE);
        Host caller = simulation.addHost("A", Role.INITIATOR);
        simulation.addHost("B", Role.RESPONDER);
        Tap tap = simulation.tap();
        caller.request("connect");
        Layer opening = Dissection.of(tap.drain().get(0), DecodeAs.standard())
                .layer(simulation.stack().protocol());
        byte[] call = Objects.requireNonNull(opening).bytes().toArray();
        try (Listener listener = new Listener(protocol, "--receive", file())) {
            InetSocketAddress address =
                    LinkSettings.resolve(LinkSpec.parse(listener.link).target());
            for (int i = 0; i < 3000; i++) {
                try (DatagramSocket stranger = new DatagramSocket(0, address.getAddress())) {
                    stranger.send(new DatagramPacket(call, call.length, address));
                }
            }
            Run real = listener.call("connect;send \"real\";close");
            assertThat(real.status()).as(real.err()).isZero();
            listener.exits(0);
        }
        assertThat(file()).hasContent("real");
    }

    @Test
    void aFileThatGrowsWhileItIsSentIsNoCopy() throws IOException {
        FileSource source = FileSource.open(Files.writeString(file(), "so far"));
        source.checkUnchanged();
        Files.writeString(file(), "so far, and more");
        assertThatThrownBy(source::checkUnchanged).hasMessageContaining("changed while it was being sent");
    }

    @Test
    void aServedFileThatIsRewrittenIsNotFetchedAsAMixture() throws IOException {
        Path served = Files.writeString(folder.resolve("served"), "short");
        try (Listener listener = new Listener("st", "--serve", "file:" + served)) {
            Files.writeString(served, "a longer text");
            Run reader = Run.piping(
                    Bytes.utf8("connect\nread\nclose\n").toArray(),
                    "connect",
                    "st",
                    "--link",
                    listener.link,
                    "--receive",
                    file());
            assertThat(reader.status()).isEqualTo(Command.UNREACHABLE);
            assertThat(listener.exits(Command.UNREACHABLE)).contains("changed while it was being sent");
        }
        assertThat(file()).doesNotExist();
    }

    @Test
    void aFileThatIsDeletedOrReplacedIsSentAsItWas() throws IOException {
        assumeFalse(OS.WINDOWS.isCurrentOs(), "It refuses to delete an open file");
        FileSource deleted = FileSource.open(Files.writeString(file(), "first"));
        FileSource replaced = FileSource.open(file());
        Files.delete(file());
        assertThat(deleted.read(0, 5).latin1(0, 5)).isEqualTo("first");
        Files.writeString(file(), "and second");
        assertThat(replaced.read(0, 5).latin1(0, 5)).isEqualTo("first");
    }

    @Test
    void aSendSaysWhyItIsNotGettingOn() {
        Run run = Run.piping(new byte[100], "connect", "xtp", "--link", "sim", "--outrate", 0, "--send", "-");
        assertThat(run.status()).isEqualTo(Command.UNREACHABLE);
        assertThat(run.out()).contains("paused");
        assertThat(run.err()).contains("0 of 100 bytes", "max-pause");
    }

    private Path file() {
        return folder.resolve("in");
    }

    private static Run script(String protocol, String link, String lines) {
        return Run.piping(
                (lines.replace(';', '\n') + "\n").getBytes(StandardCharsets.UTF_8),
                "connect",
                protocol,
                "--link",
                link);
    }

    /** {@code listen --once} in this process. */
    private static final class Listener implements AutoCloseable {
        private final String link = "udp:" + Loopback.freeAddress();
        private final ByteArrayOutputStream output = new ByteArrayOutputStream();
        private final ExecutorService thread = Executors.newSingleThreadExecutor();
        private final String protocol;
        private final CompletableFuture<Integer> status;

        Listener(String protocol, Object... options) {
            this.protocol = protocol;
            List<String> words = new ArrayList<>(List.of("listen", protocol, "--link", link, "--once"));
            Stream.of(options).map(String::valueOf).forEach(words::add);
            if (protocol.equals("sscop")) {
                words.add(SHORT_STAY);
            }
            Console console = new Console(InputStream.nullInputStream(), output, output, Map.of());
            status = CompletableFuture.supplyAsync(() -> Cli.run(console, words.toArray(String[]::new)), thread);
            Launched.await(() -> status.isDone() || said().contains("listening"), this::said);
        }

        Run call(String lines) {
            return script(protocol, link, lines);
        }

        /** Gives all that it printed. */
        String exits(int expected) {
            Launched.await(status::isDone, this::said);
            assertThat(status.join()).as(said()).isEqualTo(expected);
            return said();
        }

        private String said() {
            return output.toString(StandardCharsets.UTF_8);
        }

        @Override
        public void close() {
            thread.shutdown();
        }
    }
}

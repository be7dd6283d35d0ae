package dev.bowfin.app.ui.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.bowfin.app.ui.WindowFixture;
import dev.bowfin.dissectors.testing.Outside;
import dev.bowfin.dissectors.trace.Trace;
import dev.bowfin.stacks.live.internal.LinkProblem;
import dev.bowfin.stacks.live.internal.capture.Capture;
import dev.bowfin.stacks.live.internal.wire.Interface;
import dev.bowfin.stacks.testing.Analyses;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javafx.scene.Node;
import javafx.scene.control.TableView;
import javafx.scene.input.KeyCode;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

@DisabledOnOs(OS.WINDOWS)
@Tag("real-time")
final class CaptureWindowTest {
    private static final Path TOUR = Outside.project("samples/tour.pcapng");

    @RegisterExtension
    final WindowFixture window = new WindowFixture();

    @TempDir
    Path folder;

    private final int tourFrames = Analyses.frames(TOUR).size();

    @Test
    void followsACommandAndEndsItOnStop() throws IOException {
        Path pid = folder.resolve("pid");
        command("echo $$ > '" + pid + "'; cat '" + TOUR + "'; exec sleep 600");
        window.click("Start");
        window.await(() -> count() == tourFrames
                && window.text("#capture-status").startsWith("Capturing")
                && !window.workspace()
                        .session()
                        .orElseThrow()
                        .analysis()
                        .conversations()
                        .isEmpty());
        ProcessHandle first =
                ProcessHandle.of(Long.parseLong(Files.readString(pid).strip())).orElseThrow();

        window.click("Restart Capture");
        window.click("Cancel");
        // With no answer ready, the file dialog is cancelled.
        window.click("Restart Capture");
        window.click("Save…");
        assertThat(window.text("#capture-status")).startsWith("Capturing");
        assertThat(window.get(() -> window.workspace().loadedProperty().get())).isFalse();
        assertThat(first.isAlive()).isTrue();

        window.click("Stop Capture");
        window.await(() -> !first.isAlive() && window.text("#capture-status").startsWith("Captured"));
        assertThat(window.get(this::count)).isEqualTo(tourFrames);

        window.press(KeyCode.SHORTCUT, KeyCode.E);
        Path saved = folder.resolve("first.pcapng");
        window.answerFileDialog(saved);
        window.click("Save…");
        window.await(() -> window.text("#capture-status").startsWith("Capturing"));
        assertThat(Analyses.frames(saved)).hasSize(tourFrames);
        window.click("Stop Capture");
        window.await(() -> window.text("#capture-status").startsWith("Captured"));
    }

    @Test
    void stopTakesTheFramesThatACommandGivesAsItEnds() {
        command("trap : TERM; cat '" + TOUR + "'; sleep 600; exec cat '" + TOUR + "'");
        window.click("Start");
        window.await(() -> count() == tourFrames);
        window.click("Stop Capture");

        window.await(() -> window.text("#capture-status").startsWith("Captured") && count() == 2 * tourFrames);
    }

    @Test
    void aFailingCommandSaysWhyAndLeavesTheTrace() {
        window.open(TOUR);
        command("echo no such gateway >&2; exit 7");
        window.click("Start");

        window.find("The command ended with status 7: no such gateway", Node.class);
        assertThat(window.get(this::count)).isEqualTo(tourFrames);
    }

    @Test
    void aSourceThatDiesKeepsItsFramesAndSaysWhy() {
        command("cat '" + TOUR + "'; echo link lost >&2; exit 3");
        window.click("Start");

        window.await(() -> count() == tourFrames
                && window.workspace().messages().warnings().toString().contains("status 3: link lost"));
    }

    @Test
    void aPipeStopsAtItsLimit() throws IOException, InterruptedException {
        Path pipe = folder.resolve("pipe");
        assertThat(new ProcessBuilder("mkfifo", pipe.toString()).start().waitFor())
                .isZero();
        window.click("Capture…");
        window.click("Pipe");
        window.fill("Path of the pipe", pipe.toString());
        window.fill("Stop after frames", "few");
        window.click("Start");
        window.await(() -> window.text(".form-error").contains("is not a number"));
        window.fill("Stop after frames", "5");
        window.click("Start");
        window.await(() -> window.text("#capture-status").startsWith("Waiting for"));

        window.click("Stop Capture");
        window.await(() -> !window.shows("#capture-status"));
        window.press(KeyCode.SHORTCUT, KeyCode.E);
        window.await(() -> window.text("#capture-status").startsWith("Waiting for"));

        Process writer = new ProcessBuilder("cp", TOUR.toString(), pipe.toString()).start();
        try {
            window.await(() -> window.workspace().loadedProperty().get()
                    && window.text("#capture-status").matches("Captured.*: 5 frames"));
            assertThat(window.get(this::count)).isEqualTo(5);
        } finally {
            writer.destroy();
        }
    }

    @Test
    void theWindowsWarmUpLeavesAWaitingCaptureAlone() {
        command("exec sleep 600");
        window.click("Start");
        window.await(() -> window.text("#capture-status").startsWith("Waiting for"));

        window.run(() -> window.shell().prepare(Trace.of("", Analyses.frames(TOUR))));

        assertThat(window.text("#capture-status")).startsWith("Waiting for");
    }

    @Test
    void theListFollowsARingToItsLastFile() throws IOException {
        Path ring = Files.createDirectory(folder.resolve("ring"));
        command("cat '" + TOUR + "'");
        window.fill("Files to keep", "2");
        window.fill("New file after size", "4kB");
        window.click("Start");
        window.await(() -> window.text(".form-error").contains("needs a name"));
        window.fill("File to write", ring.resolve("lan.pcapng").toString());
        window.click("Start");

        window.await(() -> window.text("#capture-status").startsWith("Captured"));
        try (Stream<Path> listed = Files.list(ring)) {
            List<Path> files = listed.sorted().toList();
            assertThat(files).hasSize(2);
            window.await(() ->
                    window.workspace().session().orElseThrow().document().path().equals(Optional.of(files.get(1))));
        }
        assertThat(window.get(() -> window.workspace().files().recent())).isEmpty();
    }

    @Test
    void capturesOnLoopbackThroughAFilterAndCountsDrops() throws IOException {
        try (DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
            String filter = "udp port " + socket.getLocalPort();
            String loopback = loopback(filter);
            window.press(KeyCode.SHORTCUT, KeyCode.K);

            TableView<?> table = window.find("Interfaces", TableView.class);
            window.await(() -> !table.getSelectionModel().isEmpty());
            int row = window.get(() -> table.getItems().stream()
                    .map(each -> ((InterfacesViewModel.Row) each).device().name())
                    .toList()
                    .indexOf(loopback));
            window.run(() -> table.getSelectionModel().select(row));
            assertThat(row).isNotNegative();
            window.click("Preset");
            assertThat(window.text("Capture filter")).isEqualTo(Capture.presetFilter());
            window.fill("Capture filter", filter);

            window.click("Start");
            window.await(() -> window.text("#capture-status").startsWith("Capturing from " + loopback));

            for (int i = 0; i < 3; i++) {
                socket.send(new DatagramPacket(new byte[8], 8, socket.getLocalSocketAddress()));
            }
            window.await(() -> count() == 3 && window.text("#capture-status").endsWith("3 frames, 0 dropped"));
        }
    }

    private String loopback(String filter) {
        try {
            String name = Interface.all().stream()
                    .filter(Interface::loopback)
                    .map(Interface::name)
                    .findFirst()
                    .orElse("lo");
            Capture.plan(name)
                    .filter(filter)
                    .start(folder.resolve("probe.pcapng"))
                    .close();
            return name;
        } catch (LinkProblem problem) {
            assumeTrue(false, problem.getMessage());
            throw problem;
        }
    }

    private void command(String line) {
        window.press(KeyCode.SHORTCUT, KeyCode.K);
        window.click("Command");
        window.fill("Command line", line);
    }

    private int count() {
        return window.workspace().countProperty().get();
    }
}

package dev.bowfin.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.bowfin.app.testing.Launched;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The prompt on a pseudo-terminal, which util-linux's script provides. */
@EnabledOnOs(OS.LINUX)
@Tag("real-time")
class PromptTest {
    @TempDir
    Path folder;

    @Test
    void ctrlCBreaksOffAWaitAndTheConnectionStillClosesProperly() throws IOException {
        assumeTrue(Files.isExecutable(Path.of("/usr/bin/script")));
        List<String> onTerminal = List.of(
                "env",
                "--default-signal=INT",
                "TERM=xterm",
                "SHELL=/bin/bash",
                "XDG_STATE_HOME=" + folder,
                "bash",
                "-c",
                "exec script -qec \"stty rows 40 cols 100; exec ${*@Q}\" /dev/null",
                "bash");
        try (Launched prompt = Launched.bowfin(onTerminal, "connect", "sscop", "--link", "sim")) {
            type(prompt.said("sscop>"), "conn\t\r");
            type(prompt.said("AA-ESTABLISH.confirm"), "send pattern:5\r");
            type(prompt.said("sent bytes=5"), "wait 600s\r");
            Path history = folder.resolve("bowfin/sscop.history");
            // Leaving bracketed paste is nearly the last thing that JLine does with a line.
            Launched.await(() -> prompt.output().matches("(?s).*600s.*\\[\\?2004l.*"), prompt::output);
            LockSupport.parkNanos(500_000_000);
            type(prompt, "\003");
            type(prompt.said("The wait was broken off."), "quit\r");
            prompt.exits(Command.DONE).said("AA-RELEASE.confirm");
            assertThat(history).content().contains("connect", "wait 600s");
        }
    }

    private static void type(Launched prompt, String keys) throws IOException {
        prompt.input().write(keys.getBytes(StandardCharsets.UTF_8));
        prompt.input().flush();
    }
}

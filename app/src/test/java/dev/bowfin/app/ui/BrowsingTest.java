package dev.bowfin.app.ui;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.testing.Outside;
import java.nio.file.Path;
import javafx.scene.input.MouseButton;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A user opens a real recording, and looks through it by mouse and keyboard. */
class BrowsingTest {
    static final Path RECORDING = Outside.project("samples/recordings/sscop/recovery.sunatm.pcap");

    @RegisterExtension
    final WindowFixture window = new WindowFixture();

    @Test
    void aSampleOpensFromTheStartPageAndAClickedRowShowsItsFields() {
        window.click("recovery.sunatm");
        window.await(() -> window.workspace().openProperty().get());
        window.awaitIdle();

        assertThat(window.get(window.shell().stage()::getTitle)).isEqualTo("recovery.sunatm.pcap – Bowfin");
        assertThat(window.rows().get(0)).startsWith("1", "0.000000").contains("SSCOP");
        window.click(window.row(2), MouseButton.PRIMARY);
        assertThat(window.currentFrame()).isEqualTo(3);
        assertThat(window.shows("Frame 3: 120 bytes on the wire, 120 captured")).isTrue();

        window.menu("File", "Close");
        assertThat(window.shows("recovery.sunatm.pcap"))
                .as("among the recent files")
                .isTrue();
    }
}

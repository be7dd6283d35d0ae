package dev.bowfin.app.ui.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.app.ui.WindowFixture;
import dev.bowfin.stacks.scenario.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Collator;
import javafx.scene.control.TableView;
import javafx.scene.input.KeyCode;
import org.fxmisc.richtext.CodeArea;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

@Tag("real-time")
class ConformanceWindowTest {
    @RegisterExtension
    final WindowFixture window = new WindowFixture();

    @Test
    void theSimulatedPeerPassesAndACaseShowsItsTraceDiagramAndSource(@TempDir Path folder) throws IOException {
        window.menu("Endpoint", "Conformance");
        window.click("Protocol to test");
        window.click("XTP");
        window.click("#conformance-run");
        window.await(() -> window.text("#conformance-status").matches("\\d+ cases: .*")
                && window.text("#conformance-run").equals("Run"));
        assertThat(window.text("#conformance-status")).matches("(\\d+) cases: \\1 passed, 0 failed");

        TableView<?> table = window.find("#verdicts", TableView.class);
        Outcome picked = (Outcome) window.get(() -> table.getItems().get(1));
        window.click(picked.of().name());
        window.await(
                () -> window.workspace().countProperty().get() == picked.trace().count());
        window.awaitIdle();
        assertThat(window.rows()).isNotEmpty().allMatch(row -> row.contains("XTP"));
        assertThat(window.text(".side-dock .heading .label")).isEqualTo("Sequence Diagram");

        assertThat(window.get(() -> table.getScene().getFocusOwner())).isSameAs(table);
        window.click("Case");
        assertThat(window.get(() -> table.getItems().stream()
                        .map(row -> ((Outcome) row).of().name())
                        .toList()))
                .isSortedAccordingTo(Collator.getInstance());

        window.click("Show Source");
        CodeArea source = window.find("Scenario text", CodeArea.class);
        window.await(() -> source.getText(source.getCurrentParagraph()).strip().startsWith("case "));
        window.press(KeyCode.F5);
        window.await(() -> window.text("#scenario-headline")
                .startsWith("Passed: " + picked.trace().count() + " frame"));

        Path xml = folder.resolve("verdicts.xml");
        window.answerFileDialog(xml);
        window.click("Save JUnit XML…");
        window.await(() -> Files.exists(xml));
        assertThat(xml).content().contains("name=\"" + picked.of().name() + "\"", "failures=\"0\"");
    }
}

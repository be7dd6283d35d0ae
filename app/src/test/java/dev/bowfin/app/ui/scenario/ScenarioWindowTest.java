package dev.bowfin.app.ui.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.app.ui.WindowFixture;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import javafx.scene.Node;
import javafx.scene.input.KeyCode;
import org.fxmisc.richtext.CodeArea;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

@Tag("real-time")
class ScenarioWindowTest {
    private static final String HEADLINE = "#scenario-headline";

    @RegisterExtension
    final WindowFixture window = new WindowFixture();

    @TempDir
    Path folder;

    @Test
    void aNewScenarioIsEditedRunAndSaved() throws IOException {
        window.press(KeyCode.SHORTCUT, KeyCode.DIGIT9);
        window.click("New SSCOP");
        window.press(KeyCode.SHORTCUT, KeyCode.END);
        window.type("expect frames 1 SD");
        window.click("Run");
        awaitHeadline("Passed");
        window.awaitIdle();
        assertThat(window.rows()).anyMatch(row -> String.join(" ", row).contains("BGAK"));
        assertThat(window.text("#scenario-name")).isEqualTo("*untitled.scenario");

        window.click("Scenario text");
        window.press(KeyCode.SHORTCUT, KeyCode.END);
        window.type("\nexpect frames 7 BGN");
        window.press(KeyCode.F5);
        awaitHeadline("Failed at line " + lines());
        assertThat(window.text("#scenario-detail"))
                .containsIgnoringCase("expected")
                .contains("7");
        assertThat(lineStyle(lines())).containsExactly("line-fail");
        window.awaitIdle();
        window.click("Show the diagram too");
        assertThat(window.shows("Scenario text")).isTrue();

        Path file = folder.resolve("mine.scenario");
        window.answerFileDialog(file);
        window.click("Scenario text");
        window.press(KeyCode.SHORTCUT, KeyCode.S);
        window.await(() -> window.text("#scenario-name").equals("mine.scenario"));
        assertThat(file).content().startsWith("protocol sscop\n").endsWith("expect frames 7 BGN");
    }

    @Test
    void aMistakeIsMarkedWhereItIsTypedUntilItIsPutRight() throws IOException {
        open("protocol sscop\nlink delay=10ms # one way\nlet $size = 100\nA connect\n");
        window.press(KeyCode.SHORTCUT, KeyCode.END);
        window.type("A sned \"x\"");
        window.await(() -> window.text("#scenario-detail").contains("send"));
        assertThat(window.text(HEADLINE)).startsWith("Line 5: ");
        CodeArea area = area();
        assertThat(window.get(() -> area.getStyleOfChar(4, 3))).contains("wrong-word");
        assertThat(window.get(() -> area.getStyleOfChar(4, 8))).containsExactly("data-word");

        window.run(() -> area.selectRange(4, 2, 4, 6));
        window.type("send");
        awaitHeadline("No mistakes");
        assertThat(lineStyle(5)).isEmpty();
        assertThat(window.get(() -> area.getStyleOfChar(4, 3))).doesNotContain("wrong-word");
    }

    @Test
    void steppingMarksEachLineAndBringsItsFrames() throws IOException {
        open("protocol sscop\nA connect\nA expect connected\nA close\nA expect closed\n");
        window.click("Step");
        awaitHeadline("Held before line 2");
        assertThat(window.get(() -> window.workspace().countProperty().get())).isZero();
        window.press(KeyCode.F6);
        awaitHeadline("Held before line 3");
        window.press(KeyCode.F6);
        awaitHeadline("Held before line 4");
        window.await(() -> window.workspace().countProperty().get() == 2);
        assertThat(lineStyle(4)).containsExactly("line-held");
        assertThat(lineStyle(3)).isEmpty();

        window.click("Stop");
        awaitHeadline("Stopped");
        window.awaitIdle();
        assertThat(window.rows()).hasSize(2);
        assertThat(lineStyle(4)).isEmpty();
    }

    @Test
    void aSampleOpensFromTheEditorAndUndoGoesBackNoFurther() throws IOException {
        open("protocol xtp\n");
        window.click("Open a scenario");
        window.click("SSCOP Samples");
        window.click("resync");
        window.await(() -> window.text("#scenario-name").equals("resync.scenario"));
        window.type("x");
        assertThat(window.text("#scenario-name")).isEqualTo("*resync.scenario");
        window.press(KeyCode.SHORTCUT, KeyCode.Z);
        window.press(KeyCode.SHORTCUT, KeyCode.Z);
        assertThat(window.text("#scenario-name")).isEqualTo("resync.scenario");
        window.press(KeyCode.F5);
        awaitHeadline("Passed");
    }

    @Test
    void closingTheWindowAsksAboutUnsavedText() throws IOException {
        Path file = open("protocol sscop\n");
        window.type("# mine\n");
        window.menu("File", "Quit");
        window.click("Cancel");
        assertThat(window.get(() -> window.shell().stage().isShowing())).isTrue();

        window.menu("File", "Quit");
        window.find("Discard", Node.class);
        window.click("Save");
        window.await(() -> !window.shell().stage().isShowing());
        assertThat(file).hasContent("# mine\nprotocol sscop\n");
    }

    private Path open(String text) throws IOException {
        Path file = Files.writeString(folder.resolve("test.scenario"), text);
        window.answerFileDialog(file);
        window.menu("Endpoint", "Open Scenario…");
        awaitHeadline("No mistakes");
        return file;
    }

    private void awaitHeadline(String start) {
        window.await(() -> window.text(HEADLINE).startsWith(start));
    }

    private CodeArea area() {
        return window.find("Scenario text", CodeArea.class);
    }

    private int lines() {
        CodeArea area = area();
        return window.get(() -> area.getParagraphs().size());
    }

    private Collection<String> lineStyle(int line) {
        CodeArea area = area();
        return window.get(() -> area.getParagraph(line - 1).getParagraphStyle());
    }
}

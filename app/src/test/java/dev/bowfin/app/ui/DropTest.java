package dev.bowfin.app.ui;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bowfin.dissectors.testing.Outside;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import javafx.scene.Node;
import javafx.scene.control.Label;
import javafx.scene.input.DataFormat;
import javafx.scene.input.TransferMode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A label stands in for the file manager that the drag would come from. */
class DropTest {
    private static final String SOURCE = "Drag from here";

    @RegisterExtension
    final WindowFixture window = new WindowFixture(shell -> shell.addTool(new Label(SOURCE)));

    @Test
    void aDroppedTraceIsOpened() {
        drop(Outside.project("samples/sscop/call.pcapng"));
        window.await(() -> window.shell().stage().getTitle().startsWith("call.pcapng"));
        window.awaitIdle();
        assertThat(window.rows().get(0)).contains("BGN N(SQ)=1 N(MR)=64");
    }

    @Test
    void aDroppedScenarioGoesToTheEditor() {
        drop(Outside.project("samples/sscop/call.scenario"));
        window.await(() -> window.text("#scenario-name").equals("call.scenario"));
        assertThat(window.get(() -> window.workspace().openProperty().get())).isFalse();
    }

    private void drop(Path file) {
        Node source = window.find(SOURCE, Node.class);
        window.run(() -> source.setOnDragDetected(event -> source.startDragAndDrop(TransferMode.COPY)
                .setContent(Map.of(DataFormat.FILES, List.of(file.toFile())))));
        window.robot().drag(source).dropTo(window.find(".start-page", Node.class));
    }
}

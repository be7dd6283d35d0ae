package dev.bowfin.app.ui;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.javafx.scene.input.DragboardHelper;
import com.sun.javafx.tk.Toolkit;
import dev.bowfin.dissectors.testing.Outside;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import javafx.scene.Node;
import javafx.scene.input.DataFormat;
import javafx.scene.input.DragEvent;
import javafx.scene.input.Dragboard;
import javafx.scene.input.PickResult;
import javafx.scene.input.TransferMode;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A label stands in for the file manager that the drag would come from. */
@Tag("real-time")
class DropTest {
    @RegisterExtension
    final WindowFixture window = new WindowFixture();

    @Test
    void aDroppedTraceIsOpened() {
        drop(Outside.project("samples/sscop/call.pcapng"));
        window.await(() -> window.shell().stage().getTitle().startsWith("call.pcapng"));
        window.awaitIdle();
        assertThat(window.rows().get(0)).contains("BGN N(SQ)=1 N(MR)=64");
    }

    @Test
    void severalDroppedFilesAreOneCaptureThatNeedsNoSaving() {
        drop(Outside.project("samples/xtp/transaction.pcapng"), Outside.project("samples/sscop/call.pcapng"));
        window.await(() -> window.shell().stage().getTitle().startsWith("call.pcapng and 1 more"));
        window.await(() -> window.workspace().session().orElseThrow().document().count() == 31);
    }

    @Test
    void aDroppedScenarioGoesToTheEditor() {
        drop(Outside.project("samples/sscop/call.scenario"));
        window.await(() -> window.text("#scenario-name").equals("call.scenario"));
        assertThat(window.get(() -> window.workspace().openProperty().get())).isFalse();
    }

    /** The events are made here, because the headless platform's own drag loop fails now and then. */
    private void drop(Path... dropped) {
        Node page = window.find(".start-page", Node.class);
        window.run(() -> {
            Dragboard files =
                    DragboardHelper.createDragboard(Toolkit.getToolkit().createLocalClipboard());
            files.setContent(Map.of(
                    DataFormat.FILES, Stream.of(dropped).map(Path::toFile).toList()));
            page.fireEvent(new DragEvent(
                    DragEvent.DRAG_DROPPED,
                    files,
                    0,
                    0,
                    0,
                    0,
                    TransferMode.COPY,
                    null,
                    page,
                    new PickResult(page, 0, 0)));
        });
    }
}

package dev.bowfin.app.ui.shell;

import dev.bowfin.app.ui.widget.Widgets;
import dev.bowfin.app.ui.workspace.Messages;
import javafx.beans.InvalidationListener;
import javafx.collections.ObservableList;
import javafx.scene.Node;
import javafx.scene.control.Button;
import javafx.scene.control.Label;
import javafx.scene.layout.HBox;
import javafx.scene.layout.VBox;
import org.kordamp.ikonli.feather.Feather;
import org.kordamp.ikonli.javafx.FontIcon;

/** The problems that stay in sight until they are dismissed, such as a damaged file. */
final class Warnings {
    private static final int MOST_SHOWN = 3;

    private final VBox root = new VBox();
    private final ObservableList<String> warnings;

    Warnings(Messages messages) {
        warnings = messages.warnings();
        warnings.addListener((InvalidationListener) changed -> update());
        update();
    }

    Node node() {
        return root;
    }

    private void update() {
        root.getChildren()
                .setAll(warnings.stream().limit(MOST_SHOWN).map(this::line).toList());
    }

    private Node line(String text) {
        Label label = Widgets.growing(Widgets.paragraph(text));
        label.setMaxWidth(Double.MAX_VALUE);
        Button dismiss = Widgets.iconButton(Feather.X, "Dismiss", () -> warnings.remove(text));
        return Widgets.styled(new HBox(new FontIcon(Feather.ALERT_TRIANGLE), label, dismiss), "warning-strip");
    }
}

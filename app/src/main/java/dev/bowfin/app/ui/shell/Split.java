package dev.bowfin.app.ui.shell;

import dev.bowfin.app.ui.settings.Settings;
import java.util.List;
import javafx.geometry.Orientation;
import javafx.scene.Node;
import javafx.scene.control.SplitPane;
import javafx.scene.input.MouseEvent;

/** Two nodes with a remembered divider. The second can be put away, or given all the room. */
public final class Split {
    private final SplitPane pane = new SplitPane();
    private final Settings settings;
    private final String key;
    private final double usualPosition;
    private final Node first;
    private final Node second;

    public Split(Settings settings, String key, Orientation orientation, double position, Node first, Node second) {
        this.settings = settings;
        this.key = key;
        this.usualPosition = position;
        this.first = first;
        this.second = second;
        pane.setOrientation(orientation);
        // Only a drag is remembered: JavaFX also moves dividers by itself while a window finds its size.
        pane.addEventFilter(MouseEvent.MOUSE_RELEASED, event -> {
            if (!event.isStillSincePress() && pane.getItems().size() == 2) {
                settings.put(key, pane.getDividerPositions()[0]);
            }
        });
        pane.layoutBoundsProperty().addListener((property, old, bounds) -> restore());
        show(true, true);
    }

    public SplitPane node() {
        return pane;
    }

    public void show(boolean showFirst, boolean showSecond) {
        List<Node> wanted = showFirst && showSecond ? List.of(first, second) : List.of(showFirst ? first : second);
        if (!pane.getItems().equals(wanted)) {
            // A node that stays is not taken out and put back, which would cost it the focus.
            pane.getItems().retainAll(wanted);
            for (Node node : wanted) {
                if (!pane.getItems().contains(node)) {
                    pane.getItems().add(wanted.indexOf(node), node);
                }
            }
            restore();
        }
    }

    private void restore() {
        pane.setDividerPositions(Math.max(0.1, Math.min(0.9, settings.number(key, usualPosition))));
    }
}

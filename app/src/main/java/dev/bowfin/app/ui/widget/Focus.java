package dev.bowfin.app.ui.widget;

import javafx.scene.Node;
import javafx.scene.Parent;
import javafx.scene.control.ScrollPane;

/** Moves the keyboard into a view. */
public final class Focus {
    private Focus() {}

    /** Focuses the first control that takes the focus; false if there is none. */
    public static boolean first(Node node) {
        if (!node.isVisible() || node.isDisabled()) {
            return false;
        }
        if (node.isFocusTraversable()) {
            node.requestFocus();
            return true;
        }
        if (node instanceof ScrollPane scroller) {
            return first(scroller.getContent());
        }
        return node instanceof Parent parent
                && parent.getChildrenUnmodifiable().stream().anyMatch(Focus::first);
    }
}

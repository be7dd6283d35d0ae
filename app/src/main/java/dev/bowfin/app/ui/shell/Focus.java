package dev.bowfin.app.ui.shell;

import javafx.scene.Node;
import javafx.scene.Parent;

/** Moves the keyboard into a view. */
final class Focus {
    private Focus() {}

    /** Focuses the first control that takes the focus; false if there is none. */
    static boolean first(Node node) {
        if (!node.isVisible() || node.isDisabled()) {
            return false;
        }
        if (node.isFocusTraversable()) {
            node.requestFocus();
            return true;
        }
        return node instanceof Parent parent
                && parent.getChildrenUnmodifiable().stream().anyMatch(Focus::first);
    }
}

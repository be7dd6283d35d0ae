package dev.bowfin.app.ui;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javafx.geometry.Point2D;
import javafx.scene.Node;
import javafx.scene.Parent;
import javafx.scene.control.Labeled;
import javafx.scene.control.ScrollPane;
import javafx.stage.Window;

/** Finds nodes in the open windows as a user would. For the UI thread only. */
final class Nodes {
    private Nodes() {}

    static List<Window> windows() {
        List<Window> topFirst = new ArrayList<>(Window.getWindows());
        Collections.reverse(topFirst);
        return topFirst;
    }

    static Optional<Node> search(String query) {
        boolean selector = query.matches("[#.][a-z].*");
        return windows().stream()
                .map(window -> window.getScene().getRoot())
                .flatMap(root -> selector
                        ? root.lookupAll(query).stream()
                        : descendants(root).filter(node -> isCalled(node, query)))
                .filter(Nodes::isShown)
                .findFirst();
    }

    static boolean isCalled(Node node, String name) {
        return name.equals(node.getAccessibleText()) || (node instanceof Labeled label && name.equals(label.getText()));
    }

    static boolean isShown(Node node) {
        return node == null || (node.isVisible() && isShown(node.getParent()));
    }

    static Stream<Node> descendants(Node node) {
        return node instanceof Parent parent
                ? Stream.concat(
                        Stream.of(node),
                        parent.getChildrenUnmodifiable().stream().flatMap(Nodes::descendants))
                : Stream.of(node);
    }

    /** Scrolls to a node that is above or below what its scroll pane shows, as a user would before clicking it. */
    static void scrollTo(Node node) {
        for (Node outer = node.getParent(); outer != null; outer = outer.getParent()) {
            if (outer instanceof ScrollPane pane && pane.getContent() != null) {
                Point2D middle = node.localToScene(
                        node.getLayoutBounds().getCenterX(),
                        node.getLayoutBounds().getCenterY());
                double shown = pane.getViewportBounds().getHeight();
                double hidden = pane.getContent().getLayoutBounds().getHeight() - shown;
                double y = pane.sceneToLocal(middle).getY();
                if (hidden > 0 && (y < 0 || y >= shown)) {
                    double top = pane.getContent().sceneToLocal(middle).getY() - shown / 2;
                    pane.setVvalue(Math.max(0, Math.min(1, top / hidden)));
                    pane.layout();
                }
            }
        }
    }
}

package dev.bowfin.app.ui.detail;

import dev.bowfin.app.ui.widget.Tips;
import dev.bowfin.app.ui.workspace.Workspace;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.field.FieldNode;
import dev.bowfin.dissectors.field.FieldType;
import dev.bowfin.dissectors.field.Labels;
import java.util.List;
import javafx.css.PseudoClass;
import javafx.scene.control.TreeCell;
import javafx.scene.input.MouseButton;
import org.jspecify.annotations.Nullable;

/** A line of the field tree. One that names a frame is a link to it, and one that reports trouble is coloured. */
final class FieldCell extends TreeCell<FieldNode> {
    private static final int LONGEST = 600;
    private static final List<String> KINDS = List.of("layer", "link", "error", "warning", "note");

    FieldCell(Workspace workspace) {
        getStyleClass().add("mono");
        // Long lines end in an ellipsis, with the whole in a tooltip, so that the tree never scrolls sideways.
        setPrefWidth(0);
        Tips.whenCut(this);
        setOnMouseClicked(event -> {
            FieldNode node = getItem();
            boolean onText = event.getTarget() instanceof javafx.scene.text.Text;
            if (node != null
                    && node.field().type() == FieldType.FRAME
                    && event.getButton() == MouseButton.PRIMARY
                    && onText) {
                workspace.selectFrame((int) node.number());
            }
        });
    }

    @Override
    protected void updateItem(@Nullable FieldNode node, boolean empty) {
        super.updateItem(node, empty);
        String label = empty || node == null ? "" : node.label();
        setText(label.length() > LONGEST ? label.substring(0, LONGEST) + "…" : label);
        String kind = empty || node == null ? "" : kind(node);
        for (String each : KINDS) {
            pseudoClassStateChanged(PseudoClass.getPseudoClass(each), each.equals(kind));
        }
    }

    private static String kind(FieldNode node) {
        Field field = node.field();
        if (field.name().equals("_ws.malformed") || (field.labels().equals(Labels.CHECKSUM) && node.number() == 0)) {
            return "error";
        }
        for (FieldNode child : node.children()) {
            if (child.field().name().equals("finding.severity")) {
                return String.valueOf(child.field().labels().name(child.number()));
            }
        }
        return switch (field.type()) {
            case FRAME -> "link";
            case PROTOCOL -> "layer";
            default -> "";
        };
    }
}

package dev.bowfin.app.ui.detail;

import dev.bowfin.app.ui.shell.Action;
import dev.bowfin.app.ui.shell.Feature;
import dev.bowfin.app.ui.shell.Panel;
import dev.bowfin.app.ui.shell.Place;
import dev.bowfin.app.ui.shell.Shell;
import dev.bowfin.app.ui.shell.Split;
import dev.bowfin.app.ui.widget.Widgets;
import dev.bowfin.app.ui.workspace.Workspace;
import dev.bowfin.dissectors.Bytes;
import dev.bowfin.dissectors.field.FieldNode;
import dev.bowfin.dissectors.field.FieldTree;
import dev.bowfin.dissectors.filter.internal.FilterText;
import dev.bowfin.dissectors.internal.AtomicFile;
import dev.bowfin.dissectors.internal.Text;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import javafx.beans.property.ReadOnlyBooleanProperty;
import javafx.beans.value.ObservableValue;
import javafx.geometry.Orientation;
import javafx.scene.Node;
import javafx.scene.layout.StackPane;
import org.kordamp.ikonli.feather.Feather;

/** The Frame panel, and the commands that copy from it. */
public final class DetailFeature implements Feature {
    @Override
    public void install(Shell shell) {
        FieldTreeView tree = new FieldTreeView(shell);
        shell.add(new Panel(
                "Frame", Feather.LAYERS, "Shortcut+1", Panel.Dock.BOTTOM, showing -> content(shell, tree, showing)));
        Workspace workspace = shell.workspace();
        shell.add(Action.of("Expand All Fields", () -> tree.expandAll(true))
                .shortcut("Shortcut+Right")
                .enabledWhen(workspace.openProperty())
                .in(Place.VIEW, 45)
                .in(Place.FIELD_MENU, 50));
        shell.add(Action.of("Collapse All Fields", () -> tree.expandAll(false))
                .shortcut("Shortcut+Left")
                .enabledWhen(workspace.openProperty())
                .in(Place.VIEW, 45)
                .in(Place.FIELD_MENU, 50));

        List<Action> ofField = List.of(
                copyField(workspace, "Line", FieldNode::label).shortcut("Shortcut+Alt+Shift+D"),
                copyField(workspace, "Value", FieldNode::value).shortcut("Shortcut+Alt+Shift+V"),
                copyField(workspace, "Field Name", node -> node.field().name()).shortcut("Shortcut+Alt+Shift+N"),
                copyField(workspace, "As Filter", FilterText::matching).shortcut("Shortcut+Shift+C"),
                copyField(workspace, "Bytes as Hex", node -> hex(node.bytes())));
        ofField.forEach(shell::add);
        shell.add(Action.submenu("Copy Field", () -> ofField)
                .icon(Feather.COPY)
                .in(Place.EDIT, 10)
                .in(Place.FIELD_MENU, 30));
        List<Action> ofFrame = List.of(
                copyFrame(workspace, "All Fields", FieldTree::toString),
                copyFrame(
                        workspace,
                        "Bytes as Hex",
                        fields -> hex(fields.sources().get(0))),
                copyFrame(
                        workspace,
                        "Bytes as Hex Dump",
                        fields -> HexLayout.dump(fields.sources().get(0))));
        shell.add(Action.submenu("Copy Frame", () -> ofFrame)
                .in(Place.EDIT, 10)
                .in(Place.FIELD_MENU, 30)
                .in(Place.FRAME_MENU, 90));
        shell.add(Action.of("Export Field's Bytes…", () -> exportBytes(workspace))
                .shortcut("Shortcut+Shift+X")
                .enabledWhen(workspace
                        .selection()
                        .fieldProperty()
                        .map(field ->
                                field.filter(node -> node.bytes().length() > 0).isPresent()))
                .in(Place.FILE, 30)
                .in(Place.FIELD_MENU, 30));
    }

    private static Node content(Shell shell, FieldTreeView tree, ReadOnlyBooleanProperty showing) {
        Workspace workspace = shell.workspace();
        BytesPane bytes = new BytesPane(shell, showing);
        tree.follow(showing);
        Split split = new Split(
                workspace.settings(), "layout.bytes", Orientation.HORIZONTAL, 0.54, tree.node(), bytes.node());
        ObservableValue<Boolean> any = workspace.selection().treeProperty().map(Optional::isPresent);
        Node empty = Widgets.emptyState(
                Feather.LAYERS, "No frame is selected", "Select one in the list to see its fields and bytes.");
        return new StackPane(Widgets.shownWhen(split.node(), any), Widgets.shownWhen(empty, any.map(shown -> !shown)));
    }

    private static Action copyField(Workspace workspace, String title, Function<FieldNode, String> text) {
        return copy(workspace, title, workspace.selection().fieldProperty(), text);
    }

    private static Action copyFrame(Workspace workspace, String title, Function<FieldTree, String> text) {
        return copy(workspace, title, workspace.selection().treeProperty(), text);
    }

    private static <T> Action copy(
            Workspace workspace, String title, ObservableValue<Optional<T>> source, Function<T, String> text) {
        return Action.of(title, () -> source.getValue().map(text).ifPresent(workspace.dialogs()::copy))
                .enabledWhen(source.map(Optional::isPresent));
    }

    private static void exportBytes(Workspace workspace) {
        workspace.selection().fieldProperty().get().ifPresent(node -> {
            String name = "frame-" + workspace.selection().current() + "-"
                    + node.field().name() + ".bin";
            workspace.dialogs().files().save("Export Bytes", name).ifPresent(file -> {
                workspace.files().refuseIfOpen(file);
                AtomicFile.write(file, node.bytes().toArray());
                workspace.messages().say("Saved " + Text.count(node.bytes().length(), "byte") + " in " + file);
            });
        });
    }

    private static String hex(Bytes bytes) {
        return Text.hex(new StringBuilder(), bytes).toString();
    }
}

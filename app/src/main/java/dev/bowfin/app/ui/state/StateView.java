package dev.bowfin.app.ui.state;

import dev.bowfin.app.ui.shell.Shell;
import dev.bowfin.app.ui.state.StateViewModel.Picture;
import dev.bowfin.app.ui.state.StateViewModel.Row;
import dev.bowfin.app.ui.state.StateViewModel.Value;
import dev.bowfin.app.ui.widget.SeverityIcon;
import dev.bowfin.app.ui.widget.Whenever;
import dev.bowfin.app.ui.widget.Widgets;
import dev.bowfin.app.ui.workspace.Workspace;
import dev.bowfin.dissectors.field.Field;
import dev.bowfin.dissectors.internal.Text;
import dev.bowfin.stacks.analysis.Finding;
import dev.bowfin.stacks.observe.End;
import java.util.Optional;
import javafx.animation.Animation;
import javafx.animation.KeyFrame;
import javafx.animation.Timeline;
import javafx.beans.property.ReadOnlyBooleanProperty;
import javafx.scene.Node;
import javafx.scene.control.Label;
import javafx.scene.control.ToggleButton;
import javafx.scene.control.Tooltip;
import javafx.scene.layout.BorderPane;
import javafx.scene.layout.ColumnConstraints;
import javafx.scene.layout.GridPane;
import javafx.scene.layout.VBox;
import javafx.util.Duration;
import org.kordamp.ikonli.feather.Feather;

/** The variables in two columns, with what the frame changed highlighted. */
final class StateView {
    private static final Duration PACE = Duration.millis(700);
    private static final int MOST_FINDINGS = 8;

    private final Workspace workspace;
    private final StateViewModel model;
    private final BorderPane root = new BorderPane();
    private final Label title = Widgets.styled(new Label(), "text-bold");
    private final VBox page = Widgets.styled(new VBox(), "facts");
    private final Node scroller = Widgets.aside(page);
    private final Node empty = Widgets.emptyState(
            Feather.SLIDERS, "No state to show", "Select a frame of a conversation to see both ends after it.");

    StateView(Shell shell) {
        this.workspace = shell.workspace();
        this.model = new StateViewModel(workspace);
    }

    Node build(ReadOnlyBooleanProperty showing) {
        ToggleButton play = Widgets.iconToggle(Feather.PLAY, "Play the conversation");
        Timeline player = new Timeline(new KeyFrame(PACE, event -> play.setSelected(showing.get() && model.next())));
        player.setCycleCount(Animation.INDEFINITE);
        play.selectedProperty().addListener((property, old, playing) -> {
            if (playing) {
                player.playFromStart();
            } else {
                player.stop();
            }
        });
        root.setTop(Widgets.bar(
                Widgets.iconButton(Feather.CHEVRON_UP, "Previous frame of the conversation", model::previous),
                Widgets.iconButton(Feather.CHEVRON_DOWN, "Next frame of the conversation", model::next),
                play,
                title));
        root.setMinSize(0, 0);
        page.setId("state");
        Whenever.showingLater(showing, this::draw, workspace.selection().treeProperty());
        return root;
    }

    private void draw() {
        Optional<Picture> shown = model.picture();
        root.setCenter(shown.isPresent() ? scroller : empty);
        title.setText(
                shown.map(picture -> "After frame " + picture.facts().number()).orElse(""));
        shown.ifPresent(picture -> {
            String summary = workspace
                    .session()
                    .orElseThrow()
                    .read(picture.facts().number())
                    .summary();
            String fate = picture.facts().lost() ? ", which never arrived" : "";
            page.getChildren()
                    .setAll(
                            Widgets.paragraph(
                                    "The " + picture.facts().sender().word() + " sent " + summary + fate + "."),
                            grid(picture));
            picture.facts().findings().stream()
                    .limit(MOST_FINDINGS)
                    .forEach(finding -> page.getChildren().add(finding(finding)));
        });
    }

    private static Node grid(Picture picture) {
        GridPane grid = Widgets.styled(new GridPane(), "variables");
        for (double share : new double[] {24, 38, 38}) {
            ColumnConstraints column = new ColumnConstraints();
            column.setPercentWidth(share);
            grid.getColumnConstraints().add(column);
        }
        grid.addRow(0, cell("", "end"), cell("Initiator", "end"), cell("Responder", "end"));
        grid.addRow(1, cell("", "address"), address(picture, End.INITIATOR), address(picture, End.RESPONDER));
        for (Row row : picture.rows()) {
            Field field = row.variable().initiator();
            Label name = cell(field.title(), "name");
            name.setTooltip(new Tooltip(field.description() + " (" + field.clause() + ")"));
            grid.addRow(
                    grid.getRowCount(),
                    name,
                    value(row.initiator(), "Initiator's " + field.title()),
                    value(row.responder(), "Responder's " + field.title()));
        }
        return grid;
    }

    private static Label address(Picture picture, End end) {
        return cell(Text.printable(picture.conversation().name(end)), "address");
    }

    private static Label value(Value value, String name) {
        Label label = cell(value.text(), value.now().isEmpty() ? "unknown" : "known");
        if (value.changed()) {
            label.getStyleClass().add("changed");
        }
        return Widgets.named(label, name + ": " + value.text());
    }

    private static Label cell(String text, String style) {
        Label label = Widgets.paragraph(text, style);
        label.setMaxSize(Double.MAX_VALUE, Double.MAX_VALUE);
        return label;
    }

    private static Label finding(Finding finding) {
        Label label = Widgets.paragraph(finding.message() + ".");
        label.setGraphic(SeverityIcon.of(finding.severity()));
        return label;
    }
}

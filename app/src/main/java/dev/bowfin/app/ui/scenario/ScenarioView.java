package dev.bowfin.app.ui.scenario;

import atlantafx.base.controls.Spacer;
import atlantafx.base.theme.Styles;
import dev.bowfin.app.ui.cases.LinkField;
import dev.bowfin.app.ui.diagram.DiagramFeature;
import dev.bowfin.app.ui.shell.Action;
import dev.bowfin.app.ui.shell.Shell;
import dev.bowfin.app.ui.widget.Tips;
import dev.bowfin.app.ui.widget.Widgets;
import java.util.List;
import javafx.animation.PauseTransition;
import javafx.application.Platform;
import javafx.beans.binding.Bindings;
import javafx.beans.property.BooleanProperty;
import javafx.beans.property.SimpleBooleanProperty;
import javafx.beans.value.ObservableValue;
import javafx.collections.ListChangeListener;
import javafx.geometry.Pos;
import javafx.scene.Node;
import javafx.scene.control.Button;
import javafx.scene.control.ComboBox;
import javafx.scene.control.Label;
import javafx.scene.control.MenuButton;
import javafx.scene.control.MenuItem;
import javafx.scene.control.SeparatorMenuItem;
import javafx.scene.control.TextField;
import javafx.scene.input.KeyCode;
import javafx.scene.input.KeyEvent;
import javafx.scene.layout.FlowPane;
import javafx.scene.layout.HBox;
import javafx.scene.layout.Region;
import javafx.scene.layout.StackPane;
import javafx.scene.layout.VBox;
import javafx.util.Duration;
import org.kordamp.ikonli.feather.Feather;

/** The editor's panel. */
final class ScenarioView {
    /** A half-typed word is no mistake yet. */
    private static final Duration PAUSE = Duration.millis(400);

    private final Shell shell;
    private final ScenarioViewModel model;
    private final ScenarioText text;
    private final ScenarioActions actions;
    private final PauseTransition pause = new PauseTransition(PAUSE);
    private final CodePane code = new CodePane(this::edited);

    ScenarioView(Shell shell, ScenarioViewModel model, ScenarioActions actions) {
        this.shell = shell;
        this.model = model;
        this.actions = actions;
        text = model.text();
    }

    Node build() {
        ObservableValue<Boolean> started = text.loadsProperty().greaterThan(0);
        Button diagram = Widgets.iconButton(
                Feather.REPEAT,
                "Show the diagram too",
                () -> shell.showBeside(DiagramFeature.TITLE, ScenarioFeature.TITLE));
        VBox editor = new VBox(
                fileBar(),
                runBar(),
                Widgets.growing(code.node()),
                RemarkStrip.of(
                        model,
                        this::goToRemark,
                        Widgets.shownWhen(diagram, shell.workspace().openProperty())));
        editor.setMinSize(0, 0);
        StackPane root =
                new StackPane(Widgets.shownWhen(editor, started), Widgets.shownWhen(empty(), started.map(any -> !any)));
        shell.actions()
                .addWithin(
                        root,
                        Action.of("Save", text::save).shortcut("Shortcut+S").enabledWhen(started));
        shell.actions()
                .addWithin(
                        root,
                        Action.of("Save As", text::saveAs)
                                .shortcut("Shortcut+Shift+S")
                                .enabledWhen(started));
        follow();
        return root;
    }

    private void follow() {
        pause.setOnFinished(event -> model.checkIfChanged());
        code.area().editableProperty().bind(model.runningProperty().not());
        code.load(text.textProperty().get());
        code.mark(model.remarkProperty().get());
        text.loadsProperty()
                .addListener(
                        (property, old, count) -> code.load(text.textProperty().get()));
        model.remarkProperty().addListener((property, old, remark) -> {
            code.mark(remark);
            // While the user types, a mistake elsewhere must not pull the text away.
            if (remark.line() > 0 && remark.kind() != Remark.Kind.MISTAKE) {
                Platform.runLater(() -> reveal(remark.line()));
            }
        });
        model.jumpProperty().addListener((property, old, line) -> {
            if (line.intValue() > 0) {
                code.moveTo(line.intValue());
            }
        });
    }

    /** The strip below may just have grown over the line. */
    private void reveal(int line) {
        if (code.area().getScene() != null) {
            code.area().getScene().getRoot().applyCss();
            code.area().getScene().getRoot().layout();
            code.reveal(line);
        }
    }

    private void goToRemark() {
        code.moveTo(model.remarkProperty().get().line());
        code.area().requestFocus();
    }

    private void edited(String content) {
        model.edit(content);
        pause.playFromStart();
    }

    private Node fileBar() {
        Label name = new Label();
        name.setId("scenario-name");
        name.setMnemonicParsing(false);
        name.textProperty()
                .bind(Bindings.createStringBinding(
                        () -> (text.unsavedProperty().getValue() ? "*" : "") + text.name(),
                        text.unsavedProperty(),
                        text.pathProperty()));
        Tips.whenCut(name);
        Button run = actions.run.button();
        run.setText("Run");
        run.getStyleClass().addAll(Styles.ACCENT, Styles.SMALL);
        Tips.give(run, "Run to the end (F5)");
        Button step = actions.step.button();
        step.setText("Step");
        step.getStyleClass().add(Styles.SMALL);
        Tips.give(step, "Run one line (F6)");
        Button stop = actions.stop.button();
        stop.setText("Stop");
        stop.getStyleClass().add(Styles.SMALL);
        Tips.give(stop, "Stop (Shift+F5)");
        code.area().addEventHandler(KeyEvent.KEY_PRESSED, event -> {
            if (event.getCode() == KeyCode.ESCAPE) {
                run.requestFocus();
            }
        });
        MenuButton open = Widgets.iconMenu(Feather.FOLDER, "Open a scenario", items(actions.samples()));
        open.getItems().addAll(0, List.of(actions.open.menuItem(), new SeparatorMenuItem()));
        HBox files = new HBox(
                Widgets.iconMenu(Feather.FILE_PLUS, "New scenario", items(actions.templates())),
                open,
                Widgets.iconButton(Feather.SAVE, "Save the scenario", text::save));
        files.setMinWidth(Region.USE_PREF_SIZE);
        return Widgets.styled(Widgets.bar(files, name, new Spacer(), run, step, stop), "upper");
    }

    private Node runBar() {
        ComboBox<String> cases = Widgets.named(new ComboBox<String>(), "Case");
        cases.setPrefWidth(170);
        BooleanProperty filling = new SimpleBooleanProperty();
        Runnable fill = () -> {
            filling.set(true);
            if (!cases.getItems().equals(model.caseNames())) {
                cases.getItems().setAll(model.caseNames());
            }
            cases.setValue(model.chosenProperty().getValue());
            filling.set(false);
        };
        fill.run();
        model.caseNames().addListener((ListChangeListener<String>) change -> fill.run());
        model.chosenProperty().addListener((property, old, name) -> fill.run());
        cases.valueProperty().addListener((property, old, name) -> {
            if (name != null && !filling.get()) {
                model.choose(name);
            }
        });
        ObservableValue<Boolean> several = Bindings.size(model.caseNames()).greaterThan(1);
        Label label = new Label("Link");
        label.setMinWidth(Region.USE_PREF_SIZE);
        TextField link = LinkField.of("Scenario link", model.linkProperty());
        label.setLabelFor(link);
        HBox bar = Widgets.bar(label, Widgets.growing(link), Widgets.shownWhen(cases, several));
        bar.disableProperty().bind(model.runningProperty());
        return bar;
    }

    private Node empty() {
        FlowPane buttons = new FlowPane(6, 6);
        buttons.setAlignment(Pos.CENTER);
        actions.templates()
                .forEach(template ->
                        buttons.getChildren().add(Widgets.button("New " + template.title(), template::run)));
        MenuButton samples = Widgets.styled(new MenuButton("Samples"), "samples");
        samples.getItems().setAll(items(actions.samples()));
        HBox existing = new HBox(6, actions.open.button(), samples);
        existing.setAlignment(Pos.CENTER);
        return Widgets.emptyState(
                Feather.FILE_TEXT,
                "No scenario is open",
                "A scenario drives engines, sends exact frames and says what must come back. Start from one that works.",
                buttons,
                existing);
    }

    private static List<MenuItem> items(List<Action> actions) {
        return actions.stream().map(Action::menuItem).toList();
    }
}

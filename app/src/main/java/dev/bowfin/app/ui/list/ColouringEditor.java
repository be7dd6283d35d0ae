package dev.bowfin.app.ui.list;

import dev.bowfin.app.ui.filter.FilterField;
import dev.bowfin.app.ui.shell.Shell;
import dev.bowfin.app.ui.widget.Widgets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import javafx.beans.property.ObjectProperty;
import javafx.geometry.Pos;
import javafx.scene.control.Button;
import javafx.scene.control.CheckBox;
import javafx.scene.control.ComboBox;
import javafx.scene.control.ScrollPane;
import javafx.scene.control.TextField;
import javafx.scene.layout.HBox;
import javafx.scene.layout.Region;
import javafx.scene.layout.VBox;
import org.kordamp.ikonli.feather.Feather;

/** The dialog in which colouring rules are edited, one line for each. */
final class ColouringEditor {
    private final Shell shell;
    private final ObjectProperty<List<ColouringRule>> rules;
    private final List<Line> lines = new ArrayList<>();
    private final VBox box = new VBox(4);
    private final ScrollPane scroller = Widgets.scrolling(box, 780, 330);

    ColouringEditor(Shell shell, ObjectProperty<List<ColouringRule>> rules) {
        this.shell = shell;
        this.rules = rules;
    }

    void show() {
        fill(rules.get());
        Button restore = Widgets.button("Restore the Usual Rules", () -> fill(ColouringRule.usual()));
        shell.form("Colouring Rules")
                .note("A frame takes the colour of the first rule that it matches.")
                .wide(scroller)
                .beside(Widgets.button("Add Rule", this::addRule), restore)
                .ask("OK", () -> rules.set(lines.stream().map(Line::rule).toList()));
    }

    private void addRule() {
        Line line = new Line(new ColouringRule(
                true, "New rule", Tint.PINK, shell.workspace().displayed().filter()));
        lines.add(0, line);
        layOut();
        scroller.setVvalue(0);
        line.filter.input().requestFocus();
    }

    private void fill(List<ColouringRule> shown) {
        lines.clear();
        shown.forEach(rule -> lines.add(new Line(rule)));
        layOut();
    }

    private void layOut() {
        box.getChildren().setAll(lines.stream().map(line -> line.node).toList());
    }

    private final class Line {
        final CheckBox enabled = Widgets.named(new CheckBox(), "Use this rule");
        final TextField name = Widgets.named(new TextField(), "Rule name");
        final FilterField filter =
                new FilterField("Rule filter", shell.workspace().catalog());
        final ComboBox<Tint> tint = Widgets.choice("Colour", List.of(Tint.values()), Tint::title);
        final HBox node;

        Line(ColouringRule rule) {
            enabled.setSelected(rule.enabled());
            name.setText(rule.name());
            name.setPrefColumnCount(9);
            filter.input().setText(rule.filter());
            Region swatch = Widgets.styled(new Region(), "swatch");
            tint.valueProperty().addListener((property, old, now) -> {
                swatch.pseudoClassStateChanged(old.pseudoClass(), false);
                swatch.pseudoClassStateChanged(now.pseudoClass(), true);
            });
            tint.setValue(rule.tint());
            node = new HBox(
                    6,
                    enabled,
                    name,
                    Widgets.growing(filter.input()),
                    swatch,
                    tint,
                    Widgets.iconButton(Feather.ARROW_UP, "Move up", () -> move(-1)),
                    Widgets.iconButton(Feather.ARROW_DOWN, "Move down", () -> move(1)),
                    Widgets.iconButton(Feather.TRASH_2, "Remove rule", () -> {
                        lines.remove(this);
                        layOut();
                    }));
            node.setAlignment(Pos.CENTER_LEFT);
        }

        ColouringRule rule() {
            if (enabled.isSelected()) {
                filter.problemProperty().get().ifPresent(problem -> {
                    filter.pointAtMistake();
                    throw problem.at(name.getText());
                });
            }
            return new ColouringRule(
                    enabled.isSelected(),
                    name.getText(),
                    tint.getValue(),
                    filter.input().getText().strip());
        }

        private void move(int by) {
            int from = lines.indexOf(this);
            Collections.swap(lines, from, Math.max(0, Math.min(lines.size() - 1, from + by)));
            layOut();
        }
    }
}

package dev.bowfin.app.ui.endpoint;

import atlantafx.base.theme.Styles;
import dev.bowfin.app.ui.widget.Fields;
import dev.bowfin.app.ui.widget.Widgets;
import dev.bowfin.app.ui.workspace.FilePicker;
import dev.bowfin.stacks.engine.Parameter;
import javafx.beans.property.StringProperty;
import javafx.scene.Node;
import javafx.scene.control.CheckBox;
import javafx.scene.control.ComboBox;
import javafx.scene.control.Label;
import javafx.scene.layout.GridPane;

/** The control that suits a parameter's form. Leaving it alone leaves the parameter at its default. */
final class ParameterControls {
    private ParameterControls() {}

    static Node of(Parameter<?> parameter, StringProperty value, FilePicker files) {
        String name = Fields.title(parameter.name());
        String initial = value.get().isEmpty() ? parameter.standardText() : value.get();
        return switch (parameter.form()) {
            case FLAG -> {
                CheckBox box = Widgets.named(new CheckBox(), name);
                box.setSelected(initial.equals("yes"));
                box.selectedProperty().addListener((property, old, on) -> value.set(on ? "yes" : "no"));
                yield box;
            }
            case CHOICE -> {
                ComboBox<String> box = Widgets.choice(name, parameter.choices(), word -> word);
                box.setValue(initial);
                box.valueProperty().addListener((property, old, word) -> value.set(word));
                yield box;
            }
            case DATA ->
                Fields.withChooser(
                        Fields.text(name, "Text, hex:0102, pattern:70000 or file:PATH", value),
                        "Choose a file for " + parameter.name(),
                        () -> files.open("Choose Data").map(file -> "file:" + file));
            case NUMBER, DURATION, TEXT -> Fields.text(name, parameter.standardText(), value);
        };
    }

    /** A row for each parameter, with its summary beneath. */
    static GridPane grid(Values values, FilePicker files) {
        GridPane grid = Fields.grid();
        for (Parameter<?> parameter : values.parameters()) {
            Fields.row(grid, Fields.title(parameter.name()), of(parameter, values.of(parameter), files), "");
            Label help = Widgets.paragraph(parameter.summary(), Styles.TEXT_MUTED, Styles.TEXT_SMALL, "row-help");
            help.setMinWidth(0);
            grid.add(help, 1, grid.getRowCount());
        }
        return grid;
    }
}

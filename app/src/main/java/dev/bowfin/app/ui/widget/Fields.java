package dev.bowfin.app.ui.widget;

import dev.bowfin.dissectors.Problem;
import dev.bowfin.dissectors.internal.Text;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import javafx.beans.property.StringProperty;
import javafx.beans.value.ObservableValue;
import javafx.geometry.Pos;
import javafx.scene.Node;
import javafx.scene.control.ComboBox;
import javafx.scene.control.Label;
import javafx.scene.control.TextField;
import javafx.scene.layout.ColumnConstraints;
import javafx.scene.layout.GridPane;
import javafx.scene.layout.HBox;
import javafx.scene.layout.Priority;
import javafx.scene.layout.Region;
import org.kordamp.ikonli.feather.Feather;

/** Text fields and labelled rows for forms that are part of a panel. */
public final class Fields {
    private Fields() {}

    /** A field that edits a property. */
    public static TextField text(String name, String prompt, StringProperty value) {
        TextField field = new TextField();
        field.setPromptText(prompt);
        field.textProperty().bindBidirectional(value);
        return Widgets.growing(Widgets.named(field, name));
    }

    /** A field with a button that fills it in from a file dialog. */
    public static HBox withChooser(TextField field, String name, Supplier<Optional<String>> choose) {
        return line(
                field,
                Widgets.iconButton(Feather.FOLDER, name, () -> choose.get().ifPresent(field::setText)));
    }

    /** Controls side by side. */
    public static HBox line(Node... controls) {
        HBox line = new HBox(6, controls);
        line.setAlignment(Pos.CENTER_LEFT);
        return line;
    }

    /** A grid for {@link #row}. */
    public static GridPane grid() {
        GridPane grid = Widgets.styled(new GridPane(), "rows");
        ColumnConstraints labels = new ColumnConstraints();
        labels.setMinWidth(Region.USE_PREF_SIZE);
        ColumnConstraints controls = new ColumnConstraints();
        controls.setHgrow(Priority.ALWAYS);
        grid.getColumnConstraints().addAll(labels, controls);
        return grid;
    }

    /** @param help for the label's tooltip and a screen reader; may be empty */
    public static void row(GridPane grid, String name, Node control, String help) {
        Label label = Widgets.styled(new Label(name), "row-name");
        label.setMnemonicParsing(false);
        label.setLabelFor(control);
        if (!help.isEmpty()) {
            Tips.give(label, help);
            Tips.give(control, help);
        }
        if (control instanceof ComboBox<?> box) {
            box.setMinWidth(0);
            box.setMaxWidth(Double.MAX_VALUE);
        }
        grid.addRow(grid.getRowCount(), label, control);
    }

    /** Says what is wrong, and takes no room while nothing is. */
    public static Label mistake(String id, ObservableValue<String> text) {
        Label label = Widgets.paragraph("", "mistake-strip");
        label.setId(id);
        label.setMaxWidth(Double.MAX_VALUE);
        label.textProperty().bind(text);
        return Widgets.shownWhen(label, label.textProperty().isNotEmpty());
    }

    /** "Slot state" for {@code slot-state}. */
    public static String title(String word) {
        return word.substring(0, 1).toUpperCase(Locale.ROOT)
                + word.substring(1).toLowerCase(Locale.ROOT).replace('-', ' ');
    }

    /** @throws Problem if the text cannot name a file on this system */
    public static Path path(String text) {
        try {
            return Path.of(text.strip()).toAbsolutePath();
        } catch (InvalidPathException e) {
            throw new Problem("\"" + Text.printable(text) + "\" is not a file name", "Choose another", e);
        }
    }
}

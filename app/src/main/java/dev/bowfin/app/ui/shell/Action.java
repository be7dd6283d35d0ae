package dev.bowfin.app.ui.shell;

import dev.bowfin.app.ui.widget.Tips;
import dev.bowfin.app.ui.widget.Widgets;
import dev.bowfin.dissectors.Problem;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javafx.beans.property.BooleanProperty;
import javafx.beans.property.SimpleBooleanProperty;
import javafx.beans.value.ObservableValue;
import javafx.scene.control.Button;
import javafx.scene.control.ButtonBase;
import javafx.scene.control.CheckMenuItem;
import javafx.scene.control.Menu;
import javafx.scene.control.MenuItem;
import javafx.scene.control.ToggleButton;
import javafx.scene.input.KeyCombination;
import org.jspecify.annotations.Nullable;
import org.kordamp.ikonli.Ikon;
import org.kordamp.ikonli.javafx.FontIcon;

/** A command, declared once and offered in any number of places. */
public final class Action {
    private final String title;
    private final Runnable command;
    private final Map<Place, Integer> groups = new EnumMap<>(Place.class);
    private final List<KeyCombination> shortcuts = new ArrayList<>();
    private final BooleanProperty enabled = new SimpleBooleanProperty(true);
    private @Nullable Ikon icon;
    private @Nullable ObservableValue<Boolean> checked;
    private @Nullable Supplier<List<Action>> submenu;
    private Consumer<Problem> report = problem -> {
        throw problem;
    };

    private Action(String title, Runnable command) {
        this.title = title;
        this.command = command;
    }

    /** A {@link Problem} that the command throws is shown to the user. */
    public static Action of(String title, Runnable command) {
        return new Action(title, command);
    }

    /** A switch, with a tick in menus. */
    public static Action toggle(String title, BooleanProperty state) {
        return new Action(title, () -> state.set(!state.get())).tickedWhen(state);
    }

    /** A menu within a menu, filled afresh when its parent opens. Items with shortcuts are also added to the shell. */
    public static Action submenu(String title, Supplier<List<Action>> items) {
        Action action = new Action(title, () -> {});
        action.submenu = items;
        return action;
    }

    /** Offers it in a place. Groups come in ascending order with lines between them; the core's are tens. */
    public Action in(Place place, int group) {
        groups.put(place, group);
        return this;
    }

    public Action icon(Ikon ikon) {
        icon = ikon;
        return this;
    }

    /** Adds keys such as "Shortcut+Shift+O". Menus show the first that were added. */
    public Action shortcut(String keys) {
        if (!keys.isEmpty()) {
            shortcuts.add(KeyCombination.valueOf(keys));
        }
        return this;
    }

    public Action enabledWhen(ObservableValue<Boolean> condition) {
        enabled.bind(condition);
        return this;
    }

    public Action tickedWhen(ObservableValue<Boolean> condition) {
        checked = condition;
        return this;
    }

    public String title() {
        return title;
    }

    public List<KeyCombination> shortcuts() {
        return List.copyOf(shortcuts);
    }

    /** Runs it if it is enabled. */
    public void run() {
        try {
            if (enabled.get()) {
                command.run();
            }
        } catch (Problem problem) {
            report.accept(problem);
        }
    }

    /** A button with its icon and title. */
    public Button button() {
        Button button = Widgets.button(title, this::run);
        button.setGraphic(icon == null ? null : new FontIcon(icon));
        button.disableProperty().bind(enabled.not());
        return button;
    }

    Action reportingTo(Consumer<Problem> reporter) {
        report = reporter;
        return this;
    }

    /** Its group in a place; negative if it is not offered there. */
    int group(Place place) {
        return groups.getOrDefault(place, -1);
    }

    /** An item that shows the action as it is now; menus are made afresh when they open. */
    public MenuItem menuItem() {
        MenuItem item;
        if (submenu != null) {
            Menu menu = new Menu();
            if (enabled.get()) {
                submenu.get()
                        .forEach(action ->
                                menu.getItems().add(action.reportingTo(report).menuItem()));
            }
            menu.setDisable(menu.getItems().isEmpty());
            item = menu;
        } else {
            item = checked == null ? new MenuItem() : ticked(checked.getValue());
            item.setDisable(!enabled.get());
            item.setOnAction(event -> run());
            item.setAccelerator(shortcuts.isEmpty() ? null : shortcuts.get(0));
        }
        item.setText(title);
        item.setMnemonicParsing(false);
        item.setGraphic(icon == null || checked != null ? null : new FontIcon(icon));
        return item;
    }

    ButtonBase toolButton() {
        Ikon shown = Objects.requireNonNull(icon, title + " needs an icon");
        String name = title.replace("…", "");
        ButtonBase button;
        if (checked == null) {
            button = Widgets.iconButton(shown, name, this::run);
        } else {
            ToggleButton toggle = Widgets.iconToggle(shown, name);
            ObservableValue<Boolean> state = checked;
            toggle.setSelected(state.getValue());
            state.addListener((property, old, on) -> toggle.setSelected(on));
            toggle.setOnAction(event -> {
                run();
                toggle.setSelected(state.getValue());
            });
            button = toggle;
        }
        if (!shortcuts.isEmpty()) {
            Tips.give(button, name + " (" + shortcuts.get(0).getDisplayText() + ")");
        }
        // Each is in a menu too, and Tab should go from the filter straight to the list.
        button.setFocusTraversable(false);
        button.disableProperty().bind(enabled.not());
        return button;
    }

    private static MenuItem ticked(boolean state) {
        CheckMenuItem item = new CheckMenuItem();
        item.setSelected(state);
        return item;
    }
}

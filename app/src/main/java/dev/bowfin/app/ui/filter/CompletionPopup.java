package dev.bowfin.app.ui.filter;

import dev.bowfin.app.ui.widget.Widgets;
import dev.bowfin.dissectors.filter.internal.Completions;
import dev.bowfin.dissectors.packet.Catalog;
import java.util.List;
import javafx.application.Platform;
import javafx.event.ActionEvent;
import javafx.geometry.Bounds;
import javafx.scene.control.ListCell;
import javafx.scene.control.ListView;
import javafx.scene.control.TextField;
import javafx.scene.input.KeyCode;
import javafx.scene.input.KeyEvent;
import javafx.scene.input.MouseEvent;
import javafx.stage.Popup;
import org.jspecify.annotations.Nullable;

/** Offers field names and values under a filter as it is typed. Nothing is chosen unless the user chooses it. */
final class CompletionPopup {
    private static final int ROWS = 10;

    private final TextField input;
    private final Catalog catalog;
    private final Popup popup = new Popup();
    private final ListView<Completions.Choice> list = new ListView<>();
    private Completions offered = new Completions(0, 0, List.of());

    CompletionPopup(TextField input, Catalog catalog) {
        this.input = input;
        this.catalog = catalog;
    }

    void install() {
        Widgets.named(Widgets.styled(list, "completions"), "Completions");
        list.setFocusTraversable(false);
        list.setCellFactory(any -> new ChoiceCell());
        popup.getContent().add(list);
        popup.setAutoHide(true);
        popup.setConsumeAutoHidingEvents(false);
        // While a popup shows, it sees the owner's keys first.
        popup.addEventFilter(KeyEvent.KEY_PRESSED, this::key);
        input.addEventHandler(KeyEvent.KEY_PRESSED, event -> {
            if (event.getCode() == KeyCode.SPACE && event.isControlDown()) {
                offer(true);
            } else if (event.getCode() == KeyCode.BACK_SPACE && popup.isShowing()) {
                Platform.runLater(() -> offer(false));
            }
        });
        // Only typing offers anything, not text that a command puts there.
        input.addEventHandler(KeyEvent.KEY_TYPED, event -> {
            if (event.getCharacter().compareTo(" ") >= 0 && !event.isShortcutDown()) {
                Platform.runLater(() -> offer(false));
            }
        });
        input.addEventHandler(ActionEvent.ACTION, event -> popup.hide());
        input.textProperty()
                .addListener((property, old, text) -> list.getSelectionModel().clearSelection());
        input.focusedProperty().addListener((property, old, focused) -> popup.hide());
    }

    private void offer(boolean asked) {
        String text = input.getText();
        offered = Completions.at(text, input.getCaretPosition(), catalog);
        String typed = text.substring(offered.start(), offered.end());
        List<Completions.Choice> choices = offered.choices();
        boolean nothingNew = choices.stream().allMatch(choice -> choice.text().equals(typed));
        if (nothingNew || !input.isFocused() || (!asked && text.isBlank())) {
            popup.hide();
            return;
        }
        list.getItems().setAll(choices);
        list.getSelectionModel().clearSelection();
        list.scrollTo(0);
        list.setFixedCellSize(Math.ceil(input.getFont().getSize() * 1.9));
        list.setPrefHeight(Math.min(ROWS, choices.size()) * list.getFixedCellSize() + 4);
        list.setPrefWidth(Math.min(input.getWidth(), 52 * input.getFont().getSize()));
        Bounds bounds = input.localToScreen(input.getLayoutBounds());
        // Showing drops the popup's cached styles, and JavaFX may then lay out a row before it has restyled the root,
        // whose colours the row looks up. So it is shown only once, and restyled at once.
        if (!popup.isShowing()) {
            popup.show(input, bounds.getMinX(), bounds.getMaxY() + 2);
            popup.getScene().getRoot().applyCss();
        }
    }

    private void key(KeyEvent event) {
        int chosen = list.getSelectionModel().getSelectedIndex();
        switch (event.getCode()) {
            case DOWN, UP -> {
                int next = event.getCode() == KeyCode.DOWN ? chosen + 1 : Math.max(chosen, 0) - 1;
                list.getSelectionModel()
                        .select(Math.floorMod(next, list.getItems().size()));
                list.scrollTo(Math.max(0, list.getSelectionModel().getSelectedIndex() - ROWS / 2));
                event.consume();
            }
            case TAB, ENTER -> {
                popup.hide();
                if (chosen >= 0 || event.getCode() == KeyCode.TAB) {
                    accept(list.getItems().get(Math.max(chosen, 0)));
                    event.consume();
                }
            }
            case ESCAPE -> {
                popup.hide();
                event.consume();
            }
            case LEFT, RIGHT, HOME, END -> popup.hide();
            default -> {}
        }
    }

    private void accept(Completions.Choice choice) {
        popup.hide();
        Completions place = Completions.at(input.getText(), input.getCaretPosition(), catalog);
        input.replaceText(place.start(), place.end(), choice.text());
    }

    private final class ChoiceCell extends ListCell<Completions.Choice> {
        ChoiceCell() {
            getStyleClass().add("mono");
            setPrefWidth(0);
            addEventFilter(MouseEvent.MOUSE_PRESSED, event -> {
                event.consume();
                if (!isEmpty()) {
                    accept(getItem());
                }
            });
        }

        @Override
        protected void updateItem(Completions.@Nullable Choice choice, boolean empty) {
            super.updateItem(choice, empty);
            int widest = offered.choices().stream()
                    .mapToInt(each -> each.text().length())
                    .max()
                    .orElse(0);
            setText(
                    empty || choice == null
                            ? null
                            : choice.text()
                                    + " "
                                            .repeat(Math.max(
                                                            0,
                                                            widest
                                                                    - choice.text()
                                                                            .length())
                                                    + 3)
                                    + choice.detail());
        }
    }
}

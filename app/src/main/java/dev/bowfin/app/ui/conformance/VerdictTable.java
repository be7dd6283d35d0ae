package dev.bowfin.app.ui.conformance;

import dev.bowfin.app.report.Verdicts;
import dev.bowfin.app.ui.cases.VerdictIcon;
import dev.bowfin.app.ui.widget.Tips;
import dev.bowfin.app.ui.widget.Widgets;
import dev.bowfin.stacks.scenario.Outcome;
import dev.bowfin.stacks.scenario.Verdict;
import java.util.Comparator;
import java.util.function.Function;
import javafx.beans.property.ReadOnlyObjectWrapper;
import javafx.beans.property.ReadOnlyStringWrapper;
import javafx.collections.ObservableList;
import javafx.collections.transformation.SortedList;
import javafx.scene.control.TableCell;
import javafx.scene.control.TableColumn;
import javafx.scene.control.TableView;
import org.jspecify.annotations.Nullable;

/** A row for each case that has run. */
final class VerdictTable {
    private VerdictTable() {}

    static TableView<Outcome> of(ObservableList<Outcome> outcomes) {
        TableView<Outcome> table = Widgets.named(Widgets.styled(new TableView<>(), "outline", "verdicts"), "Verdicts");
        table.setId("verdicts");
        table.setColumnResizePolicy(TableView.CONSTRAINED_RESIZE_POLICY_ALL_COLUMNS);
        table.setPlaceholder(Widgets.muted("No case has ended yet."));
        TableColumn<Outcome, Verdict> verdict = new TableColumn<>("Verdict");
        verdict.setCellValueFactory(
                row -> new ReadOnlyObjectWrapper<>(row.getValue().verdict()));
        verdict.setCellFactory(any -> new VerdictCell());
        verdict.setComparator(Comparator.comparingInt(Verdicts.ORDER::indexOf));
        verdict.setMinWidth(118);
        verdict.setMaxWidth(118);
        table.getColumns().add(verdict);
        table.getColumns().add(column("Case", 300, outcome -> outcome.of().name()));
        table.getColumns()
                .add(column(
                        "Clause", 200, outcome -> String.join("; ", outcome.of().clauses())));
        table.getColumns()
                .add(column(
                        "Reason or title",
                        460,
                        outcome -> outcome.reason().isEmpty() ? outcome.of().title() : outcome.reason()));
        SortedList<Outcome> sorted = new SortedList<>(outcomes);
        sorted.comparatorProperty()
                .bind(table.comparatorProperty().map(chosen -> chosen.thenComparingInt(outcomes::indexOf)));
        // The list sorts itself, and the usual policy would refuse a comparator that is not the table's own.
        table.setSortPolicy(any -> true);
        table.setItems(sorted);
        table.getSortOrder().add(verdict);
        return table;
    }

    private static TableColumn<Outcome, String> column(String title, double share, Function<Outcome, String> text) {
        TableColumn<Outcome, String> column = new TableColumn<>(title);
        column.setCellValueFactory(row -> new ReadOnlyStringWrapper(text.apply(row.getValue())));
        column.setCellFactory(any -> new TextCell());
        column.setPrefWidth(share);
        column.setMinWidth(96);
        return column;
    }

    private static final class TextCell extends TableCell<Outcome, String> {
        TextCell() {
            Tips.whenCut(this);
        }

        @Override
        protected void updateItem(@Nullable String text, boolean empty) {
            super.updateItem(text, empty);
            setText(empty ? null : text);
        }
    }

    private static final class VerdictCell extends TableCell<Outcome, Verdict> {
        @Override
        protected void updateItem(@Nullable Verdict verdict, boolean empty) {
            super.updateItem(verdict, empty);
            setText(empty || verdict == null ? null : verdict.word());
            setGraphic(empty || verdict == null ? null : VerdictIcon.of(verdict));
        }
    }
}

package dev.bowfin.app.ui.scenario;

import dev.bowfin.app.ui.cases.VerdictIcon;
import dev.bowfin.app.ui.widget.Widgets;
import dev.bowfin.stacks.scenario.Verdict;
import java.util.function.Consumer;
import javafx.beans.binding.Bindings;
import javafx.scene.Node;
import javafx.scene.control.Button;
import javafx.scene.control.Label;
import javafx.scene.control.ScrollPane;
import javafx.scene.layout.HBox;
import javafx.scene.layout.Region;
import javafx.scene.layout.VBox;
import org.kordamp.ikonli.feather.Feather;
import org.kordamp.ikonli.javafx.FontIcon;

/** Under the text: the mistake, the line at which a run is held, or the verdict with what was expected and what came. */
final class RemarkStrip {
    private static final double TALLEST = 150;

    private RemarkStrip() {}

    static Node of(ScenarioViewModel model, Runnable goToLine, Node... tools) {
        Label headline = Widgets.paragraph("", "headline");
        headline.setId("scenario-headline");
        headline.setMaxWidth(Double.MAX_VALUE);
        headline.setPrefWidth(0);
        Label detail = Widgets.paragraph("", "detail");
        detail.setId("scenario-detail");
        ScrollPane scroller = new ScrollPane(detail);
        scroller.setFitToWidth(true);
        scroller.setMinHeight(Region.USE_PREF_SIZE);
        scroller.prefHeightProperty()
                .bind(Bindings.min(TALLEST, detail.heightProperty().add(2)));
        Button go = Widgets.iconButton(Feather.CROSSHAIR, "Go to the line", goToLine);
        Button copy = Widgets.iconButton(Feather.COPY, "Copy the message", model::copyRemark);
        HBox top = Widgets.styled(
                new HBox(
                        Widgets.growing(headline),
                        Widgets.shownWhen(go, model.remarkProperty().map(remark -> remark.line() > 0)),
                        Widgets.shownWhen(copy, detail.textProperty().isNotEmpty())),
                "top");
        top.getChildren().addAll(tools);
        VBox strip =
                new VBox(top, Widgets.shownWhen(scroller, detail.textProperty().isNotEmpty()));
        strip.setMinHeight(Region.USE_PREF_SIZE);
        Consumer<Remark> show = remark -> {
            headline.setText(remark.headline());
            headline.setGraphic(remark.kind() == Remark.Kind.PLAIN ? null : icon(remark.kind()));
            detail.setText(remark.detail());
            boolean verdict = remark.kind() == Remark.Kind.FAIL || remark.kind() == Remark.Kind.INCONCLUSIVE;
            detail.getStyleClass().setAll("label", verdict ? "mono" : "detail");
            strip.getStyleClass().setAll("remark", "remark-" + remark.kind().style());
        };
        model.remarkProperty().addListener((property, old, remark) -> show.accept(remark));
        show.accept(model.remarkProperty().get());
        return strip;
    }

    static FontIcon icon(Remark.Kind kind) {
        return switch (kind) {
            case PASS -> VerdictIcon.of(Verdict.PASS);
            case FAIL -> VerdictIcon.of(Verdict.FAIL);
            case ADVISORY -> VerdictIcon.of(Verdict.ADVISORY);
            case INCONCLUSIVE -> VerdictIcon.of(Verdict.INCONCLUSIVE);
            case MISTAKE -> Widgets.styled(new FontIcon(Feather.ALERT_CIRCLE), "verdict-fail");
            case PROMPT -> Widgets.styled(new FontIcon(Feather.USER), "verdict-inconclusive");
            case HELD, PLAIN -> Widgets.styled(new FontIcon(Feather.ARROW_RIGHT), "held");
        };
    }
}

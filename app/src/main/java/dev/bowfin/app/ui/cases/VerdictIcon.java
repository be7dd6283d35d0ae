package dev.bowfin.app.ui.cases;

import dev.bowfin.app.ui.widget.Widgets;
import dev.bowfin.stacks.scenario.Verdict;
import org.kordamp.ikonli.feather.Feather;
import org.kordamp.ikonli.javafx.FontIcon;

/** A verdict as a shape and a colour. */
public final class VerdictIcon {
    private VerdictIcon() {}

    public static FontIcon of(Verdict verdict) {
        Feather shape = switch (verdict) {
            case PASS -> Feather.CHECK_CIRCLE;
            case FAIL -> Feather.X_OCTAGON;
            case INCONCLUSIVE -> Feather.HELP_CIRCLE;
            case ADVISORY -> Feather.INFO;
            case SKIPPED -> Feather.MINUS_CIRCLE;
        };
        return Widgets.named(Widgets.styled(new FontIcon(shape), "verdict-" + verdict.word()), verdict.word());
    }
}

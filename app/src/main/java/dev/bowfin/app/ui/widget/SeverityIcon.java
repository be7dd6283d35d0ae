package dev.bowfin.app.ui.widget;

import dev.bowfin.stacks.observe.Severity;
import org.kordamp.ikonli.feather.Feather;
import org.kordamp.ikonli.javafx.FontIcon;

/** A severity as a shape and a colour. */
public final class SeverityIcon {
    private SeverityIcon() {}

    public static FontIcon of(Severity severity) {
        Feather shape = switch (severity) {
            case ERROR -> Feather.X_OCTAGON;
            case WARNING -> Feather.ALERT_TRIANGLE;
            case NOTE -> Feather.INFO;
        };
        return Widgets.named(Widgets.styled(new FontIcon(shape), "severity-" + severity.word()), severity.word());
    }
}

package dev.bowfin.app.ui.list;

import java.util.Locale;
import javafx.css.PseudoClass;

/** The row colours. Each has a light and a dark shade in the stylesheet, so that a rule suits both themes. */
enum Tint {
    NONE,
    RED,
    ORANGE,
    YELLOW,
    GREEN,
    TEAL,
    BLUE,
    PURPLE,
    PINK,
    GREY;

    String title() {
        return name().charAt(0) + name().substring(1).toLowerCase(Locale.ROOT);
    }

    PseudoClass pseudoClass() {
        return PseudoClass.getPseudoClass("tint-" + name().toLowerCase(Locale.ROOT));
    }
}

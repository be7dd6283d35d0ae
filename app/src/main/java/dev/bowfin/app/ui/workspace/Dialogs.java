package dev.bowfin.app.ui.workspace;

import dev.bowfin.dissectors.Problem;
import java.util.Optional;

/** Questions that a view model may put to the user. Each call returns when it has been answered. */
public interface Dialogs {
    void problem(Problem problem);

    /** The chosen answer, of which the first is the default; empty if the user cancels. */
    Optional<String> choose(String question, String detail, String... answers);

    /** Asks for text that may have several lines. */
    Optional<String> text(String title, String initial);

    FilePicker files();

    /** Puts text on the clipboard. */
    void copy(String text);
}

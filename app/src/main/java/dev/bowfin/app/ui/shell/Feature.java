package dev.bowfin.app.ui.shell;

/** A part of the window. It is listed once in {@code Features}, and installed before the window is shown. */
@FunctionalInterface
public interface Feature {
    /** Adds panels, actions and status items. Build nothing costly here: a panel is built when it is first shown. */
    void install(Shell shell);
}

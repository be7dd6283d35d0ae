package dev.bowfin.app.ui.start;

import dev.bowfin.app.ui.shell.Action;
import dev.bowfin.app.ui.shell.Feature;
import dev.bowfin.app.ui.shell.Place;
import dev.bowfin.app.ui.shell.Shell;
import dev.bowfin.app.ui.widget.Theme;
import org.kordamp.ikonli.feather.Feather;

/** The start page, the appearance commands and the Help menu. */
public final class StartFeature implements Feature {
    @Override
    public void install(Shell shell) {
        shell.addPage(shell.workspace().openProperty().not(), () -> new StartPage(shell).build());
        Theme theme = shell.theme();
        shell.add(Action.toggle("Dark Theme", theme.darkProperty())
                .icon(Feather.MOON)
                .in(Place.VIEW, 50)
                .in(Place.TOOL_BAR, 40));
        shell.add(Action.of("Larger Text", () -> theme.zoom(1))
                .icon(Feather.ZOOM_IN)
                .shortcut("Shortcut+Equals")
                .shortcut("Shortcut+Plus")
                .shortcut("Shortcut+Add")
                .in(Place.VIEW, 50));
        shell.add(Action.of("Smaller Text", () -> theme.zoom(-1))
                .icon(Feather.ZOOM_OUT)
                .shortcut("Shortcut+Minus")
                .shortcut("Shortcut+Subtract")
                .in(Place.VIEW, 50));
        shell.add(Action.of("Usual Text Size", () -> theme.zoom(0))
                .shortcut("Shortcut+0")
                .in(Place.VIEW, 50));
        shell.add(Action.of("Keyboard Shortcuts", () -> Help.shortcuts(shell))
                .icon(Feather.COMMAND)
                .shortcut("F1")
                .in(Place.HELP, 10));
        shell.add(Action.of("Field Reference", () -> Help.fields(shell))
                .icon(Feather.BOOK_OPEN)
                .in(Place.HELP, 10));
        shell.add(Action.of("About Bowfin", () -> Help.about(shell)).in(Place.HELP, 20));
    }
}

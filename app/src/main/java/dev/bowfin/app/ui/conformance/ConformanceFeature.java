package dev.bowfin.app.ui.conformance;

import dev.bowfin.app.ui.scenario.ScenarioFeature;
import dev.bowfin.app.ui.shell.Feature;
import dev.bowfin.app.ui.shell.Panel;
import dev.bowfin.app.ui.shell.Place;
import dev.bowfin.app.ui.shell.Shell;
import org.kordamp.ikonli.feather.Feather;

/** The window's counterpart of {@code bowfin conform}. */
public final class ConformanceFeature implements Feature {
    static final String TITLE = "Conformance";

    private final ScenarioFeature editor;

    /** @param editor shows a case's source */
    public ConformanceFeature(ScenarioFeature editor) {
        this.editor = editor;
    }

    @Override
    public void install(Shell shell) {
        ConformanceViewModel model = new ConformanceViewModel(shell.workspace());
        shell.add(new Panel(
                        TITLE,
                        Feather.CHECK_SQUARE,
                        "Shortcut+Shift+9",
                        Panel.Dock.BOTTOM,
                        inSight -> new ConformanceView(shell, model, editor::open).build()))
                .in(Place.ENDPOINT, 80);
        shell.beforeClose(model::mayDiscard);
        shell.onClose(model::stop);
    }
}

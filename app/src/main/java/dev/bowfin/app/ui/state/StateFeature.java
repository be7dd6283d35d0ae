package dev.bowfin.app.ui.state;

import dev.bowfin.app.ui.shell.Feature;
import dev.bowfin.app.ui.shell.Panel;
import dev.bowfin.app.ui.shell.Place;
import dev.bowfin.app.ui.shell.Shell;
import org.kordamp.ikonli.feather.Feather;

/** Registers the State panel. */
public final class StateFeature implements Feature {
    @Override
    public void install(Shell shell) {
        shell.add(new Panel(
                        "State",
                        Feather.SLIDERS,
                        "Shortcut+4",
                        Panel.Dock.SIDE,
                        showing -> new StateView(shell).build(showing)))
                .in(Place.ANALYZE, 5);
    }
}

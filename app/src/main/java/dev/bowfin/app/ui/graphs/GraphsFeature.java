package dev.bowfin.app.ui.graphs;

import dev.bowfin.app.ui.shell.Action;
import dev.bowfin.app.ui.shell.Feature;
import dev.bowfin.app.ui.shell.Panel;
import dev.bowfin.app.ui.shell.Place;
import dev.bowfin.app.ui.shell.Shell;
import org.kordamp.ikonli.feather.Feather;

/** Registers the Graphs panel. */
public final class GraphsFeature implements Feature {
    private static final String TITLE = "Graphs";

    @Override
    public void install(Shell shell) {
        shell.add(new Panel(
                        TITLE,
                        Feather.TRENDING_UP,
                        "Shortcut+6",
                        Panel.Dock.BOTTOM,
                        showing -> new GraphsView(shell).build(showing)))
                .in(Place.STATISTICS, 10);
        shell.add(Action.of("Graph Conversation", () -> shell.show(TITLE))
                .enabledWhen(shell.workspace().openProperty())
                .in(Place.FRAME_MENU, 25));
    }
}

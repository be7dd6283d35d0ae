package dev.bowfin.app.ui.follow;

import dev.bowfin.app.ui.shell.Action;
import dev.bowfin.app.ui.shell.Feature;
import dev.bowfin.app.ui.shell.Panel;
import dev.bowfin.app.ui.shell.Place;
import dev.bowfin.app.ui.shell.Shell;
import dev.bowfin.stacks.analysis.Span;
import java.util.function.Consumer;
import org.kordamp.ikonli.feather.Feather;

/** Registers the Follow panel and its command. */
public final class FollowFeature implements Feature {
    private static final String TITLE = "Follow";

    private Consumer<Span> follower = span -> {};

    /** Shows the payload of a conversation or part, for any view that offers to. */
    public void follow(Span span) {
        follower.accept(span);
    }

    @Override
    public void install(Shell shell) {
        FollowViewModel model = new FollowViewModel(shell.workspace());
        follower = span -> {
            shell.show(TITLE);
            model.follow(span);
        };
        shell.add(new Panel(
                TITLE,
                Feather.ALIGN_LEFT,
                "Shortcut+5",
                Panel.Dock.BOTTOM,
                showing -> new FollowView(shell, model).build(showing)));
        shell.add(Action.of("Follow Payload", () -> shell.show(TITLE))
                .enabledWhen(shell.workspace().openProperty())
                .in(Place.ANALYZE, 25)
                .in(Place.FRAME_MENU, 25));
    }
}

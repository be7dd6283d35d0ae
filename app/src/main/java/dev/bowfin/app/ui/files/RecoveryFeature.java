package dev.bowfin.app.ui.files;

import atlantafx.base.theme.Styles;
import dev.bowfin.app.ui.drafts.Draft;
import dev.bowfin.app.ui.drafts.Notes;
import dev.bowfin.app.ui.shell.Feature;
import dev.bowfin.app.ui.shell.Shell;
import dev.bowfin.app.ui.widget.Tips;
import dev.bowfin.app.ui.widget.Widgets;
import dev.bowfin.app.ui.workspace.Recovery;
import dev.bowfin.dissectors.internal.Text;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import javafx.beans.InvalidationListener;
import javafx.scene.Node;
import javafx.scene.control.Label;
import javafx.scene.layout.HBox;
import javafx.scene.layout.VBox;
import org.kordamp.ikonli.feather.Feather;
import org.kordamp.ikonli.javafx.FontIcon;

/** Offers what an earlier Bowfin left unsaved, on strips that do not stand in the way of other work. */
public final class RecoveryFeature implements Feature {
    private static final int MOST_SHOWN = 3;
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("d MMMM 'at' HH:mm", Locale.ENGLISH);

    @Override
    public void install(Shell shell) {
        Recovery recovery = shell.workspace().recovery();
        VBox strips = new VBox();
        recovery.offers().addListener((InvalidationListener) changed -> strips.getChildren()
                .setAll(recovery.offers().stream()
                        .limit(MOST_SHOWN)
                        .map(offer -> strip(recovery, offer))
                        .toList()));
        shell.addStrip(strips);
    }

    private static Node strip(Recovery recovery, Draft.Abandoned offer) {
        Label label = Widgets.growing(Widgets.paragraph(describe(offer)));
        label.setMaxWidth(Double.MAX_VALUE);
        Tips.give(label, offer.notes().files().get(0).toString());
        return Widgets.styled(
                new HBox(
                        new FontIcon(Feather.LIFE_BUOY),
                        label,
                        Widgets.styled(
                                Widgets.button("Recover", () -> recovery.recover(offer)), Styles.SMALL, Styles.ACCENT),
                        Widgets.styled(Widgets.button("Discard…", () -> recovery.discard(offer)), Styles.SMALL),
                        Widgets.iconButton(
                                Feather.X,
                                "Ask again at the next start",
                                () -> recovery.offers().remove(offer))),
                "warning-strip");
    }

    private static String describe(Draft.Abandoned offer) {
        Notes notes = offer.notes();
        String commented = Text.count(notes.comments().size(), "frame");
        String title = Text.printable(notes.title());
        String what = notes.framesSaved()
                ? "Comments on " + commented + " of " + title + " were"
                : title + (notes.comments().isEmpty() ? "" : ", with comments on " + commented + ",") + " was";
        return what + " not saved when Bowfin ended (last change "
                + TIME.format(offer.time().atZone(ZoneId.systemDefault())) + ").";
    }
}

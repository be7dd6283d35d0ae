package dev.bowfin.app.ui.shell;

import java.util.function.Function;
import javafx.beans.property.ReadOnlyBooleanProperty;
import javafx.scene.Node;
import org.kordamp.ikonli.Ikon;

/**
 * A view that docks next to the packet list.
 *
 * @param title on its tab and in the Window menu; it also names the panel in {@link Shell#show}
 * @param shortcut such as "Shortcut+2"; may be empty
 * @param dock where it starts; the user can move it
 * @param content called once, when the panel is first needed, with a property that says whether it is in sight
 */
public record Panel(
        String title, Ikon icon, String shortcut, Dock dock, Function<ReadOnlyBooleanProperty, Node> content) {
    public enum Dock {
        /** Under the list: wide and low. */
        BOTTOM,
        /** Right of the list: narrow and as high as the window. */
        SIDE
    }
}

package dev.bowfin.app.ui.outline;

import java.util.List;
import javafx.beans.property.ReadOnlyObjectProperty;

/** What an {@link Outline} shows of the displayed frames. */
public interface Outlined {
    ReadOnlyObjectProperty<List<Line>> linesProperty();

    /** Brings the lines up to date with the analysis and the filter. */
    void update();

    /** The keys that lead to the line of the current frame. */
    List<Long> currentPath();
}

package dev.bowfin.app.ui.workspace;

import dev.bowfin.dissectors.Problem;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import javafx.beans.property.ReadOnlyStringProperty;
import javafx.beans.property.ReadOnlyStringWrapper;
import javafx.collections.FXCollections;
import javafx.collections.ObservableList;

/** What the window tells the user without interrupting. */
public final class Messages {
    private final ReadOnlyStringWrapper status = new ReadOnlyStringWrapper("");
    private final ObservableList<String> warnings = FXCollections.observableArrayList();
    private final Set<String> lasting = new HashSet<>();

    /** Puts a passing remark in the status bar. */
    public void say(String text) {
        status.set("");
        status.set(text);
    }

    /** Shows a problem above the list until the user dismisses it or closes the trace. */
    public void warn(Problem problem) {
        if (!warnings.contains(problem.getMessage())) {
            warnings.add(problem.getMessage());
        }
    }

    /** Shows a problem that is not the trace's, and so outlasts it. It is shown only once. */
    public void warnForGood(Problem problem) {
        if (lasting.add(problem.getMessage())) {
            warn(problem);
        }
    }

    public boolean isSilent() {
        return warnings.isEmpty() && status.get().isEmpty();
    }

    void forgetTrace() {
        warnings.retainAll(lasting);
        say("");
    }

    public ReadOnlyStringProperty statusProperty() {
        return status.getReadOnlyProperty();
    }

    public ObservableList<String> warnings() {
        return warnings;
    }

    /** A count with its thousands set apart. */
    public static String number(long count) {
        return String.format(Locale.ROOT, "%,d", count);
    }

    /** Such as "1 frame" or "12,000 frames". */
    public static String frames(long count) {
        return number(count) + (count == 1 ? " frame" : " frames");
    }
}

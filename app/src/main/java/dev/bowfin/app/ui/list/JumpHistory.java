package dev.bowfin.app.ui.list;

import dev.bowfin.app.ui.shell.Action;
import dev.bowfin.app.ui.workspace.Workspace;
import java.util.List;
import javafx.beans.binding.Bindings;
import javafx.collections.FXCollections;
import javafx.collections.ObservableList;

/** The frames that jumps left behind, as a browser keeps pages. Stepping from row to row is not recorded. */
final class JumpHistory {
    private static final int LONGEST = 200;

    private final Workspace workspace;
    private final ObservableList<Integer> behind = FXCollections.observableArrayList();
    private final ObservableList<Integer> ahead = FXCollections.observableArrayList();
    private boolean retracing;

    JumpHistory(Workspace workspace) {
        this.workspace = workspace;
        workspace.onJump(from -> {
            if (!retracing && from != 0 && from != workspace.selection().current()) {
                behind.add(from);
                behind.remove(0, Math.max(0, behind.size() - LONGEST));
                ahead.clear();
            }
        });
        workspace.sessionProperty().addListener((property, old, session) -> {
            behind.clear();
            ahead.clear();
        });
    }

    Action back() {
        return retrace("Back", behind, ahead);
    }

    Action forward() {
        return retrace("Forward", ahead, behind);
    }

    private Action retrace(String title, ObservableList<Integer> from, List<Integer> to) {
        return Action.of(title, () -> {
                    to.add(workspace.selection().current());
                    retracing = true;
                    workspace.selectFrame(from.remove(from.size() - 1));
                    retracing = false;
                })
                .enabledWhen(Bindings.isNotEmpty(from));
    }
}
